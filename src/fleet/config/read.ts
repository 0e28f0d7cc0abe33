import { specError, SpecError } from '../../model/problem.ts';
import { Problems } from '../../model/problems.ts';
import { readText } from '../../spec/decode.ts';
import type { Node } from '../../spec/node.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { scalarText } from '../../spec/value.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';

/** What urk.config.yml holds. */
export interface Config {
  readonly project?: string;
}

/** Each key's reader throws a `SpecError` for a wrong value. */
const readers: { readonly [Key in keyof Config]-?: (node: Node) => Config[Key] } = { project: projectName };

const LONGEST_PROJECT = 100;

/** Throws a `SpecError` with every problem that it finds. */
export function readConfig(file: string): Config {
  const { root, warnings } = parseYaml(readText(file), file);
  // What YAML may have misread would name another project, and a run cannot be taken back.
  if (warnings.length > 0) throw new SpecError(warnings.map((warning) => ({ ...warning, severity: 'error' })));
  if (!root || (root.type === 'scalar' && root.value === null)) return {};
  if (root.type !== 'map') throw specError('config', 'the config must be a map', root.place, 'Write "project: NAME".');
  const known = new Map(Object.entries(readers));
  const problems = new Problems();
  const entries = [...root.entries].map(([key, { keyPlace, node }]) => {
    const read = known.get(key);
    const suggestion = didYouMean(key, known.keys()) ?? `It takes ${[...known.keys()].join(', ')}.`;
    if (!read) problems.error('unknown-key', `the config has no key "${key}"`, keyPlace, suggestion);
    return [key, read && problems.attempt(() => read(node))] as const;
  });
  problems.throwErrors();
  return Object.fromEntries(entries);
}

/** No space at its ends and nothing invisible, as two names that look alike would be two projects. */
function projectName(node: Node): string {
  const name = node.type === 'scalar' && node.tag === undefined ? scalarText(node.value) : undefined;
  if (name && name.length <= LONGEST_PROJECT && /^(?! )[\p{L}\p{M}\p{N} _.@+:/-]+(?<! )$/u.test(name)) {
    return name.normalize();
  }
  const rule = `Use at most ${LONGEST_PROJECT} letters, digits, inner spaces and _.@+:/- signs. It is not rendered.`;
  throw specError('bad-value', '"project" must be a name, such as shop-servers', node.place, rule);
}
