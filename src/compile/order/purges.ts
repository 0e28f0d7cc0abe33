import { foldersAbove } from '../../model/identity.ts';
import type { Place } from '../../model/problem.ts';
import type { Command } from '../../model/task.ts';
import type { PlayOutline } from '../scope/context.ts';
import type { ResultWriter } from '../scope/result-names.ts';
import { awaited, type Compilation } from '../scope/scope.ts';
import { atTurn } from '../steps/at-turn.ts';
import { deferredOf, type BuiltStep } from '../steps/build-step.ts';
import { isPurge, type Declarations } from '../steps/declarations.ts';
import { claimsIn } from '../steps/footprint.ts';
import type { OrderedTask } from './order.ts';

interface Placed {
  readonly task: OrderedTask;
  readonly step: BuiltStep;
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
  const folders = all.map(({ step }) => step.rendered.patterns().map((pattern) => declarations.purgedWith(pattern)));
  for (const purge of purges) {
    const inside = all.filter((_, index) => folders[index]?.includes(purge.identity));
    const earlier = all.slice(0, purge.position);
    const isLate = ({ task, step, mayRun }: ResultWriter): boolean =>
      mayRun && !earlier.some((other) => other.task.expanded === task && other.step.written === step);
    const blocked = inside.find(({ step }) => writersOf(step).some(isLate));
    const late = blocked && writersOf(blocked.step).find(isLate);
    if (blocked && late) refuse(purge.identity, purge.step.written.place, blocked.step, late, compilation);
    else if (inside.length > 0) defer(purge, inside, declarations, compilation);
  }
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

function writersOf({ read }: BuiltStep): ResultWriter[] {
  return [...read].flatMap(({ writers }) => writers);
}

function refuse(folder: string, place: Place, step: BuiltStep, writer: ResultWriter, { problems }: Compilation): void {
  const result = `"${writer.step.register?.name}"`;
  const related = [
    { message: 'this step keeps it', place: step.written.place },
    { message: `${result} is registered here`, place: writer.step.place },
  ];
  const message = `the purge of ${folder} would remove a path that is not known until the result ${result} is`;
  const suggestion = `Move the purge below the step that registers ${result}.`;
  problems.add([{ rule: 'purged-path', severity: 'error', message, place, suggestion, related }]);
}

function defer(
  { task, step }: Placed,
  inside: readonly Placed[],
  declarations: Declarations,
  compilation: Compilation,
): void {
  const original = step.steps;
  const resolve = (): readonly Command[] | undefined => {
    for (const other of inside) {
      const outcome = other.step.preview();
      const rendered = outcome.state === 'unknown' ? undefined : compilation.tracer.replay(outcome);
      if (!rendered?.every(({ commands }) => commands)) return undefined;
      for (const { footprint } of rendered) {
        for (const { identity } of [...claimsIn(footprint), ...footprint.spared]) declarations.spare(identity);
      }
    }
    step.rework();
    const resolved = original.map((one) => (one.type === 'command' ? [one] : one.resolve()));
    return resolved.every((commands) => commands !== undefined) ? resolved.flat() : undefined;
  };
  const read = [step, ...inside.map((other) => other.step)].flatMap((one) => [...one.read]);
  step.steps = [
    { ...deferredOf(step.rendered, step.written, new Set(read)), resolve: () => atTurn(compilation, resolve) },
  ];
  // These edges hold already. They make a task that is not selected lend its result.
  for (const writer of inside.flatMap((other) => writersOf(other.step))) {
    const after = writer.task.name;
    if (after === task.expanded.name || task.edges.some((edge) => edge.after === after && edge.type === 'result'))
      continue;
    if (writer.mayRun) task.edges.push({ after, type: 'result', reason: 'spares a path that its result names' });
  }
}
