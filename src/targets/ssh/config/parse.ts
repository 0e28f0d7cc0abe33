import { readdirSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { specError, type Place } from '../../../model/problem.ts';
import { messageOf } from '../basics/errors.ts';
import { matchesWildcard } from '../basics/patterns.ts';
import { readSshFile } from '../basics/text-file.ts';
import { formerNames, keywords } from './keywords.ts';
import { expandHome } from './tokens.ts';

const includeDepthAtMost = 16;
const takesRestOfLine = new Set(['proxycommand', 'knownhostscommand', 'localcommand', 'remotecommand']);

export interface Directive {
  /** In lower case. */
  readonly keyword: string;
  readonly args: readonly string[];
  /** Its excerpt is the whole line. */
  readonly place: Place;
  /** The files of an `Include`. */
  readonly included?: readonly (readonly Directive[])[];
}

/** Reads an ssh_config file with all that it includes. Relative includes are looked for in `directory`. */
export function parseConfig(file: string, directory: string, includedAt: readonly Place[] = []): Directive[] {
  if (includedAt.length > includeDepthAtMost) {
    throw specError('ssh-config', 'Include is nested too deeply: does a file include itself?', includedAt.at(-1));
  }
  return readConfig(file, includedAt.at(-1))
    .split('\n')
    .flatMap((excerpt, index) => {
      const directive = parseLine(excerpt, { file, line: index + 1, column: excerpt.search(/\S/) + 1, excerpt });
      if (directive?.keyword !== 'include') return directive ?? [];
      const paths = directive.args.map(expandHome).map((path) => (isAbsolute(path) ? path : join(directory, path)));
      const files = paths.flatMap(expandGlob).map((path) => refuseIfShared(path, directive.place));
      const included = files.map((path) => parseConfig(path, directory, [...includedAt, directive.place]));
      return { ...directive, included };
    });
}

/** A config can name commands to run, so OpenSSH refuses one that others could have written. */
export function refuseIfShared(file: string, place?: Place): string {
  const { uid, mode } = statSync(file);
  if ((uid === 0 || uid === process.getuid?.()) && (mode & 0o002) === 0) return file;
  throw specError('ssh-config', `other users can change ${file}`, place, 'Make it your own, with mode 600.');
}

function readConfig(file: string, place?: Place): string {
  try {
    return readSshFile(file);
  } catch (error) {
    throw specError('ssh-config', `cannot read the ssh config ${file}: ${messageOf(error)}`, place);
  }
}

export function parseLine(line: string, place: Place): Directive | undefined {
  const [, written = '', rest = ''] = /^([^\s=]*)\s*=?\s*(.*)$/s.exec(line.trim()) ?? [];
  if (line.trim() === '' || written.startsWith('#')) return undefined;
  const keyword = formerNames.get(written.toLowerCase()) ?? written.toLowerCase();
  const args = takesRestOfLine.has(keyword) && rest ? [rest] : splitArguments(rest, place);
  if (args.length === 0) throw specError('ssh-config', `${written} needs a value`, place);
  const rule = keywords.get(keyword);
  if (rule && (args.length > 1 || !rule[1](args[0] ?? ''))) {
    throw specError('ssh-config', `${written} takes ${rule[0]}`, place);
  }
  return { keyword, args, place };
}

export function splitArguments(text: string, place: Place): string[] {
  const args: string[] = [];
  let word: string | undefined;
  let quote = '';
  for (let at = 0; at < text.length; at++) {
    const [character, next] = [text.charAt(at), text.charAt(at + 1)];
    if (word === undefined && character === '#') break;
    if (!quote && /\s/.test(character)) {
      if (word !== undefined) args.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (character === '\\' && (/['"\\]/.test(next) || (!quote && next === ' '))) word += text.charAt(++at);
    else if (character === quote) quote = '';
    else if (!quote && /['"]/.test(character)) quote = character;
    else word += character;
  }
  if (quote) throw specError('ssh-config', `the quote ${quote} is not closed`, place);
  return word === undefined ? args : [...args, word];
}

function expandGlob(pattern: string): string[] {
  let paths = ['/'];
  for (const part of pattern.split('/')) {
    paths = paths.flatMap((parent) =>
      (/[*?]/.test(part) ? matchesIn(parent, part) : [part]).map((name) => join(parent, name)),
    );
  }
  return paths.filter((path) => attempt(() => statSync(path).isFile()));
}

function matchesIn(directory: string, pattern: string): string[] {
  const visible = (name: string): boolean => !name.startsWith('.') || pattern.startsWith('.');
  return (attempt(() => readdirSync(directory)) ?? [])
    .filter((name) => visible(name) && matchesWildcard(name, pattern))
    .sort();
}

function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
