import { FieldError } from '../../kinds/fields/kind.ts';
import { SpecError } from '../../model/problem.ts';
import { ansibleText, isOctal, type Dialect } from '../../render/index.ts';
import { isList, isMap, LazyMap, Spelled, type Value } from '../../spec/value.ts';
import type { Traced, Tracer } from './trace.ts';

/** A step's field as one of Ansible's modules would get it. */
export function ansibleField(name: string, value: Value, isWritten: boolean, dialect: Dialect): Value {
  if (name === 'content' && (isList(value) || isMap(value))) return ansibleText(value, dialect);
  if (!/(?:^|_)mode$/.test(name)) return respelled(value, dialect);
  if (isWritten || (typeof value !== 'number' && !(value instanceof Spelled && !isOctal(value)))) return value;
  const suggestion = "Write it with a leading zero, or as text: '0644'.";
  throw new FieldError('this is a decimal number, which Ansible would turn into another mode', { suggestion });
}

function respelled(value: Value, dialect: Dialect): Value {
  if (isList(value)) return value.map((item) => respelled(item, dialect));
  if (isMap(value)) return new Map([...value].map(([key, item]) => [key, respelled(item, dialect)]));
  if (typeof value !== 'boolean' && !(value instanceof Spelled)) return value;
  const text = ansibleText(value, dialect);
  const bare = value instanceof Spelled ? value.value : value;
  return new Spelled(typeof bare === 'boolean' ? bare : Number(text), text);
}

const isUndefined = (outcome: Traced<unknown>): boolean =>
  outcome.state === 'failed' && outcome.problems.every(({ rule }) => rule === 'undefined-name');

/** A map in which a member that is undefined fails only when it is read. */
export function lazyMembers(members: readonly [string, Traced<Value | undefined>][], tracer: Tracer): Value {
  tracer.all(members, ([, outcome]) => isUndefined(outcome) || tracer.replay(outcome));
  const present = new Map(members.filter(([, outcome]) => outcome.state !== 'known' || outcome.value !== undefined));
  const read = (key: string): Value => tracer.replay(present.get(key) as Traced<Value>);
  if (members.some(([, outcome]) => isUndefined(outcome))) return new LazyMap(present.keys(), read);
  return new Map([...present.keys()].map((key) => [key, read(key)]));
}

/** A list cannot wait like that. Were it undefined, a default would quietly take its place. */
export function strictItems(compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    const ruleFor = (rule: string): string => (rule === 'undefined-name' ? 'template-error' : rule);
    throw new SpecError(error.problems.map((problem) => ({ ...problem, rule: ruleFor(problem.rule) })));
  }
}
