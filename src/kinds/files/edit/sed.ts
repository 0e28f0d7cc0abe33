import type { Library } from '../../../model/work.ts';
import { FieldError } from '../../fields/kind.ts';
import type { Pattern } from '../../fields/pattern.ts';
import source from './sed.sh';

export const sedLibrary: Library = { name: 'sed', source };
/** No pattern holds a control character, so this one needs no escaping there. */
const DELIMITER = '\u0001';
const BOM = '\uFEFF';

/** What replaces a match, and the field that gave it. Unless it is `literal`, a backslash escapes. */
export interface Replacement {
  readonly field: string;
  readonly text: string;
  readonly literal?: boolean | undefined;
}

/** Replaces every match. A line is matched without a byte-order mark or CR, so that `^`, `$` and `.*` mean the same. */
export function replaceScript(match: Pattern, replacement: Replacement): string {
  const substitute = (lineEnd: string): string =>
    ['s', match.sed, sedReplacement(replacement, match.groups, lineEnd), 'g'].join(DELIMITER);
  const line = (...after: string[]): string[] =>
    [
      ['/\r$/!{', substitute(''), ...after, 'b', '}'],
      ['s/\r$//', substitute('\r'), 's/$/\r/', ...after, 'b'],
    ].flat();
  return ['1{', `/^${BOM}/{`, `s/^${BOM}//`, ...line(`s/^/${BOM}/`), '}', '}', ...line()].join('\n');
}

/** Prints the replacement, with its groups filled in, for each line that matches. */
export function expandScript(match: Pattern, replacement: Replacement): string {
  const between = `\\\n${sedReplacement(replacement, match.groups, '')}\\\n`;
  const substitute = ['s', match.sed, between, ''].join(DELIMITER);
  return [`1s/^${BOM}//`, 's/\r$//', substitute, '/\\n/!d', 's/(.*)\\n.*/\\1/', 's/.*\\n//'].join('\n');
}

function sedReplacement({ field, text, literal }: Replacement, groups: number, lineEnd: string): string {
  if (text.includes(DELIMITER)) throw new FieldError('it cannot hold the character U+0001', { field });
  return text.replace(literal ? /[\\&\n]/g : /\\[1-9n\\]?|[&\n]/g, (special) => {
    if (special === '\n' || special === '\\n') return `${lineEnd}\\\n`;
    if (special.length === 1) return `\\${special}`;
    if (Number(special[1]) <= groups || special === '\\\\') return special;
    const suggestion = field === 'with' ? 'If the text is meant as it is, add literal: true.' : undefined;
    throw new FieldError(`"match" has no group ${special[1]}`, { field, suggestion });
  });
}
