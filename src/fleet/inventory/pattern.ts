import { specError } from '../../model/problem.ts';
import { patternTerms } from './pattern-terms.ts';

/** What a pattern is matched against. `groups` has `all`. */
export interface HostNames {
  readonly hosts: ReadonlyMap<string, unknown>;
  readonly groups: ReadonlyMap<string, readonly string[]>;
}

/** As in Ansible, whatever their order: the plain terms are joined, then `&` terms narrow and `!` terms remove. */
export function matchPattern(pattern: string, names: HostNames): string[] {
  const terms = patternTerms(pattern);
  const plain = terms.filter((term) => !/^[!&]/.test(term));
  let hosts = [...new Set((plain.length > 0 ? plain : ['all']).flatMap((term) => matchTerm(term, names) ?? []))];
  for (const term of terms.filter((term) => /^[!&]/.test(term))) {
    const named = new Set(matchTerm(term.slice(1), names));
    hosts = hosts.filter((host) => named.has(host) === term.startsWith('&'));
  }
  return hosts;
}

/** A group that exists but is empty counts as matched. */
export function unmatchedTerms(pattern: string, names: HostNames): string[] {
  return patternTerms(pattern).filter((term) => matchTerm(term.replace(/^[!&]/, ''), names) === undefined);
}

function matchTerm(term: string, names: HostNames): readonly string[] | undefined {
  if (names.hosts.has(term)) return [term];
  const subscript = term.startsWith('~') ? null : /^(.+)\[(?:(-?\d+)|(\d*)[:-](\d*))\]$/.exec(term);
  if (!subscript) return matchName(term, names);
  const [, name = '', index, from, to] = subscript;
  const hosts = matchName(name, names);
  // Both ends are included.
  if (index === undefined) return hosts?.slice(Number(from), to ? Number(to) + 1 : undefined);
  const host = hosts?.at(Number(index));
  return host === undefined ? undefined : [host];
}

function matchName(name: string, { hosts, groups }: HostNames): readonly string[] | undefined {
  if (!/^~|[*?[]/.test(name)) return groups.get(name) ?? (hosts.has(name) ? [name] : undefined);
  const expression = compile(name);
  const matchedGroups = [...groups].filter(([group]) => expression.test(group));
  const matchedHosts = [...hosts.keys()].filter((host) => expression.test(host));
  if (matchedGroups.length + matchedHosts.length === 0) return undefined;
  return [...new Set([...matchedGroups.flatMap(([, inGroup]) => inGroup), ...matchedHosts])];
}

/** A regular expression is anchored at its start only, and a glob at both ends. */
function compile(name: string): RegExp {
  try {
    if (name.startsWith('~(?i)')) return new RegExp(`^(?:${name.slice(5)})`, 'i');
    return new RegExp(name.startsWith('~') ? `^(?:${name.slice(1)})` : `^${globSource(name)}$`);
  } catch (error) {
    throw specError(
      'host-pattern',
      `"${name}" is not a valid host pattern: ${(error as Error).message.replace(/.*: /, '')}`,
    );
  }
}

function globSource(glob: string): string {
  return glob.replace(/\*+|\[(!?)([^\]]+)\]|\W/g, (found, negation?: string, set?: string) => {
    if (set !== undefined) return `[${negation ? '^' : ''}${set.replace(/[\\^[]/g, '\\$&')}]`;
    return found.startsWith('*') ? '.*' : found === '?' ? '.' : `\\${found}`;
  });
}
