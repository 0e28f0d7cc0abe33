import { posix } from 'node:path';
import type { Command } from '../../model/task.ts';
import { quote, sh } from '../../model/quote.ts';
import { STEP_VARIABLES, type StepVariable } from '../protocol.ts';
import { define, request, set } from '../requests.ts';
import { sha256 } from '../../spec/digest.ts';
import type { Secrets } from '../../spec/secrets.ts';
import { isGuarded, isOnceOnly } from '../state/stored.ts';
import { sharedKey } from './notify.ts';
import { changedBy, type NumberedStep } from './numbering.ts';
import { claimsLine } from './playbook.ts';
import { canRefuse, isolatedLibraries } from './libraries.ts';
import type { Survey } from './survey.ts';

/** The status with which the runner reports a time-out. */
const TIMED_OUT = 124;

export interface StepContext {
  readonly dry: boolean;
  readonly diff?: boolean;
  readonly secrets: Secrets;
  readonly addresses?: ReadonlyMap<string, string | undefined>;
  /** The account that the runner is. */
  readonly account: string;
  readonly survey: Survey;
  readonly note: string;
  readonly notify: string;
}

type Variables = Partial<Record<StepVariable, string | number | boolean>>;

/** The function that describes a step to the runner: the variables that differ from the runner's defaults. */
export function stepDefinition({ id, step, cached }: NumberedStep<Command>, context: StepContext): string {
  const okExit = step.okExit.filter((status) => status !== TIMED_OUT || step.timeoutSeconds === undefined).join(' ');
  const variables: Variables = {
    nature: step.nature !== 'command' && step.nature,
    rerun: step.rerun !== 'on_change' && step.rerun,
    hash: step.hash,
    cached,
    note: context.note,
    notify: context.notify,
    register: step.register !== undefined,
    ok: okExit !== '0' && (okExit || 'none'),
    ...(cached && cacheKeys(step, context)),
    ...(step.delegate === undefined ? ownWork(step, context) : { remote: true, unless: isGuarded(step) }),
  };
  const assignments = STEP_VARIABLES.flatMap((name) => (variables[name] ? set(name, variables[name]) : []));
  return define('step', id, assignments.join(''));
}

/** What the cache knows the step by, besides its hash. */
function cacheKeys(step: Command, { secrets, addresses }: StepContext): Variables {
  const claims = changedBy(step);
  const address = step.delegate === undefined || isGuarded(step) ? undefined : addresses?.get(step.delegate);
  return {
    once: isOnceOnly(step),
    ids: step.id && [step.id, ...(step.formerIds ?? [])].join(' '),
    claims: claimsLine(claims, secrets),
    things: claims.map((claim) => sha256(sharedKey(claim)).slice(0, 32)).join(' '),
    at: address && secrets.mask(`${address} ${step.delegate}`),
  };
}

function ownWork(step: Command, { dry, diff, account, survey }: StepContext): Variables {
  const { work } = step;
  const as = step.as === account ? undefined : step.as;
  const isolate = as === undefined ? (work.isolate ?? (step.timeoutSeconds ? 'action' : undefined)) : 'all';
  const action = dry ? (work.dryAction ?? work.action) : work.action;
  // Under `eval`, a syntax error cannot swallow the runner's own text.
  const whole = work.batchItem === undefined ? action : `${action.trimEnd()} ${quote(work.batchItem)}`;
  const enclosed = isolate ? `eval ${quote(whole)}` : whole;
  const batched = batchKey(step) !== undefined;
  const observed = Object.entries(work.observe ?? {});
  return {
    action: batched ? action.trimEnd() : enclosed,
    check: work.check && (isolate === 'all' ? `eval ${quote(work.check)}` : work.check),
    isolate,
    libraries: isolate && isolatedLibraries(step),
    observe: observed.map(([variable, observation]) => survey.lookup(variable, observation)).join(''),
    observed: isolate && observed.map(([variable]) => variable).join(' '),
    creates: step.creates && (step.creates.startsWith('/') ? step.creates : posix.join(step.cwd ?? '.', step.creates)),
    unless: step.unless !== undefined && `eval ${quote(step.unless)}`,
    setup: setupCode(step),
    as,
    timeout: step.timeoutSeconds,
    retries: !dry && step.retries,
    delay: step.retries > 0 && step.delaySeconds,
    wanted: work.content && (work.content.wanted ?? 'true'),
    request: work.content?.request,
    preview: (dry || diff) && work.preview?.reads.map((read) => request('read', [read])).join(''),
    item: batched && sh`${work.batchItem}`,
    collect: work.collect !== undefined,
    assertion: work.assertion && '1',
    reboot: work.rebootSeconds !== undefined,
    preflight: (as ?? step.cwd) !== undefined && (step.nature !== 'query' || step.okExit.some(Boolean)),
    refuses: canRefuse(step),
    recheck: work.recheck === false ? 'never' : step.ownKind && 'warn',
  };
}

function setupCode({ env, cwd }: Command): string {
  const lines = Object.entries(env).map(([name, value]) => sh`export ${`${name}=${value}`}`);
  if (cwd !== undefined) {
    lines.push(sh`cd -- ${cwd} 2>/dev/null || { printf 'cwd: cannot enter %s\\n' ${cwd} >&2; exit 125; }`);
  }
  return lines.join('\n');
}

/** Adjacent steps with the same key act in one transaction. */
export function batchKey(step: Command): string | undefined {
  const alone = isGuarded(step) || step.delegate !== undefined || step.work.content !== undefined;
  if (step.work.batchItem === undefined || alone) return undefined;
  const { work, as, cwd, env, timeoutSeconds, retries, delaySeconds, okExit } = step;
  return JSON.stringify([work.action, as, cwd, env, timeoutSeconds, retries, delaySeconds, okExit]);
}
