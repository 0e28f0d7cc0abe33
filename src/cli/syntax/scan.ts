import { SpecError } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { ansibleOptionHint, ansibleProgramHint } from './ansible-hints.ts';
import { acceptedOptions, optionsBelow } from './options.ts';
import { pathText, type Call, type Option, type OptionUse, type Route } from './route.ts';
import { OWN_OPTION_ADVICE, takesCommand } from './taken-options.ts';
import { usageError } from './usage-error.ts';

/** Scanning goes on after a mistake, since help and completion want the rest of the line. */
export interface Scan extends Call {
  readonly mistakes: readonly SpecError[];
  /** The last word was an option that still needs its value. */
  readonly awaiting?: Option;
  readonly afterDashes: boolean;
}

type OptionWord = Omit<OptionUse, 'after'>;

/** Finds the route and spells out the GNU forms that yargs misreads: `-ojson`, `-vj5`, `--dry`, `--color x.yml`, `-`. */
export function scan(root: Route, argv: readonly string[]): Scan {
  const path = [root];
  const words = [...argv];
  let route = root;
  while (route.routes.length > 0) {
    const read = readWords(words, optionsBelow(route), path);
    const [position] = read.positions;
    if (position === undefined) return { ...read, path, route };
    try {
      route = routeNamed(words[position] ?? '', route, path);
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      // The value of a mistyped option looks like a route, so that mistake comes first.
      const earlier = readWords(words.slice(0, position), optionsBelow(route), path).mistakes;
      return { ...read, path, route, mistakes: [...earlier, error] };
    }
    path.push(route);
    words.splice(position, 1);
  }
  return { ...readWords(words, acceptedOptions(route), path), path, route };
}

function routeNamed(word: string, parent: Route, path: readonly Route[]): Route {
  const names = parent.routes.map(({ name }) => name);
  const name = expand(word, names, 'command');
  const route = parent.routes.find((candidate) => candidate.name === name);
  if (route) return route;
  const guess = /\.(?:ya?ml|json)$/.test(word) && path.length === 1 ? `Did you mean "urk apply ${word}"?` : undefined;
  const hint = path.length === 1 ? ansibleProgramHint(word) : undefined;
  const advice = guess ?? hint ?? didYouMean(word, names) ?? `The commands are ${names.join(', ')}.`;
  throw usageError(`${pathText(path)} has no command "${word}"`, advice);
}

/** The name that a word is, or is the only start of. `newer` names count only where no other fits. */
function expand(
  word: string,
  names: readonly string[],
  what: string,
  newer: readonly string[] = [],
): string | undefined {
  if (word === '' || names.includes(word)) return word;
  const fitting = names.filter((name) => name.startsWith(word));
  const older = fitting.filter((name) => !newer.includes(name));
  const matches = older.length > 0 ? older : fitting;
  if (matches.length > 1) throw usageError(`the ${what} "${word}" is ambiguous: it may be ${matches.join(', ')}`);
  return matches[0];
}

function readWords(
  words: readonly string[],
  options: readonly Option[],
  path: readonly Route[],
): Omit<Scan, 'path' | 'route'> & { positions: number[] } {
  const uses: OptionUse[] = [];
  const positions: number[] = [];
  const mistakes: SpecError[] = [];
  let awaiting: OptionWord | undefined;
  let afterDashes = false;
  for (const [position, word] of words.entries()) {
    if (awaiting) {
      uses.push({ ...awaiting, value: word, after: positions.length });
      awaiting = undefined;
    } else if (afterDashes || word === '-' || !word.startsWith('-')) positions.push(position);
    else if (word === '--') afterDashes = true;
    else {
      try {
        for (const use of word.startsWith('--') ? [readLong(word, options, path)] : readShort(word, options, path)) {
          if (needsValue(use.option) && use.value === undefined) awaiting = use;
          else uses.push({ ...use, after: positions.length });
        }
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        mistakes.push(error);
      }
    }
  }
  const positionals = positions.map((position) => words[position] ?? '');
  return { uses, positions, positionals, mistakes, awaiting: awaiting?.option, afterDashes };
}

function readLong(word: string, options: readonly Option[], path: readonly Route[]): OptionWord {
  const equals = word.indexOf('=');
  const [typed, value] = equals === -1 ? [word] : [word.slice(0, equals), word.slice(equals + 1)];
  const names = options.flatMap(longNames);
  const newer = options.filter((known) => known.newer).flatMap(longNames);
  const name = expand(typed, names, 'option', newer) ?? '';
  const option = options.find((candidate) => longNames(candidate).includes(name));
  if (!option)
    throw unknownOption(
      typed,
      path,
      didYouMean(
        typed.slice(2),
        names.map((long) => long.slice(2)),
      )?.replace('"', '"--'),
    );
  if (option.form === 'optional') return { option, typed, value: value ?? option.alone };
  if (value !== undefined && !needsValue(option)) throw usageError(`${name} takes no value`);
  return { option, typed, value, negated: name !== `--${option.name}` };
}

function readShort(word: string, options: readonly Option[], path: readonly Route[]): OptionWord[] {
  const uses: OptionWord[] = [];
  let rest = word.slice(1);
  while (rest !== '') {
    const [letter = ''] = rest;
    const option = options.find(({ short }) => short === letter);
    const typed = `-${letter}`;
    if (!option) throw unknownOption(typed, path);
    rest = rest.slice(letter.length);
    if (needsValue(option))
      return [...uses, { option, typed, value: rest === '' ? undefined : rest.replace(/^=/, '') }];
    uses.push({ option, typed });
  }
  return uses;
}

export function longNames({ name, form }: Option): string[] {
  return form === 'toggle' ? [`--${name}`, `--no-${name}`] : [`--${name}`];
}

function needsValue({ form }: Option): boolean {
  return form === 'value' || form === 'list';
}

function unknownOption(typed: string, path: readonly Route[], suggestion?: string): SpecError {
  const route = pathText(path);
  const dashes = takesCommand(path.at(-1)) ? ` ${OWN_OPTION_ADVICE}` : '';
  const advice = ansibleOptionHint(typed) ?? suggestion ?? `See "${route} --help".`;
  return usageError(`${route} has no option ${typed}`, advice + dashes);
}
