import { basename } from 'node:path';
import { checkLimit } from '../../spec/limits.ts';
import { SpecError } from '../../model/problem.ts';
import type { Phase, WrittenStep } from '../load/documents.ts';
import { withMaskedErrors } from '../redact.ts';
import { newRegister, type ResultName } from '../scope/results.ts';
import type { Unhashed } from '../steps/draft.ts';
import type { Footprint } from '../steps/footprint.ts';
import { newHasher } from '../steps/hash.ts';
import { readStep, type Turn } from '../steps/step.ts';
import type { Command, Deferred, Step, Task } from '../../model/task.ts';
import type { PlannedTask } from './expand.ts';

/** A task with its steps compiled, before it has a place in the order. */
export interface BuiltTask {
  readonly planned: PlannedTask;
  readonly task: Omit<Task, 'watches' | 'edges'>;
  /** Of its steps, in order. */
  readonly footprints: readonly Footprint[];
  /** The results of other tasks that it reads. */
  readonly results: ReadonlyMap<ResultName, WrittenStep>;
  /** To be called once all tasks are built: a purged directory spares what any of them claims. */
  finish(): void;
}

export function buildTask(planned: PlannedTask): BuiltTask {
  const { name, written, frame, scope } = planned;
  const { run } = scope;
  const hash = newHasher();
  const steps: Record<Phase, Step[]> = { pre: [], steps: [], post: [], on_failure: [] };
  const footprints: Footprint[] = [];
  const results = new Map<ResultName, WrittenStep>();
  const unfinished: (() => void)[] = [];

  for (const step of written.steps) {
    checkLimit('steps', run.steps, 'steps in one play', step.place);
    const writer = planned.writers.get(step);
    const reserve = (): Command['register'] => writer && step.register && newRegister(step.register.name, writer, run);
    const hashed = (commands: readonly Unhashed[], register: Command['register']): Command[] =>
      commands.map(({ meaning, rework, ...rest }) => {
        const command = { ...rest, hash: hash(meaning, step.phase), register };
        if (rework) unfinished.push(() => (command.work = rework()));
        return command;
      });
    const withhold = (): undefined => {
      if (writer) writer.withheld = true;
      run.tracer.epoch++;
      return undefined;
    };
    const defer = ({ draft, again, whole }: Turn): Deferred => {
      const reserved = whole ? undefined : reserve();
      const resolve = (): Command[] | undefined => {
        run.live = true;
        const outcome = run.tracer.capture(() => asReader(planned, step, again));
        const drafts = outcome.state === 'unknown' ? undefined : run.tracer.replay(outcome).map((turn) => turn.draft);
        if (!drafts?.every(({ commands }) => commands !== undefined)) return withhold();
        const conflicts = run.declarations.add(drafts.flatMap(({ footprint }) => footprint.declarations));
        if (conflicts.length > 0) throw new SpecError(conflicts);
        return drafts.flatMap(({ commands = [] }) => hashed(commands, reserved ?? reserve()));
      };
      return {
        type: 'deferred',
        kind: step.kind.name,
        nature: draft.nature,
        label: draft.label,
        place: step.place,
        rerun: draft.rerun,
        claims: draft.footprint.declarations.map(({ claim }) => ({ identity: claim.identity, part: claim.part })),
        withhold: writer && withhold,
        resolve: () => withMaskedErrors(run, resolve),
      };
    };

    const outcome = run.tracer.capture(() => asReader(planned, step, () => readStep(step, planned)));
    if (outcome.state === 'failed') run.problems.add(outcome.problems);
    const turns = outcome.state === 'known' ? outcome.value : [];
    if (writer) writer.mayRun = turns.length > 0;
    for (const turn of turns) {
      run.problems.add(run.declarations.add(turn.draft.footprint.declarations));
      footprints.push(turn.draft.footprint);
      steps[step.phase].push(...(turn.draft.commands ? hashed(turn.draft.commands, reserve()) : [defer(turn)]));
    }
    if (turns.length > 0) for (const result of outcome.trace.results) results.set(result, results.get(result) ?? step);
  }

  const { place } = written;
  const hooks = { pre: steps.pre, post: steps.post, onFailure: steps.on_failure };
  const task = { name, source: basename(place.file), place, tags: frame.tags, steps: steps.steps, ...hooks };
  return { planned, task, footprints, results, finish: () => unfinished.forEach((redo) => run.problems.attempt(redo)) };
}

/** What a result's name means depends on the step that reads it. */
function asReader<T>(task: PlannedTask, step: WrittenStep, read: () => T): T {
  const { run } = task.scope;
  run.reader = { task, step };
  run.tracer.epoch++;
  try {
    return read();
  } finally {
    run.reader = undefined;
    run.tracer.epoch++;
  }
}
