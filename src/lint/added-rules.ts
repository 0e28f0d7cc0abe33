/** Rules since the first release, in alphabetical order. Their warnings fail lint only under `--strict=all`. */
export const addedRules: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'idle-watch': 'A watch names something that cannot change on this host',
  }),
);
