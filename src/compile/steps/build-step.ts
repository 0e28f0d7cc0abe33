import { SpecError } from '../../model/problem.ts';
import type { Command, Deferred, Register, Step } from '../../model/task.ts';
import type { Work } from '../../model/work.ts';
import type { WrittenStep } from '../load/documents.ts';
import type { ResultName } from '../scope/result-names.ts';
import { asReader, newRegister } from '../scope/results.ts';
import type { Traced } from '../scope/trace.ts';
import { withTrail } from '../tasks/inherited.ts';
import { atTurn } from './at-turn.ts';
import { claimsIn } from './footprint.ts';
import { newHasher, type Hasher } from './hash.ts';
import { stepIterations, type StepIteration } from './iterations.ts';
import { takeId } from './once.ts';
import type { RenderedStep } from './render-step.ts';
import type { StepSite } from './step-site.ts';
import { maskProblem } from '../scope/redact.ts';

/** One iteration of a step, compiled. */
export interface BuiltStep extends Omit<StepIteration, 'again'> {
  readonly written: WrittenStep;
  /** What the executor gets. */
  steps: readonly Step[];
  /** Every result that it reads. */
  readonly read: ReadonlySet<ResultName>;
  /** Asks its kind again for work that depends on what other steps claim. */
  rework(): void;
  /** Renders it with the results that are there by now, without taking its turn. */
  preview(): Traced<RenderedStep[]>;
}

/** `others` are the results of other tasks that the step reads. */
export function buildStep(site: StepSite, hash: Hasher): { built: BuiltStep[]; others: Iterable<ResultName> } {
  const { step, task, declarations, ids } = site;
  const { compilation } = task.scope;
  const writer = task.writers.get(step);
  const reader = { task, step, read: new Set<ResultName>() };
  const reserve = (): Register | undefined =>
    writer && step.register && newRegister(step.register.name, writer, compilation);
  const hashed = ({ commands = [] }: RenderedStep, register: Register | undefined): Reworkable[] =>
    commands.map(({ command, meaning, rework }) => ({
      command: { hash: hash(meaning, step.phase), register, ...command },
      rework,
    }));
  const conflictsOf = (footprint: RenderedStep['footprint']): SpecError['problems'] =>
    declarations
      .add(footprint)
      .map((problem) => (task.scope.meaning?.dialect ? { ...problem, severity: 'warning' } : problem));
  const declare = ({ footprint, commands = [] }: RenderedStep): SpecError['problems'] =>
    withTrail([...conflictsOf(footprint), ...commands.flatMap(({ command }) => takeId(command, ids))], task.inherited);
  const withhold = (): undefined => {
    if (writer) writer.withheld = true;
    compilation.tracer.epoch++;
    return undefined;
  };
  const preview = ({ again }: StepIteration): Traced<RenderedStep[]> => {
    const outcome = asReader(reader, compilation, () => again().map(({ rendered }) => rendered));
    return outcome.state === 'failed' ? { ...outcome, problems: withTrail(outcome.problems, task.inherited) } : outcome;
  };
  const defer = (iteration: StepIteration): Deferred => {
    const reserved = iteration.notKnown === 'list' ? undefined : reserve();
    const resolve = (): Command[] | undefined => {
      const outcome = preview(iteration);
      const all = outcome.state === 'unknown' ? undefined : compilation.tracer.replay(outcome);
      if (!all?.every(({ commands }) => commands !== undefined)) return withhold();
      for (const rendered of all) warnIfPurged(rendered, site);
      const problems = all.flatMap(declare);
      for (const problem of problems)
        if (problem.severity === 'warning') compilation.context.warn?.(maskProblem(problem, compilation));
      const conflicts = problems.filter(({ severity }) => severity === 'error');
      if (conflicts.length > 0) throw new SpecError(conflicts);
      return all.flatMap((rendered) => hashed(rendered, reserved ?? reserve()).map(({ command }) => command));
    };
    return {
      ...deferredOf(iteration.rendered, step, reader.read),
      withhold: writer && withhold,
      resolve: () => atTurn(compilation, resolve),
    };
  };

  const outcome = asReader(reader, compilation, () => stepIterations(site));
  if (outcome.state === 'failed') compilation.problems.add(withTrail(outcome.problems, task.inherited));
  const iterations = outcome.state === 'known' ? outcome.value : [];
  if (writer) writer.mayRun = iterations.length > 0;
  const built = iterations.map((iteration): BuiltStep => {
    const { rendered } = iteration;
    compilation.problems.add(declare(rendered));
    const commands = rendered.commands && hashed(rendered, reserve());
    return {
      rendered,
      notKnown: iteration.notKnown,
      written: step,
      steps: commands?.map(({ command }) => command) ?? [defer(iteration)],
      read: reader.read,
      rework: () => commands?.forEach(({ command, rework }) => (command.work = rework?.() ?? command.work)),
      preview: () => preview(iteration),
    };
  });
  return { built, others: built.length > 0 ? outcome.trace.results : [] };
}

interface Reworkable {
  readonly command: Command & { work: Work };
  readonly rework?: () => Work;
}

/** What the executor may know of a step before its turn. */
export function deferredOf(
  { nature, label, rerun, notify, footprint, meanings }: RenderedStep,
  { kind, place, phase }: WrittenStep,
  read: Iterable<ResultName>,
): Omit<Deferred, 'resolve'> {
  const claims = footprint.declarations.map(({ claim: { identity, part, tree } }) => ({ identity, part, tree }));
  const results = [...read].map(({ name }) => name);
  const foreseenHashes = meanings && ((): string[] => meanings().map((meaning) => newHasher()(meaning, phase)));
  return { type: 'deferred', kind: kind.name, nature, label, place, rerun, notify, claims, results, foreseenHashes };
}

/** Nothing could tell beforehand that the path would lie there, so the purge did not spare it. */
function warnIfPurged({ footprint }: RenderedStep, { step, task, declarations }: StepSite): void {
  for (const { identity, whole } of claimsIn(footprint)) {
    const folder = whole?.exists === 'no' ? undefined : declarations.purgedWith(identity);
    if (folder === undefined) continue;
    const message = `this step's path lies in ${folder}, whose purge removes it on every apply`;
    const suggestion = 'Write that folder out in the path, so that the purge knows of it.';
    task.scope.compilation.problems.warn('purged-path', message, step.place, suggestion);
  }
}
