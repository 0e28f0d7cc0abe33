/** What the shell offers for a value. */
export type Completion = 'file' | 'directory' | 'spec' | 'host' | 'task' | 'tag' | 'parameter' | 'template';

/** What yargs collected for an option: nothing, a switch, a count, or each value in order. */
export type Collected = undefined | boolean | number | string | readonly string[];

export interface Option<T = unknown> {
  readonly name: string;
  readonly short?: string;
  readonly description: string;
  /** A `toggle` also has `--no-NAME`. An `optional` value must be attached with `=`. */
  readonly form: 'flag' | 'toggle' | 'count' | 'value' | 'list' | 'optional';
  /** What an `optional` value is when it is left out. */
  readonly alone?: string;
  readonly placeholder?: string;
  readonly choices?: readonly string[];
  readonly complete?: Completion;
  /** The heading that help lists it under. */
  readonly group?: string;
  /** Added since the first release: an abbreviation that also fits an older option means that one. */
  readonly newer?: boolean;
  /** Throws a `SpecError` that names the option. */
  read(given: Collected): T;
}

export interface Argument<T = unknown> {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
  readonly variadic: boolean;
  readonly choices?: readonly string[];
  readonly complete?: Completion;
  /** The words are a command, which may have options of its own. */
  readonly isCommand?: boolean;
  /** Of an optional argument that others follow: whether a word is meant for it. */
  readonly claims?: (word: string, uses: readonly OptionUse[]) => boolean;
  read(words: readonly string[]): T;
}

export interface Example {
  readonly command: string;
  readonly description: string;
}

/** One use of an option, in its long form. */
export interface OptionUse {
  readonly option: Option;
  readonly value?: string;
  readonly negated?: boolean;
  /** The option as it was written, without its value. */
  readonly typed: string;
  /** How many positional words came before it. */
  readonly after: number;
}

/** A command line with its abbreviations spelled out. */
export interface Call {
  /** From `urk` itself to the route that was chosen. */
  readonly path: readonly Route[];
  readonly route: Route;
  readonly uses: readonly OptionUse[];
  readonly positionals: readonly string[];
}

type Fields = Readonly<Record<string, Option | Argument>>;
export type Values<F extends Fields> = { readonly [Key in keyof F]: ReturnType<F[Key]['read']> };

interface Description {
  readonly name: string;
  /** One line, with no full stop. */
  readonly summary: string;
  /** Paragraphs, separated by empty lines. */
  readonly description?: string;
  readonly examples: readonly Example[];
}

/** Parsing, help, man pages and completion all read this. A route has either `routes` or `run`. */
export interface Route extends Description {
  readonly arguments: Readonly<Record<string, Argument>>;
  readonly options: Readonly<Record<string, Option>>;
  readonly routes: readonly Route[];
  readonly run?: (values: Readonly<Record<string, unknown>>, call: Call) => Promise<number>;
}

/** Every declaration is loaded at each start, so `run` must import its work with `await import()`. */
export function defineRoute<A extends Record<string, Argument>, O extends Record<string, Option>>(
  route: Description & {
    readonly arguments: A;
    readonly options: O;
    run(values: Values<A> & Values<O>, call: Call): Promise<number>;
  },
): Route {
  return { ...route, routes: [], run: (values, call) => route.run(values as Values<A> & Values<O>, call) };
}

export function defineGroup(group: Description & { readonly routes: readonly Route[] }): Route {
  return { ...group, arguments: {}, options: {} };
}

/** `urk cache list`. */
export function pathText(path: readonly Route[]): string {
  return path.map(({ name }) => name).join(' ');
}

/** The words that each argument gets, and those that are left over. */
export function assignWords({ route, positionals, uses }: Call): {
  assigned: { key: string; argument: Argument; words: string[] }[];
  extra: string[];
} {
  const extra = [...positionals];
  const assigned = Object.entries(route.arguments).map(([key, argument]) => {
    const passed = argument.claims?.(extra[0] ?? '', uses) === false;
    return { key, argument, words: extra.splice(0, passed ? 0 : argument.variadic ? extra.length : 1) };
  });
  return { assigned, extra };
}
