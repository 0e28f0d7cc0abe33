import type { Input } from '../../spec/input.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { SpecError, type Place, type Problem } from '../../model/problem.ts';
import { isList, isMap, type Value } from '../../spec/value.ts';
import type { Entries, Nodes } from '../load/documents.ts';
import { isTrue } from '../load/nodes.ts';
import { checkParam, paramFromText } from '../schema/param.ts';
import { dataOf, markSecret, valueOf } from './evaluate.ts';
import { HostMap } from './hosts.ts';
import type { Binding, Compilation, Scope } from './scope.ts';
import { NOT_KNOWN, type NotKnown } from './not-known.ts';
import { isUnconstrained, takesAnyType, warnOfConversion, withoutDefault } from './untyped-params.ts';

/** A value for a parameter. */
export interface ParamValue extends Binding {
  /** Where from, if no file holds it. */
  readonly origin?: string;
}

export interface Supply {
  find(name: string, declaration: Node): ParamValue | undefined;
  /** What to do about a missing value. */
  advice(name: string, declaration: Node): string;
  /** Where a missing value should have been. */
  readonly place?: Place;
  /** Under lint, a parameter with no value may still get one. */
  readonly notKnown?: NotKnown;
  /** A template that is used further in keeps its own default for the same name. */
  readonly defaultsAreWeak?: boolean;
}

/** `scope` is where the defaults are written. */
export function bindParams(params: Entries, supply: Supply, scope: Scope): [string, Binding][] {
  return [...params].map(([name, { keyPlace, node: declaration }]) => {
    const given = supply.find(name, declaration);
    const written = child(declaration, 'default');
    const fallback = written && givenNode(written, scope);
    const problem = (rule: string, message: string, place?: Place, suggestion?: string): Problem => {
      const related = place && [{ message: 'declared here', place: keyPlace }];
      return { rule, severity: 'error', message, place: place ?? keyPlace, suggestion, related };
    };

    const read = (): Value | undefined => {
      const explicit = given?.read();
      const [value, from] = explicit === undefined ? [fallback?.read(), fallback] : [explicit, given];
      if (value === undefined) {
        if (supply.notKnown) throw NOT_KNOWN;
        if (!isTrue(child(declaration, 'required'))) return undefined;
        const message = `the parameter "${name}" is required`;
        throw new SpecError([problem('missing-parameter', message, supply.place, supply.advice(name, declaration))]);
      }
      if (value === null && from === fallback) return null;
      if (scope.meaning?.dialect && isUnconstrained(declaration)) {
        if (isTrue(child(declaration, 'secret'))) markSecret(value, scope.compilation);
        return value;
      }
      let checked = check(value, scope.meaning?.dialect ? withoutDefault(declaration) : declaration, scope.compilation);
      if (checked.violations.length > 0 && takesAnyType(declaration))
        checked = check(value, withoutDefault(declaration), scope.compilation);
      if (checked.violations.length === 0) {
        if (!scope.meaning) warnOfConversion(name, declaration, value, checked.value, scope.compilation, keyPlace);
        return checked.value;
      }
      const subject = `the parameter "${name}"${from?.origin ? ` (from ${from.origin})` : ''}`;
      const place = from === fallback ? undefined : from?.source?.node.place;
      throw new SpecError(
        checked.violations.map((violation) => problem('bad-parameter', `${subject} ${violation}`, place)),
      );
    };
    const isWeak = !given && supply.defaultsAreWeak;
    return [
      name,
      {
        ...(given ?? fallback),
        isWeak,
        input: undefined,
        within: undefined,
        read: scope.compilation.tracer.memo(name, keyPlace, read),
      },
    ];
  });
}

/** The values under `with`, or the fields of a step of the spec's own kind. */
export function supplyFrom(nodes: Nodes, scope: Scope, place: Place): Supply {
  const find = (name: string): ParamValue | undefined => {
    const node = nodes.get(name);
    return node && givenNode(node, scope);
  };
  return { find, advice: () => 'It cannot be left out with "omit".', place };
}

/** `scope` is where a value from an inventory looks up the names that it uses. */
export function givenInput(input: Input, declaration: Node | undefined, scope: Scope): ParamValue {
  const { origin } = input;
  if (input.type === 'jinja') return { ...givenNode(input.node, scope), origin };
  if (input.type === 'data') return { read: () => dataOf(input.node, scope), source: { node: input.node }, origin };
  const read = (): Value => {
    if (isTrue(child(declaration, 'secret'))) markSecret(input.text, scope.compilation);
    return declaration ? paramFromText(declaration, input.text) : input.text;
  };
  return { read, origin, typed: true };
}

function givenNode(node: Node, scope: Scope): ParamValue {
  return { read: () => valueOf(node, scope), source: { node, scope } };
}

/** Hosts are checked by their plain fields, as reading the others would ask for their facts. */
function check(
  value: Value,
  declaration: Node,
  compilation: Compilation,
): { value: Value; violations: readonly string[] } {
  let holdsHosts = false;
  const settled = (part: Value): Value => {
    holdsHosts ||= part instanceof HostMap;
    if (part instanceof HostMap) return part.plain;
    if (isList(part)) return part.map(settled);
    return isMap(part) ? new Map([...part].map(([key, item]) => [key, settled(item)])) : part;
  };
  const plain = settled(value);
  if (isTrue(child(declaration, 'secret'))) markSecret(plain, compilation);
  const checked = checkParam(declaration, plain);
  return holdsHosts ? { ...checked, value } : checked;
}
