import { foldersAbove } from '../../model/identity.ts';
import { SpecError, type Place, type Problem } from '../../model/problem.ts';
import type { Command } from '../../model/task.ts';
import type { PlayOutline } from '../scope/context.ts';
import type { ResultName, ResultWriter } from '../scope/result-names.ts';
import { awaited, type Compilation } from '../scope/scope.ts';
import { atTurn, testTask } from '../steps/at-turn.ts';
import { deferredOf, type BuiltStep } from '../steps/build-step.ts';
import { isPurge, type Declarations } from '../steps/declarations.ts';
import { claimsIn } from '../steps/footprint.ts';
import { mayLieAt } from '../steps/patterns.ts';
import type { OrderedTask } from './order.ts';

interface Placed {
  readonly task: OrderedTask;
  readonly step: BuiltStep;
}

/** A step whose path a purge has to learn from the results `read`. */
interface Kept extends Placed {
  readonly read: ReadonlySet<ResultName>;
  /** Its path may lie anywhere, so the purge goes ahead without it if need be. */
  readonly perhaps?: boolean;
  /** Its path is known too late: this stops the purge, unless the task is skipped. */
  readonly problem?: Problem;
}

/**
 * A purge spares what the play manages in its folder. Where results name some of that, the purge waits for its turn
 * to learn the names, so those results must come before it.
 */
export function settlePurges(
  tasks: readonly OrderedTask[],
  declarations: Declarations,
  compilation: Compilation,
): void {
  const all = tasks.flatMap((task) => task.steps.map((step) => ({ task, step })));
  const purges = all.flatMap((placed, position) =>
    claimsIn(placed.step.rendered.footprint)
      .filter(isPurge)
      .map(({ identity }) => ({ ...placed, position, identity })),
  );
  if (purges.length === 0 || awaited(compilation) !== 'turn') return;
  const patterns = all.map(({ step }) => (step.rendered.absent ? [] : step.rendered.patterns()));
  const folders = patterns.map((some) => some.map((pattern) => declarations.purgedWith(pattern)));
  for (const purge of purges) {
    const earlier = all.slice(0, purge.position);
    const isLate = ({ task, step, mayRun }: ResultWriter): boolean =>
      mayRun && !earlier.some((other) => other.task.expanded === task && other.step.written === step);
    const kept = all.flatMap((placed, index): Kept[] => {
      const late = writersOf(placed.step.read).find(isLate);
      if (!folders[index]?.includes(purge.identity)) {
        const possible = hasUnknownGuard(placed.step) || patterns[index]?.some((one) => mayLieAt(one, purge.identity));
        return possible && !late ? [{ ...placed, read: placed.step.read, perhaps: true }] : [];
      }
      if (!late) return [{ ...placed, read: placed.step.read }];
      const problem = refusal(purge.identity, purge.step.written.place, placed.step, late);
      // A result above the purge may yet skip the whole task.
      const { state, read } = testTask(placed.task.expanded);
      if (state === 'unknown' && read.size > 0 && !writersOf(read).some(isLate)) return [{ ...placed, read, problem }];
      compilation.problems.add([problem]);
      return [];
    });
    if (kept.length > 0) defer(purge, kept, declarations, compilation);
  }
}

function hasUnknownGuard({ written, rendered }: BuiltStep): boolean {
  return !rendered.commands && written.options.has('creates') && rendered.footprint.spared.length === 0;
}

/** A purge knows only its own play, so a path that another play keeps there comes and goes on every apply. */
export function warnOfPurgesAcrossPlays(own: PlayOutline, { context, problems }: Compilation): void {
  if (!own.final) return;
  for (const earlier of context.earlierPlays ?? []) {
    for (const [purging, keeping] of [
      [own, earlier],
      [earlier, own],
    ] as const) {
      const spared = new Set(purging.purged().size > 0 ? purging.claims().map(({ identity }) => identity) : []);
      for (const { identity, whole } of spared.size > 0 ? keeping.claims() : []) {
        const nearest = [identity, ...foldersAbove(identity)].find((path) => spared.has(path));
        const place = nearest === identity || whole?.exists === 'no' ? undefined : purging.purged().get(nearest ?? '');
        const message = `this purge removes ${identity}, which another play manages`;
        if (place) problems.warn('purged-path', message, place, 'Put the two steps in one play.');
      }
    }
  }
}

function writersOf(read: ReadonlySet<ResultName>): ResultWriter[] {
  return [...read].flatMap(({ writers }) => writers);
}

function refusal(folder: string, place: Place, step: BuiltStep, writer: ResultWriter): Problem {
  const result = `"${writer.step.register?.name}"`;
  const related = [
    { message: 'this step keeps it', place: step.written.place },
    { message: `${result} is registered here`, place: writer.step.place },
  ];
  const message = `the purge of ${folder} would remove a path that is not known until the result ${result} is`;
  const suggestion = `Move the purge below the step that registers ${result}.`;
  return { rule: 'purged-path', severity: 'error', message, place, suggestion, related };
}

/** What the step manages, or `undefined` while a result that it needs is missing. */
function identitiesOf({ task, step, perhaps, problem }: Kept, { tracer }: Compilation): string[] | undefined {
  if (problem) {
    const exists = testTask(task.expanded);
    if (exists.state === 'unknown') return undefined;
    if (tracer.replay(exists)) throw new SpecError([problem]);
    return [];
  }
  const outcome = step.preview();
  const unknown = outcome.state === 'unknown' || (perhaps && outcome.state === 'failed');
  const rendered = unknown ? undefined : tracer.replay(outcome);
  if (!rendered?.every(({ commands }) => commands)) return perhaps ? [] : undefined;
  return rendered.flatMap(({ footprint }) => [...claimsIn(footprint), ...footprint.spared]).map((one) => one.identity);
}

function defer(
  { task, step }: Placed,
  inside: readonly Kept[],
  declarations: Declarations,
  compilation: Compilation,
): void {
  const original = step.steps;
  const resolve = (): readonly Command[] | undefined => {
    for (const other of inside) {
      const identities = identitiesOf(other, compilation);
      if (!identities) return undefined;
      for (const identity of identities) declarations.spare(identity);
    }
    step.rework();
    const resolved = original.map((one) => (one.type === 'command' ? [one] : one.resolve()));
    return resolved.every((commands) => commands !== undefined) ? resolved.flat() : undefined;
  };
  const read = [step, ...inside].flatMap((one) => [...one.read]);
  step.steps = [
    { ...deferredOf(step.rendered, step.written, new Set(read)), resolve: () => atTurn(compilation, resolve) },
  ];
  // These edges hold already. They make a task that is not selected lend its result.
  for (const writer of inside.flatMap((other) => writersOf(other.read))) {
    const after = writer.task.name;
    if (after === task.expanded.name || task.edges.some((edge) => edge.after === after && edge.type === 'result'))
      continue;
    if (writer.mayRun) task.edges.push({ after, type: 'result', reason: 'spares a path that its result names' });
  }
}
