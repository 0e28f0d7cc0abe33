import { posix } from 'node:path';
import {
  absolutePath,
  choice,
  duration,
  integer,
  list,
  map,
  oneLine,
  refine,
  shellText,
  text,
} from '../../kinds/fields/index.ts';
import { existingAccount } from '../../kinds/fields/names.ts';
import { FieldError, type Fields } from '../../kinds/fields/kind.ts';
import { shellAction } from '../../kinds/commands/user-shell.ts';
import type { ShellText } from '../../model/shell-text.ts';
import { specError } from '../../model/problem.ts';
import type { WrittenStep } from '../load/documents.ts';
import { itemsOf } from '../load/nodes.ts';
import type { Scope, Scoped } from '../scope/scope.ts';
import type { Command, Nature, Rerun } from '../../model/task.ts';
import type { Inherited } from '../tasks/inherited.ts';
import { readFields, type FieldValues } from './fields.ts';
import type { NotKnown } from '../scope/not-known.ts';

type Env = ReadonlyMap<string, string>;

export interface OptionValues {
  readonly name?: string;
  readonly as?: string;
  readonly env?: Env;
  readonly cwd?: string;
  readonly timeout?: number;
  readonly retries?: number;
  readonly delay?: number;
  readonly ok_exit?: readonly number[];
  readonly rerun?: Rerun;
  readonly creates?: string;
  readonly unless?: ShellText;
  readonly delegate?: string;
  readonly id?: string;
  readonly notify?: readonly string[];
}

/** A step's options, with what it takes from its task and its files. */
export interface StepOptions extends Omit<FieldValues, 'values'> {
  /** `env` is that of the tasks and the step. */
  readonly values: OptionValues;
  readonly fileEnv: Env;
  readonly secretEnv: boolean;
}

// The descriptions that people see are those in the schema.
const fields: Fields<OptionValues> = {
  name: text('label'),
  as: existingAccount('account'),
  env: refine(map(text('environment')), checkVariableNames),
  cwd: absolutePath('folder'),
  timeout: duration('time-out'),
  retries: integer('retries', { minimum: 0 }),
  delay: duration('delay'),
  ok_exit: list(integer('exit code', { minimum: 0, maximum: 255 })),
  rerun: choice('rerun', ['on_change', 'on_drift', 'never', 'always']),
  creates: oneLine('guard'),
  unless: shellText('guard'),
  delegate: oneLine('host'),
  id: oneLine('id'),
  notify: list(oneLine('handler')),
};
const DEFAULT_DELAY_SECONDS = 1;
const DEFAULT_RERUN: Readonly<Record<Nature, Rerun>> = {
  command: 'on_change',
  resource: 'on_drift',
  query: 'on_change',
};

export function readOptions(
  step: WrittenStep,
  inherited: Inherited,
  scope: Scope,
  notKnown: NotKnown | undefined,
): StepOptions {
  const nodes = new Map([...step.options].filter(([name, node]) => name !== 'env' || itemsOf(node).length > 0));
  const reading = readFields(fields, nodes, scope, notKnown, step.place);
  const own: OptionValues = reading.values;
  let secretEnv = false;
  const inherit = (name: 'as' | 'env', outer: Scoped, counts = true): OptionValues => {
    if (itemsOf(outer.node).length === 0) return {};
    const one = readFields(
      { [name]: fields[name] ?? text(name) },
      new Map([[name, outer.node]]),
      outer.scope,
      notKnown,
      step.place,
    );
    reading.problems.push(...one.problems);
    if (one.unknown.size > 0) reading.unknown.add(name);
    if (one.secret.size > 0 && counts) reading.secret.add(name);
    secretEnv ||= one.secret.size > 0 && !counts;
    return one.values;
  };
  const fileEnv = new Map(inherited.fileEnv.flatMap((outer) => [...(inherit('env', outer, false).env ?? [])]));
  const env = new Map([
    ...inherited.env.flatMap((outer) => [...(inherit('env', outer).env ?? [])]),
    ...(own.env ?? []),
  ]);
  const as = own.as ?? (inherited.as && inherit('as', inherited.as).as);
  return { ...reading, values: { ...own, as, env }, fileEnv, secretEnv };
}

/** Also refuses the options that mean nothing for a step of this nature. */
export function rerunOf(step: WrittenStep, { rerun }: OptionValues, nature: Nature): Rerun {
  const place = step.options.get('rerun')?.place;
  const kind = `"${step.kind.name}"`;
  if (rerun !== undefined && nature === 'query') {
    throw specError('bad-option', `${kind} is a query and runs every time, so it takes no "rerun"`, place);
  }
  if (rerun === 'on_drift' && nature === 'command') {
    const suggestion = 'Give it a guard: "creates" or "unless".';
    throw specError(
      'bad-option',
      `${kind} is a command and has no check, so it cannot rerun "on_drift"`,
      place,
      suggestion,
    );
  }
  if (step.register && nature === 'resource') {
    const suggestion = 'To act when it changes, put a command below it, or "watch" it from another task.';
    throw specError(
      'bad-option',
      `${kind} is a resource and has no result to register`,
      step.register.place,
      suggestion,
    );
  }
  return rerun ?? DEFAULT_RERUN[nature];
}

type Carried =
  'as' | 'cwd' | 'env' | 'timeoutSeconds' | 'retries' | 'delaySeconds' | 'okExit' | 'creates' | 'unless' | 'delegate';

export function commandOptions(
  step: WrittenStep,
  { values, fileEnv, secretEnv }: StepOptions,
): Pick<Command, Carried | 'secretEnv'> {
  const { as, cwd, delegate, creates } = values;
  if (creates !== undefined && !creates.startsWith('/') && (cwd === undefined || creates.startsWith('~'))) {
    const message = '"creates" must be an absolute path, or one relative to the step\'s "cwd"';
    throw specError('bad-option', message, step.options.get('creates')?.place);
  }
  if (values.ok_exit?.length === 0)
    throw specError('bad-option', '"ok_exit" needs at least one exit code', step.options.get('ok_exit')?.place);
  if (values.timeout === 0)
    throw specError('bad-option', '"timeout" must be more than 0', step.options.get('timeout')?.place);
  return {
    as,
    cwd,
    env: Object.fromEntries([...fileEnv, ...(values.env ?? [])]),
    secretEnv,
    timeoutSeconds: values.timeout,
    retries: values.retries ?? 0,
    delaySeconds: values.delay ?? DEFAULT_DELAY_SECONDS,
    okExit: values.ok_exit ?? [0],
    creates: creates?.startsWith('/') === false ? posix.join(cwd ?? '/', creates) : creates,
    unless: values.unless && shellAction(values.unless.code),
    delegate,
  };
}

function checkVariableNames(env: Env): Env {
  const wrong = [...env.keys()].find((name) => !/^[A-Za-z_]\w*$/.test(name));
  if (wrong !== undefined)
    throw new FieldError(`${JSON.stringify(wrong)} cannot be the name of an environment variable`);
  return env;
}
