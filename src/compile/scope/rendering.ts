import {
  JinjaError,
  surroundedBy,
  watchedBy,
  type Reference,
  type LookUp,
  type Surroundings,
} from '../../render/index.ts';
import { SpecError, specError } from '../../model/problem.ts';
import { isMap, LazyMap, type Value } from '../../spec/value.ts';
import { writtenText } from '../load/nodes.ts';
import { placeIn, referencesOf, type JinjaText } from '../load/jinja-texts.ts';
import { hideDerived } from './redact.ts';
import type { Scope } from './scope.ts';
import { warnIfInInventory } from './habits.ts';

const NO_VALUE = 'A parameter that is not given, or the result of a skipped step, needs "default" or "is defined".';

/** Runs the renderer over one text: gives its errors a place, and when it stops early finds out what else it needs. */
export function rendering<T>(
  text: JinjaText,
  scope: Scope,
  surroundings: Surroundings,
  render: (lookUp: LookUp) => T,
): T {
  const { compilation } = scope;
  const source = writtenText(text.node) ?? '';
  const lookUp: LookUp = (name) => {
    const binding = scope.find(name);
    if (!binding && !scope.meaning) warnIfInInventory(name, scope, text.node.place);
    return binding?.read();
  };
  const outcome = compilation.tracer.capture(() => {
    try {
      return surroundedBy(surroundings, () => watchedBy(compilation.madeFromSecrets, () => render(lookUp)));
    } catch (error) {
      if (error instanceof JinjaError) throw located(error, text, scope);
      if (!(error instanceof SpecError)) throw error;
      throw new SpecError(error.problems.map((problem) => ({ ...problem, place: problem.place ?? text.node.place })));
    }
  });
  if (outcome.state === 'unknown') {
    compilation.mentionsFacts ||=
      /(\.\s*|['"])facts\b/.test(source) ||
      (source.includes('hostvars') && /[.'"]ansible_(?!host\b|managed)/.test(source));
    const rest = compilation.tracer.capture(() => {
      for (const reference of referencesOf(text, compilation.sources))
        if (!reference.isLookup) compilation.tracer.explore(() => follow(reference, scope));
    });
    for (const group of [...outcome.trace.groups, ...rest.trace.groups]) compilation.unfinishedGroups.add(group);
  }
  return compilation.tracer.replay(outcome);
}

function located(error: JinjaError, text: JinjaText, scope: Scope): SpecError {
  const { compilation } = scope;
  const place = placeIn(text, error, compilation.sources);
  const declared = error.undefinedName !== undefined && scope.find(error.undefinedName) !== undefined;
  const suggestion = declared ? NO_VALUE : error.suggestion;
  const written = `${writtenText(text.node)} ${place.excerpt} ${NO_VALUE}`;
  const safe = (words: string): string => (compilation.tracer.current.secret ? hideDerived(words, written) : words);
  return specError(error.rule, safe(error.message), place, suggestion && safe(suggestion));
}

function follow({ name, path }: Reference, scope: Scope): void {
  let value = scope.find(name)?.read();
  for (const key of path) {
    if (!isMap(value) || !value.has(key)) break;
    value = value.get(key);
  }
  if (name === 'outputs' || name === 'groups') readAll(value, scope);
}

/** Where the rest of a path is computed, it may lead anywhere. */
function readAll(value: Value | undefined, scope: Scope): void {
  if (!(value instanceof LazyMap)) return;
  for (const key of value.keys()) scope.compilation.tracer.explore(() => readAll(value.get(key), scope));
}
