import { SCALAR_STYLE, type ScalarEvent } from 'js-yaml';
import type { Problem } from '../../model/problem.ts';
import type { Source } from './source.ts';
import { isJson, jsonCommentError, ODD_SPACE, oddSpaceError, quotingAdvice } from './syntax-error.ts';

const STRUCTURAL_ODD_SPACE = new RegExp(`^(-|[\\w.-]+:)?${ODD_SPACE.source}`);

/** Unquoted text that is valid YAML but hardly what its writer meant. Throws where it cannot have been. */
export function scalarTraps(event: ScalarEvent, role: 'key' | 'value' | 'item', source: Source): Problem[] {
  if (event.style !== SCALAR_STYLE.PLAIN || event.valueStart === -1) return [];
  const text = source.text.slice(event.valueStart, event.valueEnd);
  const problems: Problem[] = [];
  const warn = (rule: string, index: number, message: string, suggestion: string): void => {
    problems.push({ rule, severity: 'warning', message, place: source.placeOf(event.valueStart + index), suggestion });
  };

  const comment = text.search(/(?<=^|\s)\/[/*]/);
  if (comment !== -1 && isJson(source.placeOf(0))) throw jsonCommentError(source.placeOf(event.valueStart + comment));
  const odd = text.search(ODD_SPACE);
  if (odd !== -1) {
    if (role === 'key' || STRUCTURAL_ODD_SPACE.test(text)) throw oddSpaceError(source.placeOf(event.valueStart + odd));
    const advice = 'Replace it with an ordinary space, or quote the text if it is meant.';
    warn('odd-space', odd, 'this is a non-breaking or invisible space', advice);
  }
  const curly = /^[“„‘]|(?<=[\s=])[“„‘]/.exec(text);
  if (curly && (curly.index === 0 || role === 'item')) {
    const advice = `Use " or ' instead, or quote the whole text if they are meant.`;
    warn('smart-quotes', curly.index, 'typographic quotes do not quote: they become part of the text', advice);
  }
  const dash = /\n +- /.exec(text);
  if (dash) {
    const message = 'this line is indented too far to be a list item, so YAML joins it to the text above';
    warn('joined-lines', dash.index + dash[0].length - 2, message, 'Line its dash up with the one above.');
  }
  const after = source.text.slice(event.valueEnd, event.valueEnd + 40);
  if (role !== 'key' && losesText(text, after, role))
    problems.push(commentWarning(event.valueEnd + after.indexOf('#'), source));
  return problems;
}

/** `colour: #fff` has no value at all. */
export function emptyValueTraps(keyEnd: number, source: Source): Problem[] {
  return /^: #[^\s#]/.test(source.text.slice(keyEnd, keyEnd + 4)) ? [commentWarning(keyEnd + 2, source)] : [];
}

function losesText(text: string, after: string, role: 'value' | 'item'): boolean {
  if (!/^[ \t]+#/.test(after)) return false;
  const unpaired = text.replace(/\\.|\w'\w|"[^"]*"|'[^']*'/g, '');
  if (/["']/.test(unpaired)) return true;
  return /^ #\d/.test(after) || (/^ #[^\s#]/.test(after) && (role === 'item' || text.includes(' ')));
}

function commentWarning(offset: number, source: Source): Problem {
  const place = source.placeOf(offset);
  return {
    rule: 'comment-in-text',
    severity: 'warning',
    message: 'YAML takes " #" for the start of a comment, and drops the rest of the line',
    place,
    suggestion: `${quotingAdvice(place, source)} (for a comment, write "# " with a space)`,
  };
}
