import { basename } from 'node:path';
import type { Step, Task } from '../model/task.ts';
import { expandUnskipped, expandWrittenPlay } from './expand-play.ts';
import { settleFormerNames } from './former-names.ts';
import type { Phase } from './load/documents.ts';
import type { WrittenPlay } from './load/spec.ts';
import { checkEdges } from './order/check-edges.ts';
import { orderTasks, type OrderedTask } from './order/order.ts';
import { settlePurges, warnOfPurgesAcrossPlays } from './order/purges.ts';
import { watchesOf } from './order/written-edges.ts';
import { hasWatch, outlineOf, skippedTasks } from './outline.ts';
import type { CompileContext, CompiledPlay, EarlierResult } from './play.ts';
import { maskProblem, withMaskedErrors } from './scope/redact.ts';
import { templateResult } from './scope/results.ts';
import { awaited, newCompilation, type Compilation } from './scope/scope.ts';
import { checkInputs } from './settings.ts';
import { buildTask } from './steps/build-task.ts';
import { checkStepCount } from './steps/count.ts';
import { Declarations } from './steps/declarations.ts';
import type { ExpandedPlay } from './tasks/expand.ts';
import { handlerFinder } from './tasks/handlers.ts';
import type { TemplateInstance } from './tasks/instance.ts';

export function compilePlay(play: WrittenPlay, context: CompileContext): CompiledPlay {
  const compilation = newCompilation(context, play.sources);
  return withMaskedErrors(compilation, () => {
    const laidOut = layOutPlay(play, compilation);
    compilation.problems.throwErrors();
    return {
      ...laidOut,
      warnings: compilation.problems.list('warning').map((problem) => maskProblem(problem, compilation)),
      usesFacts: compilation.usesFacts,
      factsWanted: factsWanted(compilation),
      resultsWanted: compilation.resultsWanted,
    };
  });
}

/** The passes in order: parameters, tasks, steps, order. Each leaves its problems in `compilation` and goes on. */
export function layOutPlay(
  play: WrittenPlay,
  compilation: Compilation,
): Pick<CompiledPlay, 'tasks' | 'skipped' | 'outline' | 'results'> {
  const { context, problems } = compilation;
  checkInputs(play, context.inputs, problems);
  // What a watch reaches in an earlier play may depend on the facts that that play reads.
  if (context.earlierPlays?.some(({ final }) => !final) && hasWatch(play.template)) compilation.usesFacts = true;
  const { root, expanded } = expandWrittenPlay(play, compilation);
  checkStepCount(expanded.tasks);
  let whole: ExpandedPlay | undefined;
  const unskipped = (): ExpandedPlay | undefined => (whole ??= expandUnskipped(play, compilation));
  const everyTask = (): ExpandedPlay => (expanded.leftOut.size > 0 ? (unskipped() ?? expanded) : expanded);

  const declarations = new Declarations();
  const ids = new Map(context.earlierPlays?.flatMap((earlier) => [...earlier.ids]));
  const registry = { declarations, ids, findHandlers: handlerFinder(expanded, everyTask) };
  const built = expanded.tasks.map((task) => buildTask(task, registry));
  // A purged directory spares what any task claims, so this waits until all are built.
  for (const step of built.flatMap(({ steps }) => steps)) problems.attempt(() => step.rework());
  const ordered = orderTasks(built, expanded, compilation);
  settlePurges(ordered, declarations, compilation);

  const moved = settleFormerNames(expanded.tasks, () => everyTask().tasks, compilation);
  const formerNames = new Map([...moved.values()].flat().map(({ name, place }) => [name, place]));
  const outline = outlineOf(built, expanded, unskipped, { final: awaited(compilation) === 'turn', ids, formerNames });
  checkEdges(built, { play: expanded, outline, earlierTasks: play.earlierTasks, compilation });
  warnOfPurgesAcrossPlays(outline, compilation);
  const tasks = ordered.map((task) => ({
    watches: watchesOf(task.expanded, expanded, compilation),
    movedFrom: [...new Set(moved.get(task.expanded)?.map(({ name }) => name))],
    ...taskOf(task),
  }));
  const skipped = skippedTasks(play.template, expanded, unskipped, compilation);
  return { tasks, skipped, outline, results: () => resultsFor(root) };
}

function taskOf({ expanded, steps, checks, edges }: OrderedTask): Omit<Task, 'watches'> {
  const { name, written, inherited } = expanded;
  const inPhase = (phase: Phase): Step[] => steps.flatMap((step) => (step.written.phase === phase ? step.steps : []));
  return {
    name,
    source: basename(written.place.file),
    place: written.place,
    tags: inherited.tags,
    handler: inherited.handler,
    loops: inherited.loops,
    steps: [...checks, ...inPhase('steps')],
    pre: inPhase('pre'),
    post: inPhase('post'),
    onFailure: inPhase('on_failure'),
    edges,
  };
}

function factsWanted(compilation: Compilation): ReadonlySet<string> {
  const { groups, host } = compilation.context;
  const hidden = compilation.mentionsFacts
    ? [...compilation.unfinishedGroups].flatMap((group) => groups?.get(group) ?? [])
    : [];
  return new Set([...compilation.factsWanted, ...hidden.map(({ name }) => name).filter((name) => name !== host?.name)]);
}

function resultsFor({ results }: TemplateInstance): ReadonlyMap<string, EarlierResult> {
  return new Map(
    [...results].flatMap(([name, result]) => {
      const found = templateResult(result);
      return found ? [[name, found]] : [];
    }),
  );
}
