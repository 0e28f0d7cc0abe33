import { statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText, readBytes } from '../spec/decode.ts';
import type { Node } from '../spec/node.ts';
import { SpecError } from '../model/problem.ts';
import { didYouMean } from '../spec/suggest.ts';
import { parseYaml } from '../spec/yaml/parse.ts';
import { playbookKeys } from '../compile/schema/keys.ts';

const EXTENSION = /\.(ya?ml|json)$/i;
/** Folders of values, and the files of other tools that also have `tasks`. */
const FOREIGN = /(^|\/)((group|host)_vars\/|(Taskfile[^/]*|deno\.json|turbo\.json)$)/i;
const SPEC_KEYS = ['tasks', 'plays', 'kinds'];
const LOOKS_LIKE_A_SPEC = /^(\s*|\{.*)["']?(tasks|plays|kinds)["']?\s*:|^(hosts|params)\s*:/m;

/** The files that a path given to lint stands for. A file that is named is always taken. */
export async function findSpecs(path: string): Promise<string[]> {
  const type = pathType(path);
  if (type === 'file' || (type === undefined && !/[*?[{]/.test(path))) return [path];
  const { glob } = await import('tinyglobby');
  const options = { ignore: ['**/node_modules/**'], caseSensitiveMatch: type !== 'folder' };
  const found =
    type === 'folder'
      ? (await glob('**/*.{yml,yaml,json}', { ...options, cwd: path })).map((file) => join(path, file))
      : await glob(path, { ...options, absolute: path.startsWith('/') });
  return found.filter((file) => EXTENSION.test(file) && !FOREIGN.test(file) && mayBeSpec(file)).toSorted();
}

function pathType(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** False only for what is plainly something else, such as an inventory, a values file or a workflow. */
function mayBeSpec(file: string): boolean {
  let bytes: Buffer | undefined;
  try {
    bytes = readBytes(file);
    const { root } = parseYaml(decodeText(bytes, file), file);
    if (root?.type !== 'map') return false;
    const keys = [...root.entries.keys()];
    if (keys.some((key) => SPEC_KEYS.includes(key.toLowerCase()))) return true;
    const isMisspelt = (key: string): boolean => didYouMean(key, SPEC_KEYS) !== undefined;
    const startsAsSpec = keys.includes('hosts') || keys.includes('params');
    if (startsAsSpec && (keys.some(isMisspelt) || keys.every((key) => playbookKeys.includes(key) || key === 'steps')))
      return true;
    if (startsAsSpec) return /^\s+tasks:/m.test(bytes.toString());
    return [...root.entries].some(([key, { node }]) => isMisspelt(key) && holdsLists(node));
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    if (!bytes) return error.problems[0]?.rule !== 'limit';
    const text = bytes.toString('latin1').replace(/^[\x80-\xFF]+|\0/g, '');
    const isList = /^(?!---)[^\s#]/m.exec(text)?.[0] === '-';
    return !isList && LOOKS_LIKE_A_SPEC.test(text);
  }
}

function holdsLists(node: Node): boolean {
  return node.type === 'map' && [...node.entries.values()].some((entry) => entry.node.type === 'list');
}
