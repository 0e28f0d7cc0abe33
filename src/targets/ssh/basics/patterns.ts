/** OpenSSH's pattern lists: some pattern must match, and none that starts with `!`. */
export function matchesPatterns(name: string, patterns: readonly string[]): boolean {
  let matched = false;
  for (const pattern of patterns) {
    if (!pattern.startsWith('!')) matched ||= matchesWildcard(name, pattern);
    else if (matchesWildcard(name, pattern.slice(1))) return false;
  }
  return matched;
}

/** Only `*` and `?` are special. Not a regular expression, which many stars would make take exponential time. */
export function matchesWildcard(name: string, pattern: string): boolean {
  let [at, patternAt, star, starAt] = [0, 0, -1, 0];
  while (at < name.length) {
    if (pattern[patternAt] === '*') [star, starAt] = [patternAt++, at];
    else if (pattern[patternAt] === '?' || pattern[patternAt] === name[at]) [at, patternAt] = [at + 1, patternAt + 1];
    else if (star < 0) return false;
    else [at, patternAt] = [++starAt, star + 1];
  }
  while (pattern[patternAt] === '*') patternAt++;
  return patternAt === pattern.length;
}
