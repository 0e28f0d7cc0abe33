import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { specError, type Place } from '../../model/problem.ts';
import { encryptionOf } from '../../spec/encrypted/content.ts';
import { isList, isMap, scalarText, toJson, type Value, type ValueMap } from '../../spec/value.ts';
import { NOT_KNOWN } from './not-known.ts';
import { innerScope, type Scope } from './scope.ts';

/** One call of a lookup. */
export interface LookupCall {
  readonly terms: readonly Value[];
  readonly options: ValueMap;
  readonly scope: Scope;
  readonly place: Place;
  readonly renderFile: (file: string, namedAt: Place, scope: Scope) => string;
}

const LOWER = 'abcdefghijklmnopqrstuvwxyz';
const CHARACTERS = new Map([
  ['ascii_lowercase', LOWER],
  ['ascii_uppercase', LOWER.toUpperCase()],
  ['ascii_letters', LOWER + LOWER.toUpperCase()],
  ['digits', '0123456789'],
  ['hexdigits', '0123456789abcdefABCDEF'],
  ['punctuation', '!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~'],
]);

/** Each with the options that it takes. None runs a program. */
const lookups = new Map<string, readonly [options: string, run: (term: Value, call: LookupCall) => Value | undefined]>([
  ['env', ['default', environment]],
  ['vars', ['default', variable]],
  ['file', ['lstrip rstrip', fileText]],
  ['template', ['template_vars convert_data', template]],
  ['password', ['length chars', password]],
]);

/** Undefined if there is no such lookup. */
export function runLookup(name: string, call: LookupCall): readonly Value[] | undefined {
  try {
    return resultsOf(name, call);
  } catch (error) {
    const { syscall, code, path } = error as NodeJS.ErrnoException;
    throw syscall === undefined ? error : specError('missing-file', `the lookup cannot read ${path} (${code})`);
  }
}

function resultsOf(name: string, call: LookupCall): readonly Value[] | undefined {
  if (name === 'first_found') return firstFound(call);
  if (name === 'fileglob') return call.terms.flat().flatMap((term) => fileglob(textOf(term), call));
  const [options, run] = lookups.get(name) ?? [];
  if (!run) return undefined;
  const other = [...call.options.keys()].find((key) => !options?.split(' ').includes(key));
  if (other !== undefined) refuse(`the lookup "${name}" has no option "${other}" in urk`);
  return call.terms.map((term) => run(term, call) ?? null);
}

function environment(term: Value, { options, scope }: LookupCall): Value {
  if (isLint(scope)) throw NOT_KNOWN;
  const name = textOf(term);
  return (Object.hasOwn(process.env, name) ? process.env[name] : options.get('default')) ?? '';
}

function variable(term: Value, { options, scope }: LookupCall): Value | undefined {
  const value = scope.find(textOf(term))?.read();
  if (value !== undefined || options.has('default')) return value === undefined ? options.get('default') : value;
  throw specError('undefined-name', `"${textOf(term)}" is undefined`);
}

function fileText(term: Value, call: LookupCall): Value {
  const { options, scope, place } = call;
  const { context, sources, tracer } = scope.compilation;
  const file = needFile(term, 'files', call);
  let text: string;
  if (statSync(file).isFile() && encryptionOf(readFileSync(file)) === 'vault') {
    if (!context.openVault) throw NOT_KNOWN;
    text = context.openVault(resolve(file), place).toString();
    context.secrets.add(text.trim());
    tracer.current.secret = true;
  } else text = sources.data(file, place);
  const strips = (side: string, usual: boolean): boolean => Boolean(toJson(options.get(side) ?? usual));
  if (strips('lstrip', false)) text = text.trimStart();
  return strips('rstrip', true) ? text.trimEnd() : text;
}

function template(term: Value, call: LookupCall): Value {
  const { options, scope, place, renderFile } = call;
  const given = options.get('template_vars');
  const { tracer } = scope.compilation;
  // They may be made from whatever the caller has read, such as a secret.
  const trace = { ...tracer.current };
  const reading = (value: Value) => (): Value => {
    tracer.merge(trace);
    return value;
  };
  const inner = innerScope(scope, () =>
    [...(isMap(given) ? given : [])].map(([name, value]) => [name, { read: reading(value) }]),
  );
  const file = needFile(term, 'templates', call);
  return tracer.within({ name: file }, place, () => renderFile(file, place, inner));
}

function password(term: Value, { options, scope }: LookupCall): Value {
  const { context, tracer } = scope.compilation;
  if (!context.passwords) throw NOT_KNOWN;
  const [path = '', ...words] = textOf(term)
    .trim()
    .split(/\s+(?=\w+=)/);
  const settings = new Map(words.map((word): [string, Value] => [word.replace(/=.*/s, ''), word.replace(/^\w+=/, '')]));
  for (const [key, value] of options) settings.set(key, value);
  const other = [...settings.keys()].find((key) => key !== 'length' && key !== 'chars');
  if (other !== undefined)
    refuse(`the lookup "password" has no option "${other}" in urk`, 'For a hash, use password_hash.');
  const length = Number(textOf(settings.get('length') ?? 20));
  if (!Number.isInteger(length) || length < 1 || length > 4096) refuse("a password's length is from 1 to 4096");
  const chars = settings.get('chars') ?? ['ascii_letters', 'digits', '.,:-_'];
  const sets = isList(chars)
    ? chars.map(textOf)
    : [...textOf(chars).split(','), textOf(chars).includes(',,') ? ',' : ''];
  const characters = sets.map((set) => CHARACTERS.get(set) ?? set).join('') || refuse('"chars" is empty');
  const file = path === '/dev/null' ? undefined : resolve(scope.meaning?.folders.at(-1) ?? '', expanded(path));
  const text = context.passwords.passwordIn(file, characters, length);
  context.secrets.add(text);
  tracer.current.secret = true;
  return text;
}

function firstFound(call: LookupCall): Value[] {
  const listed = (value: Value | undefined): string[] =>
    [value ?? []].flat(2).flatMap((item) => textOf(item).split(/[,;]/));
  const terms = call.terms.flat();
  const searches =
    terms.length === 0
      ? [call.options]
      : terms.map((term) => (isMap(term) ? term : new Map(call.options).set('files', term)));
  for (const search of searches) {
    const [files, paths] = [listed(search.get('files')), listed(search.get('paths'))];
    for (const name of paths.length > 0 ? paths.flatMap((path) => files.map((file) => join(path, file))) : files) {
      const found = findFile(name, 'files', call);
      if (found !== undefined) return [resolve(found)];
    }
  }
  if ([call.options, ...searches].some((search) => toJson(search.get('skip') ?? false))) return [];
  throw specError('missing-file', 'first_found found none of its files');
}

/** Sorted, where Ansible leaves the order to the file system. */
function fileglob(pattern: string, call: LookupCall): string[] {
  if (/[*?[]/.test(dirname(pattern))) refuse('fileglob takes a pattern only in the last part of a path');
  const source = basename(pattern).replace(/\[!?[^\]]+\]|[^\w]/g, (part) =>
    part === '*' ? '.*' : part === '?' ? '.' : part.length > 1 ? part.replace('[!', '[^') : `\\${part}`,
  );
  const matcher = new RegExp(`^${basename(pattern).startsWith('.') ? '' : '(?!\\.)'}${source}$`);
  const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  for (const folder of candidates(dirname(pattern), 'files', call)) {
    if (!mayRead(folder, call.scope) || !statSync(folder).isDirectory()) continue;
    const found = readdirSync(folder)
      .flatMap((name) => (matcher.test(name) ? resolve(folder, name) : []))
      .filter(isFile);
    if (found.length > 0) return found.sort();
  }
  return [];
}

function needFile(term: Value, subfolder: string, call: LookupCall): string {
  const found = findFile(textOf(term), subfolder, call);
  if (found !== undefined) return found;
  throw specError(
    'missing-file',
    `the lookup found no file ${textOf(term)}`,
    undefined,
    `It looks in ${subfolder}/, and beside the file.`,
  );
}

function findFile(name: string, subfolder: string, call: LookupCall): string | undefined {
  return candidates(name, subfolder, call).find((path) => mayRead(path, call.scope));
}

function candidates(name: string, subfolder: string, { scope }: LookupCall): string[] {
  const path = expanded(name);
  if (isAbsolute(path)) return [path];
  return (scope.meaning?.folders ?? []).flatMap((folder) => [join(folder, subfolder, path), join(folder, path)]);
}

/** Whether it exists. Lint leaves unknown what lies outside the playbook's folder, also through a link. */
function mayRead(path: string, scope: Scope): boolean {
  if (!isLint(scope)) return existsSync(path);
  const project = scope.meaning?.folders.at(-1) ?? '';
  const isInside = (locate: (path: string) => string): boolean =>
    (locate(path) + sep).startsWith(locate(project) + sep);
  if (!isInside(resolve) || (existsSync(path) && !isInside(realpathSync))) throw NOT_KNOWN;
  return existsSync(path);
}

const isLint = ({ compilation }: Scope): boolean => compilation.context.passwords === undefined;
const expanded = (path: string): string => path.replace(/^~(?=\/|$)/, () => homedir());
const textOf = (value: Value): string => scalarText(value) ?? refuse('a lookup needs text here');

function refuse(message: string, suggestion?: string): never {
  throw specError('template-error', message, undefined, suggestion);
}
