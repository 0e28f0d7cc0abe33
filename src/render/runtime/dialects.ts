export const dialectNames = ['urk', 'ansible', 'ansible-2.18'] as const;
export type DialectName = (typeof dialectNames)[number];

/** All that differs between the two Ansibles. What they share applies wherever there is a `Dialect` at all. */
export interface Dialect {
  readonly name: DialectName;
  readonly version: readonly [major: number, minor: number];
  /**
   * What prints one value is that value, and what prints nothing is null: a variable, a macro, a `set` block or a whole
   * file. Otherwise it is text, and a variable's text that looks like a list, a map or a boolean becomes one.
   */
  readonly keepsTypes: boolean;
  /** A printed tuple, and one in a variable, is a list. */
  readonly tuplesAreLists: boolean;
  /** A map with an undefined member is defined, and its other members can be read. */
  readonly hasLazyMaps: boolean;
  /** `omit` vanishes from text. Otherwise it would leave a placeholder, which urk refuses. */
  readonly dropsOmit: boolean;
  /** What `null | bool` gives. */
  readonly boolOfNull: false | null;
  /** Otherwise `pprint` keeps a map's order. */
  readonly sortsPrettyMaps: boolean;
  /** Whether `password_hash` takes passlib's rounds, or else those of crypt(3). */
  readonly hasPasslib: boolean;
}

const dialects: Readonly<Record<DialectName, Dialect | undefined>> = {
  urk: undefined,
  ansible: {
    name: 'ansible',
    version: [2, 20],
    keepsTypes: true,
    tuplesAreLists: true,
    hasLazyMaps: true,
    dropsOmit: true,
    boolOfNull: false,
    sortsPrettyMaps: false,
    hasPasslib: true,
  },
  'ansible-2.18': {
    name: 'ansible-2.18',
    version: [2, 18],
    keepsTypes: false,
    tuplesAreLists: false,
    hasLazyMaps: false,
    dropsOmit: false,
    boolOfNull: null,
    sortsPrettyMaps: true,
    hasPasslib: false,
  },
};

/** Undefined for urk's own, and for a name that the schema refuses. */
export function dialectNamed(name: string): Dialect | undefined {
  return Object.hasOwn(dialects, name) ? dialects[name as DialectName] : undefined;
}
