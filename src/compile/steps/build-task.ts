import { basename } from 'node:path';
import { checkLimit } from '../../spec/limits.ts';
import { SpecError } from '../../model/problem.ts';
import type { Phase, WrittenStep } from '../load/documents.ts';
import { withMaskedErrors } from '../scope/redact.ts';
import type { ResultName } from '../scope/result-names.ts';
import { newRegister } from '../scope/results.ts';
import type { Unhashed } from './render-step.ts';
import type { Footprint } from './footprint.ts';
import { newHasher } from './hash.ts';
import { stepIterations, type StepIteration } from './iterations.ts';
import type { Command, Deferred, Step, Task } from '../../model/task.ts';
import type { ExpandedTask } from '../tasks/expand.ts';
import type { Declarations } from './declarations.ts';

/** A task with its steps compiled, before it has a place in the order. */
export interface BuiltTask {
  readonly expanded: ExpandedTask;
  readonly task: Omit<Task, 'watches' | 'edges'>;
  /** Of its steps, in order. */
  readonly footprints: readonly Footprint[];
  /** The results of other tasks that it reads. */
  readonly results: ReadonlyMap<ResultName, WrittenStep>;
  /** To be called once all tasks are built: a purged directory spares what any of them claims. */
  finish(): void;
}

export function buildTask(expanded: ExpandedTask, declarations: Declarations): BuiltTask {
  const { name, written, inherited, scope } = expanded;
  const { compilation } = scope;
  const hash = newHasher();
  const steps: Record<Phase, Step[]> = { pre: [], steps: [], post: [], on_failure: [] };
  const footprints: Footprint[] = [];
  const results = new Map<ResultName, WrittenStep>();
  const unfinished: (() => void)[] = [];

  for (const step of written.steps) {
    checkLimit('steps', compilation.steps, 'steps in one play', step.place);
    const writer = expanded.writers.get(step);
    const reserve = (): Command['register'] =>
      writer && step.register && newRegister(step.register.name, writer, compilation);
    const hashed = (commands: readonly Unhashed[], register: Command['register']): Command[] =>
      commands.map(({ meaning, rework, ...rest }) => {
        const command = { ...rest, hash: hash(meaning, step.phase), register };
        if (rework) unfinished.push(() => (command.work = rework()));
        return command;
      });
    const withhold = (): undefined => {
      if (writer) writer.withheld = true;
      compilation.tracer.epoch++;
      return undefined;
    };
    const defer = ({ rendered, again, notKnown }: StepIteration): Deferred => {
      const reserved = notKnown === 'list' ? undefined : reserve();
      const resolve = (): Command[] | undefined => {
        compilation.stage = 'running';
        const outcome = compilation.tracer.capture(() => asReader(expanded, step, again));
        const renderings =
          outcome.state === 'unknown' ? undefined : compilation.tracer.replay(outcome).map((one) => one.rendered);
        if (!renderings?.every(({ commands }) => commands !== undefined)) return withhold();
        const conflicts = declarations.add(renderings.flatMap(({ footprint }) => footprint.declarations));
        if (conflicts.length > 0) throw new SpecError(conflicts);
        return renderings.flatMap(({ commands = [] }) => hashed(commands, reserved ?? reserve()));
      };
      return {
        type: 'deferred',
        kind: step.kind.name,
        nature: rendered.nature,
        label: rendered.label,
        place: step.place,
        rerun: rendered.rerun,
        claims: rendered.footprint.declarations.map(({ claim }) => ({ identity: claim.identity, part: claim.part })),
        withhold: writer && withhold,
        resolve: () => withMaskedErrors(compilation, resolve),
      };
    };

    const outcome = compilation.tracer.capture(() =>
      asReader(expanded, step, () => stepIterations({ step, task: expanded, declarations })),
    );
    if (outcome.state === 'failed') compilation.problems.add(outcome.problems);
    const iterations = outcome.state === 'known' ? outcome.value : [];
    if (writer) writer.mayRun = iterations.length > 0;
    for (const iteration of iterations) {
      compilation.problems.add(declarations.add(iteration.rendered.footprint.declarations));
      footprints.push(iteration.rendered.footprint);
      steps[step.phase].push(
        ...(iteration.rendered.commands ? hashed(iteration.rendered.commands, reserve()) : [defer(iteration)]),
      );
    }
    if (iterations.length > 0)
      for (const result of outcome.trace.results) results.set(result, results.get(result) ?? step);
  }

  const { place } = written;
  const hooks = { pre: steps.pre, post: steps.post, onFailure: steps.on_failure };
  const task = { name, source: basename(place.file), place, tags: inherited.tags, steps: steps.steps, ...hooks };
  return {
    expanded,
    task,
    footprints,
    results,
    finish: () => unfinished.forEach((redo) => compilation.problems.attempt(redo)),
  };
}

/** What a result's name means depends on the step that reads it. */
function asReader<T>(task: ExpandedTask, step: WrittenStep, read: () => T): T {
  const { compilation } = task.scope;
  compilation.reader = { task, step };
  compilation.tracer.epoch++;
  try {
    return read();
  } finally {
    compilation.reader = undefined;
    compilation.tracer.epoch++;
  }
}
