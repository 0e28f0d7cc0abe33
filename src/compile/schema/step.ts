import { builtInKinds } from '../../kinds/index.ts';
import type { Kind } from '../../kinds/fields/kind.ts';
import { child, nodeValue, stringOf } from '../../spec/node-value.ts';
import type { MapNode, Node } from '../../spec/node.ts';
import type { Place, Problem } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { scalarText } from '../../spec/value.ts';
import { quoted } from '../../spec/yaml/syntax-error.ts';
import { checkNode, keyPlace, schemaProblem } from './check-node.ts';
import { fieldSynonyms, kindHints, stepHints } from './ansible-hints.ts';
import { stepOptionNames } from './keys.ts';
import { fieldsSchema } from './kind-schema.ts';
import { levelSchemas } from './levels.ts';
import { reservedKinds } from './first-release.ts';
import { kindKeys } from './step-keys.ts';

export interface KnownKinds {
  readonly kinds: ReadonlyMap<string, Kind>;
  /** Those that the file defines or gets from its user. They win over `kinds`. */
  readonly ownNames: readonly string[];
}

/** Picks the kind here: left to a schema's `oneOf`, one typo would give an error for every kind. */
export function validateAnyStep(step: Node, { kinds, ownNames }: KnownKinds): Problem[] {
  if (step.type === 'scalar')
    return step.value === null || step.value === '' ? [schemaProblem('this step is empty', step.place)] : [];
  if (step.type === 'list')
    return [schemaProblem('a step must be a command or a map, not a list', step.place, asCommand(step.place))];
  const isKind = (key: string): boolean => kinds.has(key) || ownNames.includes(key);
  const keys = kindKeys([...step.entries.keys()], isKind);
  const name = keys.find(isKind) ?? keys.find((key) => !stepHints.has(key));
  if (name === undefined) {
    return [
      schemaProblem(
        'this step has no kind',
        step.place,
        'Add one, such as "shell" or "file". Options share the dash of their kind.',
      ),
    ];
  }
  const kind = ownNames.includes(name) && !reservedKinds.has(name) ? undefined : kinds.get(name);
  const names = [...kinds.keys(), ...ownNames];
  const problems = [...optionProblems(step, name, kind, names), ...(kind ? fieldProblems(step, kind) : [])];
  const surelyUnknown = !names.includes(name) && (keys.length > 1 || !/^[A-Za-z][\w-]*$/.test(name));
  return surelyUnknown ? [unknownKind(name, keyPlace(step, name), names), ...problems] : problems;
}

/** The options and fields of a step whose kind is settled. */
export function validateStep(step: Node, kind: Kind): Problem[] {
  if (step.type !== 'map') return [];
  return [...optionProblems(step, kind.name, kind, [...builtInKinds.keys()]), ...fieldProblems(step, kind)];
}

export function unknownKind(name: string, place: Place, known: Iterable<string>): Problem {
  if (/\s/.test(name)) {
    return schemaProblem(
      'YAML takes the ":" in this command for the end of a key',
      place,
      asCommand(place),
      'colon-in-text',
    );
  }
  const short = name.replace(/^(ansible|community)\.\w+\./, '');
  const suggestion = kindHints.get(short) ?? didYouMean(short, known);
  return schemaProblem(`there is no kind of step "${name}"`, place, suggestion, 'unknown-kind');
}

function asCommand({ excerpt, column }: Place): string {
  if (excerpt === undefined || excerpt.length > 500) return 'If it is a command, put all of it in quotes.';
  return `If it is a command, quote it: - ${quoted(excerpt.slice(column - 1).trim())}`;
}

function optionProblems(step: MapNode, name: string, kind: Kind | undefined, kindNames: readonly string[]): Problem[] {
  const options = { ...step, entries: new Map([...step.entries].filter(([key]) => key !== name)) };
  const problems = checkNode(options, levelSchemas.step, { label: 'a step', schemaName: 'step' });
  for (const [key, { keyPlace: place }] of step.entries) {
    if (key === name || stepOptionNames.includes(key)) continue;
    const indent =
      kind && Object.hasOwn(kind.fields, key) ? `It is a field of "${name}": indent it under that.` : undefined;
    if (kindNames.includes(key) && !indent) {
      const suggestion =
        key === 'user' ? 'To run a step under an account, write "as".' : `Start a new step with "- ${key}:".`;
      problems.push(schemaProblem(`a step has one kind, but this has "${name}" and "${key}"`, place, suggestion));
    } else {
      const suggestion = indent ?? stepHints.get(key) ?? didYouMean(key, stepOptionNames);
      problems.push(schemaProblem(`a step has no option "${key}"`, place, suggestion, 'unknown-key'));
    }
  }
  if (step.entries.has('each_as') && !step.entries.has('for_each')) {
    problems.push(schemaProblem('"each_as" goes only with "for_each"', keyPlace(step, 'each_as')));
  }
  return problems;
}

function fieldProblems(step: MapNode, kind: Kind): Problem[] {
  const body = child(step, kind.name) ?? step;
  const label = `"${kind.name}"`;
  const fields = fieldsNode(body, kind);
  if (!fields) {
    const example = Object.keys(kind.fields)
      .slice(0, 2)
      .map((name) => `${name}: ...`)
      .join(', ');
    const given = body.type === 'list' ? 'a list' : 'text';
    return [
      schemaProblem(`${label} takes a map of fields, not ${given}`, body.place, `Write ${kind.name}: { ${example} }`),
    ];
  }
  const pair = /^(\w+)=\S+ +(\w+)=/.exec(stringOf(body) ?? '');
  if (pair?.slice(1).every((name) => Object.hasOwn(kind.fields, name))) {
    return [
      schemaProblem(
        `${label} takes a map, not key=value words`,
        body.place,
        `Write ${kind.name}: { ${pair[1]}: ..., ${pair[2]}: ... }`,
      ),
    ];
  }
  const schemaName = builtInKinds.get(kind.name) === kind ? `kind:${kind.name}` : undefined;
  const problems = checkNode(fields, fieldsSchema(kind), {
    label,
    schemaName,
    advise: (key) => fieldAdvice(key, kind),
  });
  // A field that was indented too little has been reported as that.
  const misplaced = [...step.entries.keys()].filter((key) => key !== kind.name && !stepOptionNames.includes(key));
  const state = scalarText(nodeValue(child(fields, 'state') ?? fields));
  return problems
    .filter(({ message }) => !misplaced.some((key) => message === `${label} needs "${key}"`))
    .map((problem) =>
      problem.place === child(fields, 'state')?.place
        ? { ...problem, suggestion: STATE_HINTS.get(state ?? '') ?? problem.suggestion }
        : problem,
    );
}

const STATE_HINTS: ReadonlyMap<string, string> = new Map([
  ['directory', 'Write a "directory" step.'],
  ['link', 'Write a "link" step.'],
  ['latest', 'Install it, and add an "upgrade" step with "packages".'],
  ['touch', 'Leave "state" out: a "file" with no content only has to exist.'],
  ['started', 'Write "running".'],
  ['restarted', 'Write a "restart" step.'],
  ['reloaded', 'Write a "reload" step.'],
]);

/** The fields of a step as a map, also where they are written in short or left out. */
export function fieldsNode(body: Node, kind: Kind): MapNode | undefined {
  if (body.type === 'map') return body;
  const { place } = body;
  if (body.type === 'scalar' && body.value === null) return { type: 'map', entries: new Map(), place };
  if (kind.shorthand === undefined) return undefined;
  return { type: 'map', entries: new Map([[kind.shorthand, { keyPlace: place, node: body }]]), place };
}

function fieldAdvice(key: string, kind: Kind): string | undefined {
  const synonym = fieldSynonyms.get(key)?.find((name) => Object.hasOwn(kind.fields, name));
  if (synonym) return `Write "${synonym}".`;
  if (stepOptionNames.includes(key)) return `It is an option of the step: write it beside "${kind.name}", not inside.`;
  return key === 'update_cache' ? 'Package lists are refreshed when that is needed.' : stepHints.get(key);
}
