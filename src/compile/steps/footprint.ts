import { posix } from 'node:path';
import type { Kind } from '../../kinds/fields/kind.ts';
import type { Place } from '../../model/problem.ts';
import type { WrittenStep } from '../load/documents.ts';
import { foldersAbove } from '../../model/identity.ts';
import type { Claim, Rerun } from '../../model/task.ts';
import type { StepFields } from './fields.ts';
import type { StepOptions } from './options.ts';
import type { NotKnown } from '../scope/not-known.ts';
import type { Inherited } from '../tasks/inherited.ts';

/** What a step declares, and what it would like to come first. */
export interface Footprint {
  readonly declarations: readonly Declaration[];
  readonly needs: readonly string[];
  /** What it can change without declaring it: it is not checked on each run, or is a handler's. */
  readonly touches: readonly Claim[];
  /** Paths that no purge may take: those that it touches, those of a hook, and the one under `creates`. */
  readonly spared: readonly Claim[];
}

export function joinFootprints(footprints: readonly Footprint[]): Footprint {
  if (footprints.length === 1 && footprints[0]) return footprints[0];
  return {
    declarations: footprints.flatMap((one) => one.declarations),
    needs: footprints.flatMap((one) => one.needs),
    touches: footprints.flatMap((one) => one.touches),
    spared: footprints.flatMap((one) => one.spared),
  };
}

/** All that can fire a watch. */
export function claimsIn({ declarations, touches }: Footprint): Claim[] {
  return [...declarations.map(({ claim }) => claim), ...touches];
}

export interface Declaration {
  readonly claim: Claim;
  readonly place: Place;
  readonly trail: Inherited['trail'];
  readonly kind: Kind;
  readonly fields: Readonly<Record<string, unknown>>;
  readonly absent: boolean;
  readonly sensitive: boolean;
  /** Whether the step runs, or one of its fields. Only a declaration that is known can conflict with another. */
  readonly notKnown?: NotKnown;
}

export function footprintOf(
  { step, task }: { readonly step: WrittenStep; readonly task: { readonly inherited: Inherited } },
  body: StepFields,
  fields: StepFields['values'],
  options: StepOptions,
  rerun: Rerun,
  notKnown: NotKnown | undefined,
): Footprint {
  const { kind } = body;
  const { as, cwd, creates } = options.values;
  if (isDelegated(options)) return joinFootprints([]);
  const claims = kind.claims?.(fields) ?? [];
  const needed = [
    ...(kind.needs?.(fields) ?? []),
    ...(as === undefined ? [] : [`user:${as}`]),
    ...(cwd === undefined ? [] : [`path:${cwd}`]),
  ];
  const above = [...claims.map(({ identity }) => identity), ...needed].flatMap(foldersAbove);
  // A hook or a handler holds only for a while (a maintenance flag), and a resource without its check not beyond its turn.
  const unchecked = kind.nature(fields) === 'resource' && (rerun === 'on_change' || rerun === 'never');
  const lasting = step.phase === 'steps' && !unchecked && !task.inherited.handler;
  const loose = claims.filter((claim) => !lasting || claim.unchecked);
  const declarations = claims
    .filter((claim) => !loose.includes(claim))
    .map((claim) => ({
      claim,
      place: step.place,
      trail: task.inherited.trail,
      kind,
      fields,
      absent: fields.state === 'absent' && claim.part === undefined,
      sensitive: body.secret.size > 0,
      notKnown,
    }));
  const made = creates === undefined ? [] : [{ identity: `path:${posix.resolve(cwd ?? '/', creates)}` }];
  const undeclared = fields.state === 'absent' ? [] : loose;
  return {
    declarations,
    needs: [...needed, ...above],
    touches: step.phase === 'steps' ? loose : [],
    spared: [...undeclared, ...made].map(({ identity }) => ({ identity, unchecked: true })),
  };
}

export function isDelegated({ values, unknown }: StepOptions): boolean {
  return values.delegate !== undefined || unknown.has('delegate');
}
