import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { FieldError, type Field, type FieldInput, type Kind } from '../../kinds/fields/kind.ts';
import type { Node } from '../../spec/node.ts';
import { specError, type SpecError, type Place, type Problem } from '../../model/problem.ts';
import { scalarText, type Value } from '../../spec/value.ts';
import type { Nodes } from '../load/documents.ts';
import { isConstant, scalarsOf, writtenText } from '../load/nodes.ts';
import { besides, type Sources } from '../load/sources.ts';
import { hideDerived } from '../scope/redact.ts';
import { allHold, conditionText } from '../scope/conditions.ts';
import { shellOf, jinjaFileText, valueOf } from '../scope/evaluate.ts';
import { originOf } from '../scope/origin.ts';
import type { Scope } from '../scope/scope.ts';
import type { NotKnown } from '../scope/not-known.ts';
import { ansibleField } from '../scope/ansible-values.ts';

/** The fields of one step, as far as they can be known. */
export interface FieldValues {
  /** With fallbacks; one that is unknown or wrong is missing. */
  readonly values: Record<string, unknown>;
  readonly unknown: Set<string>;
  readonly secret: Set<string>;
  readonly problems: Problem[];
}

/** A step's fields with the kind that they belong to. */
export interface StepFields extends FieldValues {
  readonly kind: Kind;
  readonly nodes: Nodes;
  readonly scope: Scope;
}

/** While it is `notKnown` whether the step runs, only a value that is written out can be wrong; any other stays unknown. */
export function readFields(
  fields: Kind['fields'],
  nodes: Nodes,
  scope: Scope,
  notKnown: NotKnown | undefined,
  place: Place,
): FieldValues {
  const reading: FieldValues = { values: {}, unknown: new Set(), secret: new Set(), problems: [] };
  for (const [name, field] of Object.entries(fields)) {
    const node = nodes.get(name);
    if (!node) {
      if (field.fallback !== undefined) reading.values[name] = field.fallback;
      // The schema has reported it, but lint goes on.
      if (field.required) reading.unknown.add(name);
      continue;
    }
    const outcome = scope.compilation.tracer.capture(() => readField(name, field, node, scope));
    if (outcome.trace.secret) reading.secret.add(name);
    if (outcome.state !== 'known') reading.unknown.add(name);
    else if (outcome.value !== undefined) reading.values[name] = outcome.value;
    if (outcome.state === 'failed' && (!notKnown || isFixed(field, node))) {
      reading.problems.push(...outcome.problems.map((problem) => ({ ...problem, place: problem.place ?? place })));
    }
  }
  return reading;
}

type FixedValues = WeakMap<Node, Map<Field<unknown>, unknown>>;

/** What is the same on every host is read once, which spares hashing it again. It may hold a local file's content. */
const fixedValuesOf = new WeakMap<Sources, FixedValues>();

export function readField<T>(name: string, field: Field<T>, node: Node, scope: Scope): T | undefined {
  const { sources } = scope.compilation;
  const fixedValues: FixedValues = fixedValuesOf.get(sources) ?? new WeakMap();
  fixedValuesOf.set(sources, fixedValues);
  // One file may be used under two dialects.
  const isShared = !scope.meaning?.dialect || field.syntax === 'local-path';
  const known = isShared ? fixedValues.get(node) : undefined;
  if (known?.has(field)) return known.get(field) as T;
  const input = fieldInput(name, node, scope);
  try {
    if (isOmitted(field, node, input)) {
      if (field.required) throw new FieldError('it is required, so it cannot be left out with "omit"');
      return field.fallback;
    }
    const value = field.read(input);
    if (field.syntax === 'local-path') noteLocalRead(field, value, input, sources);
    if (isShared && isFixed(field, node) && !input.usedScope)
      fixedValues.set(node, (known ?? new Map<Field<unknown>, unknown>()).set(field, value));
    return value;
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    const hidden = scope.compilation.tracer.current.secret ? [input.rendered() ?? null] : undefined;
    const { file } = input;
    if (file !== undefined && !hidden && !existsSync(file) && error.message.includes(resolve(file))) {
      throw specError('missing-file', `${name}: ${error.message.replace(resolve(file), () => file)}`, node.place);
    }
    throw fieldProblem(error, `${name}: `, node, hidden);
  }
}

function noteLocalRead<T>(field: Field<T>, value: T, input: TrackedInput, { reads }: Sources): void {
  const { file } = input;
  if (file === undefined) return;
  const meaning = (read: T): string => JSON.stringify(field.meaning ? field.meaning(read) : read) ?? '';
  if (!reads.note(field, { file, found: meaning(value), again: () => meaning(field.read(input)) })) {
    throw new FieldError(`${file} changed since the plan`, { suggestion: 'Run the command again for a new plan.' });
  }
}

/** `hidden` is given where a secret went into the field. */
export function fieldProblem(error: FieldError, prefix: string, node: Node, hidden?: readonly Value[]): SpecError {
  if (!hidden) return specError('bad-value', prefix + error.message, node.place, error.details.suggestion);
  const written = scalarsOf(node).map(writtenText).join(' ');
  return specError('bad-value', prefix + hideDerived(error.message, written, hidden), node.place);
}

export function isFixed(field: Field<unknown>, node: Node): boolean {
  return field.syntax !== 'condition' && field.syntax !== 'template-file' && isConstant(node);
}

interface TrackedInput extends FieldInput {
  /** Undefined for `omit`. */
  rendered(): Value | undefined;
  usedScope: boolean;
  /** The local path that the field asked for, as messages show it. */
  file?: string;
}

function isOmitted(field: Field<unknown>, node: Node, input: TrackedInput): boolean {
  const mayBe = field.syntax !== 'condition' && /^\{\{.*\bomit\b.*\}\}$/s.test(writtenText(node) ?? '');
  return mayBe && input.rendered() === undefined;
}

function fieldInput(name: string, node: Node, scope: Scope): TrackedInput {
  let kept: { readonly value: Value | undefined } | undefined;
  const rendered = (): Value | undefined => (kept ??= { value: valueOf(node, scope) }).value;
  const localFile = (): string => {
    const path = scalarText(rendered() ?? null);
    if (!path || path.includes('\0')) throw new FieldError('expected the path of a local file');
    return besides(originOf(path, node, scope) ?? node.place.file, path);
  };
  const input: TrackedInput = {
    usedScope: false,
    rendered,
    value() {
      const dialect = scope.meaning?.dialect;
      return dialect ? ansibleField(name, rendered() ?? null, isConstant(node), dialect) : (rendered() ?? null);
    },
    shell: () => shellOf(node, scope),
    localPath: () => resolve((input.file = localFile())),
    condition() {
      input.usedScope = true;
      return { holds: allHold([{ node, scope }]), source: conditionText(node) };
    },
    template() {
      input.usedScope = true;
      return jinjaFileText(localFile(), node.place, scope);
    },
  };
  return input;
}
