import { specError } from '../../../model/problem.ts';
import { matchesPatterns, matchesWildcard } from '../basics/patterns.ts';
import { keywords, plainChoice } from './keywords.ts';
import type { Directive } from './parse.ts';
import { expandTokens, localUser } from './tokens.ts';

/** Values by lower-case keyword. */
export type SshOptions = ReadonlyMap<string, readonly string[]>;

interface Pass {
  readonly alias: string;
  /** What `Host` lines are matched against. */
  readonly host: string;
  readonly final: boolean;
  readonly options: Map<string, readonly string[]>;
}

const criteriaWithValue = new Set(['host', 'originalhost', 'user', 'localuser']);

/** The options for one host. As in OpenSSH the first value wins, so `given` wins over the files. */
export function evaluateConfig(files: readonly (readonly Directive[])[], alias: string, given: SshOptions): SshOptions {
  const options = new Map(given);
  for (const file of files) applyFile(file, { alias, host: alias, final: false, options });
  const named = hostName(alias, options);
  const host = named.includes(':') || named.includes('%') ? named : named.toLowerCase();
  options.set('hostname', [host]);
  if (wantsFinalPass(files)) for (const file of files) applyFile(file, { alias, host, final: true, options });
  return options;
}

/** The first line whose meaning only OpenSSH itself can tell. */
export function beyondEvaluation(files: readonly (readonly Directive[])[]): Directive | undefined {
  return allDirectives(files).find(({ keyword, args }) => {
    if (keyword === 'match') return criteria(args) === undefined;
    if (keyword === 'include') return args.some(isOpaquePath);
    if (keyword === 'canonicalizehostname') return plainChoice(args[0] ?? '') !== 'no';
    return !keywords.has(keyword);
  });
}

/** Whether any line, for whichever host, may set the option. */
export function maySet(files: readonly (readonly Directive[])[], option: string): boolean {
  return allDirectives(files).some(
    ({ keyword, args }) => keyword === option || (keyword === 'include' && args.some(isOpaquePath)),
  );
}

function isOpaquePath(path: string): boolean {
  return /[[%$]|^~[^/]/.test(path);
}

function allDirectives(files: readonly (readonly Directive[])[]): Directive[] {
  return files.flat().flatMap((directive) => [directive, ...allDirectives(directive.included ?? [])]);
}

function wantsFinalPass(files: readonly (readonly Directive[])[]): boolean {
  const asks = ({ keyword, args, included }: Directive): boolean =>
    included ? wantsFinalPass(included) : keyword === 'match' && !!criteria(args)?.some(({ name }) => name === 'final');
  return files.some((file) => file.some(asks));
}

function applyFile(directives: readonly Directive[], pass: Pass): void {
  let active = true;
  for (const directive of directives) {
    if (directive.keyword === 'host') active = matchesPatterns(pass.host, directive.args);
    else if (directive.keyword === 'match') active = matches(directive, pass);
    else if (active && directive.included) for (const file of directive.included) applyFile(file, pass);
    else if (active) setOption(directive, pass.options);
  }
}

function setOption({ keyword, args }: Directive, options: Pass['options']): void {
  const earlier = options.get(keyword) ?? [];
  if (keyword === 'identityfile' || keyword === 'certificatefile') {
    options.set(keyword, [...new Set([...earlier, ...args])]);
  } else if (keyword === 'sendenv') {
    const add = (names: readonly string[], name: string): string[] =>
      name.startsWith('-') ? names.filter((other) => !matchesWildcard(other, name.slice(1))) : [...names, name];
    options.set(keyword, args.reduce(add, earlier));
  } else if (keyword === 'proxyjump' || keyword === 'proxycommand') {
    if (!options.has('proxyjump') && !options.has('proxycommand')) options.set(keyword, args);
  } else if (earlier.length === 0) options.set(keyword, args);
}

function matches({ args, place }: Directive, { alias, host, final, options }: Pass): boolean {
  const subjects: Record<string, string> = {
    host: (final ? host : hostName(alias, options)).toLowerCase(),
    originalhost: alias.toLowerCase(),
    user: options.get('user')?.[0] ?? localUser(),
    localuser: localUser(),
  };
  return (criteria(args) ?? []).every(({ name, negated, value }) => {
    if (!criteriaWithValue.has(name)) return (name === 'all' || final) !== negated;
    if (!value) throw specError('ssh-config', `Match ${name} needs a value`, place);
    const patterns = (name.endsWith('host') ? value.toLowerCase() : value).split(',');
    return matchesPatterns(subjects[name] ?? '', patterns) !== negated;
  });
}

/** Undefined if one of them is `exec`, or any other that is not evaluated here. */
function criteria(args: readonly string[]): { name: string; negated: boolean; value?: string }[] | undefined {
  const found = [];
  for (let at = 0; at < args.length; at++) {
    const word = (args[at] ?? '').toLowerCase();
    const name = word.replace(/^!/, '');
    if (!criteriaWithValue.has(name) && !['all', 'final', 'canonical'].includes(name)) return undefined;
    found.push({ name, negated: name !== word, value: criteriaWithValue.has(name) ? args[++at] : undefined });
  }
  return found;
}

function hostName(alias: string, options: SshOptions): string {
  const written = options.get('hostname')?.[0];
  return written === undefined ? alias : expandTokens(written, { h: alias });
}
