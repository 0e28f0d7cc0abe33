import type { Place, Problem } from '../../model/problem.ts';
import type { Value } from '../../spec/value.ts';
import type { EarlierResult } from './context.ts';
import type { Register, Result } from '../../model/task.ts';
import type { ResultOwner, ResultName, ResultReader, ResultWriter } from './result-names.ts';
import type { Compilation } from './scope.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { Traced } from './trace.ts';

/** What a result's name means depends on who reads it. */
export function asReader<T>(reader: ResultReader, compilation: Compilation, read: () => T): Traced<T> {
  compilation.reader = reader;
  compilation.tracer.epoch++;
  try {
    return compilation.tracer.capture(read);
  } finally {
    compilation.reader = undefined;
    compilation.tracer.epoch++;
  }
}

/** The reader's own task comes first, then the whole template. */
export function readResult(result: ResultName, compilation: Compilation): Value | undefined {
  const { reader, tracer } = compilation;
  tracer.merge({ dependsOn: 'result' });
  reader?.read.add(result);
  const own = result.writers.filter((writer) => writer.task === reader?.task);
  const above = own.filter((writer) => reader?.step && writer.step.position < reader.step.position);
  if (own[0] && above.length === 0) {
    const message = `the result "${result.name}" is used before the step that registers it`;
    const related = [{ message: 'registered here', place: own[0].step.place }];
    compilation.problems.add([
      { rule: 'result-order', severity: 'error', message, place: reader?.step?.place, related },
    ]);
  }
  if (own.length === 0) tracer.merge({ results: new Set([result]) });
  if (compilation.stage !== 'running') throw NOT_KNOWN;
  const found = own.length > 0 ? latest(above) : templateResult(result);
  return found && useResult(found, compilation);
}

export function useResult({ value, secret }: EarlierResult, compilation: Compilation): Value {
  if (value === undefined) throw NOT_KNOWN;
  compilation.tracer.current.secret ||= secret;
  return value;
}

/** As other tasks see it: that of the last task that registered it, and a list if that task is a loop. */
export function templateResult({ writers }: ResultName): EarlierResult | undefined {
  const tasks = new Map<ResultOwner, ResultWriter[]>();
  for (const writer of writers) tasks.set(writer.task, [...(tasks.get(writer.task) ?? []), writer]);
  const found = [...tasks].flatMap(([task, own]) => {
    const result = latest(own);
    return result ? [{ task, result }] : [];
  });
  const last = found.toSorted((left, right) => left.task.written.place.line - right.task.written.place.line).at(-1);
  if (!last?.task.looped) return last?.result;
  const results = found.filter(({ task }) => task.written === last.task.written).map(({ result }) => result);
  const values = results.flatMap(({ value }) => (value === undefined ? [] : [value]));
  return { value: values.length === results.length ? values : undefined, secret: results.some(({ secret }) => secret) };
}

function latest(writers: readonly ResultWriter[]): EarlierResult | undefined {
  for (const { step, secret, cells, withheld } of writers.toReversed()) {
    if (withheld) return { value: undefined, secret };
    const values = (cells ?? []).flatMap((cell) => (cell.value === undefined ? [] : [cell.value]));
    if (cells && step.options.has('for_each')) return { value: values, secret };
    if (values.length > 0) return { value: values.at(-1), secret };
  }
  return undefined;
}

/** Reserves the next place in the writer's list. */
export function newRegister(name: string, writer: ResultWriter, compilation: Compilation): Register {
  const cell: { value?: Value } = {};
  (writer.cells ??= []).push(cell);
  const accept = (result: Result | undefined): void => {
    compilation.tracer.epoch++;
    if (result === undefined) writer.withheld = true;
    else cell.value = resultValue(result);
    if (result && writer.secret) compilation.context.secrets.add([result.stdout, result.stderr]);
  };
  return { name, secret: writer.secret, accept };
}

function resultValue(result: Result): Value {
  const stdout = withoutFinalNewlines(result.stdout);
  return new Map<string, Value>([
    ['stdout', stdout],
    ['stderr', withoutFinalNewlines(result.stderr)],
    ['exit_code', result.exitCode],
    ['stdout_lines', stdout === '' ? [] : stdout.split(/\r?\n/)],
  ]);
}

function withoutFinalNewlines(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.slice(0, end);
}

/** Tasks are laid out before anything runs, so what shapes them cannot wait for a result. */
export function tooEarlyForResults(key: string, place: Place): Problem {
  const suggestion =
    key === 'for_each'
      ? 'Put "for_each" on the steps, or move this task to a later play.'
      : 'Move this task to a later play.';
  return {
    rule: 'result-too-late',
    severity: 'error',
    message: `a task's "${key}" cannot use a registered result`,
    place,
    suggestion,
  };
}
