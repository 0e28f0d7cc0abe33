import { FieldError, type Kind, type WorkContext } from '../../kinds/fields/kind.ts';
import { SpecError } from '../../model/problem.ts';
import type { Nodes, WrittenStep } from '../load/documents.ts';
import { writtenText } from '../load/nodes.ts';
import { valueOf } from '../scope/evaluate.ts';
import { bindParams, supplyFrom } from '../scope/params.ts';
import { innerScope, type Scope } from '../scope/scope.ts';
import type { Command, Nature, Rerun } from '../../model/task.ts';
import type { PlannedTask } from '../tasks/expand.ts';
import { definingScope } from '../tasks/instance.ts';
import type { Work } from '../../model/work.ts';
import { fieldProblem, isFixed, readFields, type Reading } from './fields.ts';
import { footprintOf, refuseEmptyRoot, type Footprint } from './footprint.ts';
import { fieldMeanings, type Meaning } from './hash.ts';
import { kindLabel, singleLine } from './label.ts';
import { commandOptions, readOptions, rerunOf, type Options } from './options.ts';

export type Unhashed = Omit<Command, 'hash' | 'register'> & {
  readonly meaning: Meaning;
  /** Present if the work depends on what other steps claim. */
  readonly rework?: () => Work;
};

/** What is known of a step. Without `commands`, something that it needs is not known yet. */
export interface Draft {
  readonly label: string;
  readonly nature: Nature;
  readonly rerun: Rerun;
  readonly footprint: Footprint;
  readonly commands?: readonly Unhashed[];
}

/** A step's fields with the kind that they belong to. */
export interface Body extends Reading {
  readonly kind: Kind;
  readonly nodes: Nodes;
  readonly scope: Scope;
}

/** `certain` says that no `when` can still skip the step. */
export function draftStep(step: WrittenStep, task: PlannedTask, scope: Scope, certain: boolean): Draft {
  const { run } = scope;
  const body = readBody(step, task, scope, certain);
  const options = readOptions(step, task.frame, scope, certain);
  const problems = [...body.problems, ...options.problems];
  if (problems.length > 0) throw new SpecError(problems);
  takeAccount(body, options);
  return placingErrors(step, body, () => {
    if (certain) refuseEmptyRoot(body);
    if (!run.context.host) {
      for (const advice of body.kind.advise?.(body.values, new Set(body.nodes.keys())) ?? []) {
        run.problems.warn(advice.rule, advice.message, step.place, advice.suggestion);
      }
    }
    return draft(step, body, options, certain);
  });
}

/** Bulk checks do not run as the step's account, and identities do not see it, so a kind has to be told. */
function takeAccount(body: Body, options: Options): void {
  for (const [name, field] of Object.entries(body.kind.fields)) {
    if (!field.defaultsToAs || body.values[name] !== undefined || body.unknown.has(name)) continue;
    if (options.secret.has('as')) body.secret.add(name);
    if (options.unknown.has('as')) body.unknown.add(name);
    else if (options.values.as !== undefined) body.values[name] = options.values.as;
  }
}

/** Gives what the kind refuses a place. */
function placingErrors<T>(step: WrittenStep, body: Body, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    const secrets = [...body.secret].flatMap((name) => {
      const node = body.nodes.get(name);
      // The value of a condition's node is only what the spec wrote.
      if (!node || body.kind.fields[name]?.syntax === 'condition') return [];
      return [body.scope.run.tracer.peek(() => valueOf(node, body.scope)) ?? null];
    });
    const node = body.nodes.get(error.details.field ?? '') ?? step.node;
    throw fieldProblem(error, '', node, body.secret.size > 0 ? secrets : undefined);
  }
}

function readBody(step: WrittenStep, task: PlannedTask, scope: Scope, certain: boolean): Body {
  const { own, fields, place } = step;
  if (!own)
    return { kind: step.kind, nodes: fields, scope, ...readFields(step.kind.fields, fields, scope, certain, place) };
  const inner = innerScope(definingScope(own, task.instance), (self) =>
    bindParams(own.params, supplyFrom(fields, scope, place), self),
  );
  return {
    kind: own.inside,
    nodes: own.body,
    scope: inner,
    ...readFields(own.inside.fields, own.body, inner, certain, place),
  };
}

function draft(step: WrittenStep, body: Body, options: Options, certain: boolean): Draft {
  const { kind, values, nodes } = body;
  const nature = kind.nature(values);
  const rerun = rerunOf(step, options.values, nature);
  const sensitive = body.secret.size > 0 || options.secret.size > 0;
  const hidden = new Set([...body.secret, ...body.unknown]);
  const nameHidden = options.secret.has('name') || options.unknown.has('name');
  const name = nameHidden ? writtenText(step.options.get('name')) : options.values.name;
  const labelOf = (fields: Reading['values']): string => singleLine(name ?? kindLabel(kind, fields, nodes, hidden));
  const complete = body.unknown.size === 0;
  const parts = kind.expand?.(values) ?? [values];
  const footprints = parts.map((fields) => footprintOf(step, body, fields, options, rerun, certain && complete));
  const footprint = {
    declarations: footprints.flatMap((one) => one.declarations),
    needs: footprints.flatMap((one) => one.needs),
  };
  const fixed = (): boolean => [...nodes].every(([key, node]) => kind.fields[key] && isFixed(kind.fields[key], node));
  // Asking for the work is also what finds fields that do not go together.
  const works = complete && (certain || fixed()) ? parts.map((fields) => workOf(step, body, fields, sensitive)) : [];
  if (!certain || !complete || options.unknown.size > 0) return { label: labelOf(values), nature, rerun, footprint };

  const carried = commandOptions(step, options);
  const { as, cwd, delegate, env = new Map<string, string>() } = options.values;
  const commands = works.map((work, index): Unhashed => {
    const fields = parts[index] ?? values;
    return {
      type: 'command',
      kind: kind.name,
      nature: kind.nature(fields),
      label: labelOf(fields),
      place: step.place,
      rerun,
      ...work,
      claims: footprints[index]?.declarations.map(({ claim }) => claim) ?? [],
      ...carried,
      sensitive,
      meaning: {
        kind: kind.name,
        fields: fieldMeanings(kind, fields),
        as,
        cwd,
        delegate,
        env: Object.fromEntries(env),
      },
    };
  });
  return { label: commands[0]?.label ?? kind.name, nature, rerun, footprint, commands };
}

function workOf(
  step: WrittenStep,
  body: Body,
  fields: Reading['values'],
  sensitive: boolean,
): Pick<Unhashed, 'work' | 'rework'> {
  const { run } = body.scope;
  let asked = false;
  const context: WorkContext = {
    host: run.context.host?.name,
    sensitive,
    dependsOnHost: run.tracer.current.fromHost,
    claimsBelow(path) {
      asked = true;
      return run.declarations.claimsBelow(path);
    },
  };
  const build = (): Work => placingErrors(step, body, () => body.kind.work(fields, context));
  const work = build();
  return { work, rework: asked ? build : undefined };
}
