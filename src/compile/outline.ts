import { watchCovers } from '../model/identity.ts';
import { Problems } from '../model/problems.ts';
import type { AbsentTask, Claim } from '../model/task.ts';
import type { Template } from './load/documents.ts';
import { finalName } from './load/task-names.ts';
import { meantTasks, watchesOf } from './order/written-edges.ts';
import type { PlayOutline } from './scope/context.ts';
import type { Compilation } from './scope/scope.ts';
import type { BuiltStep } from './steps/build-step.ts';
import { buildTask, type BuiltTask } from './steps/build-task.ts';
import { Declarations, isPurge } from './steps/declarations.ts';
import { claimsIn } from './steps/footprint.ts';
import { mayLieAt, saysAnything } from './steps/patterns.ts';
import type { ExpandedPlay } from './tasks/expand.ts';

/** `unskipped` is the play as if no `when` were false. */
export function outlineOf(
  tasks: readonly BuiltTask[],
  { names, leftOut }: ExpandedPlay,
  unskipped: () => ExpandedPlay | undefined,
  given: Pick<PlayOutline, 'final' | 'ids' | 'formerNames'>,
): PlayOutline {
  const steps = tasks.flatMap((task) => task.steps);
  // Most plays are never asked, and this is made for every host.
  const outerNames = lazy(() => new Map([...names].map(([name, under]) => [name, meantTasks(under)])));
  const claims = lazy(() =>
    steps.flatMap(({ rendered: { footprint } }) => [
      ...footprint.declarations.map(({ claim }) => claim),
      ...footprint.touches.map((claim) => ({ ...claim, unchecked: true })),
    ]),
  );
  const watchable = lazy(() => steps.flatMap(watchableIn));
  const purged = lazy(
    () =>
      new Map(
        steps.flatMap(({ rendered, written }) =>
          claimsIn(rendered.footprint)
            .filter(isPurge)
            .map(({ identity }) => [identity, written.place] as const),
        ),
      ),
  );
  const skipped = lazy(() => stepsOf(unskipped()));
  return {
    ...given,
    leftOut,
    get names() {
      return outerNames();
    },
    claims,
    watchable,
    purged,
    mightChange(identity) {
      if (steps.some(({ rendered }) => rendered.patterns().some((pattern) => mayLieAt(pattern, identity)))) return true;
      return skipped().some(
        (step) =>
          watchableIn(step).some((claim) => watchCovers(identity, claim)) ||
          step.rendered.patterns().some((pattern) => saysAnything(pattern) && mayLieAt(pattern, identity)),
      );
    },
  };
}

function watchableIn({ rendered }: BuiltStep): Claim[] {
  return rendered.rerun === 'always' ? [] : claimsIn(rendered.footprint);
}

function lazy<T>(compute: () => T): () => T {
  let kept: T | undefined;
  return () => (kept ??= compute());
}

/** A skipped task still hears of changes, so it comes with its watches. */
export function skippedTasks(
  template: Template,
  play: ExpandedPlay,
  unskipped: () => ExpandedPlay | undefined,
  compilation: Compilation,
): AbsentTask[] {
  const nothing = { tasks: [], identities: [] };
  const skipped = new Map<string, AbsentTask['watches']>([...play.leftOut].map((name) => [finalName(name), nothing]));
  const whole = skipped.size > 0 && hasWatch(template) ? unskipped() : undefined;
  const present = new Set(play.tasks.map(({ name }) => name));
  for (const task of whole?.tasks ?? []) {
    if (!whole || present.has(task.name) || task.inherited.notKnown === 'list') continue;
    skipped.set(task.name, watchesOf(task, whole, compilation));
  }
  return [...skipped].flatMap(([name, watches]) => (present.has(name) ? [] : [{ name, watches }]));
}

export function hasWatch({ tasks }: Template): boolean {
  return tasks.some(({ options, use }) => options.has('watch') || (use !== undefined && hasWatch(use)));
}

function stepsOf(play: ExpandedPlay | undefined): BuiltStep[] {
  const registry = { declarations: new Declarations(), ids: new Map(), findHandlers: () => [] };
  return (play?.tasks ?? []).flatMap((task) => new Problems().attempt(() => buildTask(task, registry))?.steps ?? []);
}
