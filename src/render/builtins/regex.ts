import { createContext, Script } from 'node:vm';
import { own, truthy, tuple, type Datum } from '../runtime/datum.ts';
import { fail } from '../runtime/error.ts';
import { allowCharacters, exceeded } from '../runtime/limits.ts';
import { wholeOf } from '../runtime/numbers.ts';
import { textOf } from '../runtime/print.ts';
import { takesMany, type Builtins } from './builtin.ts';
import { onText } from './strings.ts';

const SECONDS = 5;
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', '\\': '\\' };

export const regexFilters: Builtins = {
  regex_replace: onText(
    'pattern replacement? ignorecase? multiline? count?',
    (text, pattern, replacement = '', fold = false, multiline = false, count = 0) => {
      let [result, position] = ['', 0];
      for (const found of findAll(text, pattern, fold, multiline).slice(0, wholeOf(count) || undefined)) {
        result += text.slice(position, found.index) + expand(textOf(replacement), found);
        position = found.index + found[0].length;
        allowCharacters(result.length, 0);
      }
      return result + text.slice(position);
    },
  ),
  regex_search: takesMany('ignorecase? multiline?', (input, [pattern, ...groups], fold = false, multiline = false) => {
    const [found] = findAll(textOf(input), pattern ?? fail('the pattern is missing'), fold, multiline);
    if (!found) return null;
    return groups.length === 0 ? found[0] : own(groups.map((group) => expand(textOf(group), found)));
  }),
  regex_findall: onText('regex multiline? ignorecase?', (text, pattern, multiline = false, fold = false) =>
    own(
      findAll(text, pattern, fold, multiline).map(([whole, ...groups]) =>
        groups.length === 0
          ? whole
          : groups.length === 1
            ? (groups[0] ?? '')
            : tuple(groups.map((group) => group ?? '')),
      ),
    ),
  ),
  regex_escape: onText('', (text) => text.replace(/[()[\]{}?*+\-|^$\\.&~# \t\n\r\v\f]/g, '\\$&')),
};

export function findAll(text: string, pattern: Datum, ignoreCase: Datum, multiline: Datum): RegExpExecArray[] {
  const expression = compile(textOf(pattern), (truthy(ignoreCase) ? 'i' : '') + (truthy(multiline) ? 'm' : ''));
  const search = (): RegExpExecArray[] => [...text.matchAll(expression)];
  // Only a repeated group, or several repeats over much text, can backtrack for long.
  const repeats = expression.source.match(/[*+?{]/g)?.length ?? 0;
  return /\)[*+{]/.test(expression.source) || (text.length + 2) ** (repeats + 1) > 1e9 ? timed(search) : search();
}

let timer: Script | undefined;
let timerContext: { work?: () => unknown } | undefined;

/** A script's time-out is the only way to stop a regular expression. The script is this constant, never a user's text. */
function timed<T>(work: () => T): T {
  timer ??= new Script('work()');
  timerContext ??= createContext({});
  timerContext.work = work;
  try {
    return timer.runInContext(timerContext, { timeout: SECONDS * 1000 }) as T;
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return exceeded(`the regular expression takes more than ${SECONDS} seconds`);
  }
}

/** From Python's dialect. Lines end at `\n` alone, and `$` also matches before a last one. */
function compile(pattern: string, given: string): RegExp {
  const inline = /^\(\?([aimsu]+)\)/.exec(pattern);
  const flags = given + (inline?.[1] ?? '');
  const multiline = flags.includes('m');
  const words = new Map([
    ['\\A', '^'],
    ['\\Z', '$'],
    ['(?P<', '(?<'],
    ['{,', '{0,'],
    ['.', flags.includes('s') ? '[^]' : '[^\\n]'],
    ['^', multiline ? '(?<![^\\n])' : '^'],
    ['$', multiline ? '(?![^\\n])' : '(?=\\n?$)'],
  ]);
  const source = pattern
    .slice(inline?.[0].length)
    .replace(/\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})|[.^$]/g, (word, name?: string) =>
      name ? `\\k<${name}>` : (words.get(word) ?? word.replace(/^(\[\^?)\]/, '$1\\]')),
    );
  try {
    return new RegExp(source, flags.includes('i') ? 'gi' : 'g');
  } catch (error) {
    return fail(`the regular expression is not valid: ${String(error).split(': ').at(-1)?.toLowerCase()}`);
  }
}

function expand(replacement: string, found: RegExpExecArray): string {
  return replacement.replace(
    /\\(?:(\d\d?)|g<(\w+)>|([ntr\\]))/g,
    (_, digits?: string, name?: string, control?: string) => {
      const group = digits ?? name;
      if (group === undefined) return CONTROLS[control ?? ''] ?? '';
      const numbered = /^\d+$/.test(group);
      if (numbered ? Number(group) >= found.length : !Object.hasOwn(found.groups ?? {}, group))
        fail(`the pattern has no group ${group}`);
      return (numbered ? found[Number(group)] : found.groups?.[group]) ?? '';
    },
  );
}
