import { builtInKinds } from '../../kinds/index.ts';
import { SpecError } from '../../model/problem.ts';
import type { WrittenStep } from '../load/documents.ts';
import { writtenText } from '../load/nodes.ts';
import { bindParams, supplyFrom } from '../scope/params.ts';
import { awaited, innerScope, type Scope } from '../scope/scope.ts';
import type { Command, Nature, Rerun } from '../../model/task.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import { definingScope } from '../tasks/instance.ts';
import { openEncryptedFiles } from './encrypted-files.ts';
import { isFixed, readFields, type StepFields, type FieldValues } from './fields.ts';
import { footprintOf, isDelegated, joinFootprints, type Footprint } from './footprint.ts';
import { fieldMeanings, type Meaning } from './hash.ts';
import { kindLabel, singleLine } from './label.ts';
import { commandOptions, readOptions, rerunOf, type StepOptions } from './options.ts';
import type { StepSite } from './step-site.ts';
import type { NotKnown } from '../scope/not-known.ts';
import { placingErrors, workOf, type StepWork } from './work.ts';
import { isFlush, notifiedBy } from './notify.ts';
import { checkId, idsOf } from './once.ts';
import { patternsOf } from './patterns.ts';
import { refuseEmptyRoot, warnOfEmptyMiddle } from './empty-parts.ts';

export interface Unhashed extends Pick<StepWork, 'rework'> {
  readonly command: Omit<Command, 'hash' | 'register'>;
  readonly meaning: Meaning;
}

/** What is known of a step. Without `commands`, something that it needs is not known yet. */
export interface RenderedStep {
  readonly label: string;
  readonly nature: Nature;
  readonly rerun: Rerun;
  readonly notify?: readonly string[];
  readonly footprint: Footprint;
  /** What its identities that are not known yet will look like. */
  readonly patterns: () => readonly string[];
  /** It removes what it names. */
  readonly absent: boolean;
  readonly commands?: readonly Unhashed[];
  /** Without `commands`: what it will mean, if only whether it runs is not known. */
  readonly meanings?: () => readonly Meaning[];
}

/** `notKnown` is given while a `when` or a loop can still skip the step. */
export function renderStep(site: StepSite, scope: Scope, notKnown: NotKnown | undefined): RenderedStep {
  const { step, task } = site;
  const { compilation } = scope;
  const body = readBody(step, task, scope, notKnown);
  const options = readOptions(step, task.inherited, scope, notKnown);
  const problems = [...body.problems, ...options.problems];
  if (problems.length > 0) throw new SpecError(problems);
  takeAccount(body, options);
  openEncryptedFiles(body, notKnown);
  return placingErrors(step, body, () => {
    if (!notKnown) {
      refuseEmptyRoot(body);
      warnOfEmptyMiddle(body);
    }
    if (!compilation.context.host) {
      for (const advice of body.kind.advise?.(body.values, new Set(body.nodes.keys())) ?? []) {
        compilation.problems.warn(advice.rule, advice.message, step.place, advice.suggestion);
      }
    }
    return assemble(site, body, options, notKnown);
  });
}

/** Bulk checks do not run as the step's account, and identities do not see it, so a kind has to be told. */
function takeAccount(body: StepFields, options: StepOptions): void {
  for (const [name, field] of Object.entries(body.kind.fields)) {
    if (!field.defaultsToAs || body.values[name] !== undefined || body.unknown.has(name)) continue;
    if (options.secret.has('as')) body.secret.add(name);
    if (options.unknown.has('as')) body.unknown.add(name);
    else if (options.values.as !== undefined) body.values[name] = options.values.as;
  }
}

function readBody(step: WrittenStep, task: ExpandedTask, scope: Scope, notKnown: NotKnown | undefined): StepFields {
  const { own, fields, place } = step;
  if (!own)
    return { kind: step.kind, nodes: fields, scope, ...readFields(step.kind.fields, fields, scope, notKnown, place) };
  const inner = innerScope(definingScope(own, task.instance), (self) =>
    bindParams(own.params, supplyFrom(fields, scope, place), self),
  );
  return {
    kind: own.inside,
    nodes: own.body,
    scope: inner,
    ...readFields(own.inside.fields, own.body, inner, notKnown, place),
  };
}

function assemble(
  site: StepSite,
  body: StepFields,
  options: StepOptions,
  notKnown: NotKnown | undefined,
): RenderedStep {
  const { step } = site;
  const { kind, values, nodes } = body;
  const nature = kind.nature(values);
  const rerun = rerunOf(step, options.values, nature);
  const sensitive = body.secret.size > 0 || options.secret.size > 0;
  const hidden = new Set([...body.secret, ...body.unknown]);
  const nameHidden = options.secret.has('name') || options.unknown.has('name');
  const name = nameHidden ? writtenText(step.options.get('name')) : options.values.name;
  const labelOf = (fields: FieldValues['values']): string => singleLine(name ?? kindLabel(kind, fields, nodes, hidden));
  const complete = body.unknown.size === 0;
  const claimsNotKnown =
    notKnown ?? (complete && !options.unknown.has('rerun') ? undefined : awaited(body.scope.compilation));
  const parts = kind.expand?.(values) ?? [values];
  const footprints = parts.map((fields) => footprintOf(site, body, fields, options, rerun, claimsNotKnown));
  checkId(step, options);
  const [notify, flush] = [notifiedBy(site, options, nature, notKnown), isFlush(site)];
  const patterns = (): string[] => (isDelegated(options) ? [] : patternsOf(body));
  const absent = values.state === 'absent';
  const known = { nature, rerun, notify, footprint: joinFootprints(footprints), patterns, absent };
  const fixed = (): boolean => [...nodes].every(([key, node]) => kind.fields[key] && isFixed(kind.fields[key], node));
  // Asking for the work is also what finds fields that do not go together.
  const works =
    complete && (!notKnown || fixed())
      ? parts.map((fields) => workOf(site, body, fields, { sensitive, notKnown }))
      : [];
  const { as, cwd, delegate, env = new Map<string, string>() } = options.values;
  const meaningOf = (fields: FieldValues['values']): Meaning => ({
    kind: kind.name,
    fields: fieldMeanings(kind, fields),
    as,
    cwd,
    delegate,
    env: Object.fromEntries(env),
  });
  if (!complete || options.unknown.size > 0) return { label: labelOf(values), ...known };
  if (notKnown) return { label: labelOf(values), ...known, meanings: () => parts.map(meaningOf) };

  const carried = commandOptions(step, options);
  const commands = works.map(({ work, rework }, index): Unhashed => {
    const fields = parts[index] ?? values;
    const part = kind.expand && (kind.claims?.(fields) ?? kind.label(fields));
    const command: Unhashed['command'] = {
      type: 'command',
      kind: kind.name,
      nature: kind.nature(fields),
      label: labelOf(fields),
      place: step.place,
      rerun,
      work,
      claims: footprints[index]?.declarations.map(({ claim }) => claim) ?? [],
      touches: footprints[index]?.touches,
      ...carried,
      ...idsOf(options.values.id, site, part),
      notify,
      flush,
      ownKind: builtInKinds.get(kind.name) !== kind,
      sensitive,
    };
    return { command, rework, meaning: meaningOf(fields) };
  });
  return { label: commands[0]?.command.label ?? kind.name, commands, ...known };
}
