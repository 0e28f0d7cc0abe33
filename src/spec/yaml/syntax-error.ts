import { specError, type Place, type SpecError } from '../../model/problem.ts';
import type { Source } from './source.ts';

/** Spaces that word processors and web pages put in, and that YAML takes for letters. */
export const ODD_SPACE = /[\u00A0\u2000-\u200B\u202F\u205F\u2060\u3000\uFEFF]/;
const LINE = /^(\s*(?:- +)*(?:[\w.-]+: +)?)(.*?)\s*$/;

/** Says what is wrong in the writer's terms, where the line shows a known slip; else passes on the parser's reason. */
export function syntaxError(reason: string, place: Place, source: Source): SpecError {
  const line = source.lineAt(place.line).slice(0, 2000);
  const value = LINE.exec(line)?.[2] ?? '';
  const fail = (message: string, suggestion?: string): SpecError => specError('syntax', message, place, suggestion);
  const json = isJson(place);
  const fence = /^```/m.exec(source.text);
  if (fence)
    return specError(
      'syntax',
      'this line is a Markdown code fence',
      source.placeOf(fence.index),
      'Remove it, and the one at the end.',
    );
  const comment = json && /(?=\/[/*])(?<=^[ \t]*|[,[{][ \t]+)/m.exec(source.text);
  if (comment && source.placeOf(comment.index).line <= place.line)
    return jsonCommentError(source.placeOf(comment.index));
  if (!json && /^ *\t/.test(line))
    return fail('a tab indents this line, and YAML allows only spaces', 'Indent with spaces.');
  const odd = [place.line, place.line - 1].find((number) => ODD_SPACE.test(source.lineAt(number)));
  if (odd) return oddSpaceError(placeOnLine(place, odd, source.lineAt(odd).search(ODD_SPACE), source));
  if (/^(<{7}|={7}|>{7})/.test(line)) return fail('this line is a merge conflict marker', 'Finish the merge.');
  if (reason.includes('escape sequence') || reason.includes('hexadecimal')) {
    return fail('a backslash inside double quotes starts an escape', "Use 'single quotes', or double the backslash.");
  }
  if (reason === 'deficient indentation' || reason.startsWith('unexpected end')) {
    return fail('a quote or bracket above is still open here', 'Close it, or indent the lines that continue it.');
  }
  if (/[“”‘’]/.test(line)) return fail('typographic quotes do not quote in YAML', `Use " or ' instead.`);
  if (json) return fail(`invalid JSON: ${safeReason(reason, source)}`);
  if (/^\{[{%]/.test(value) || (reason.startsWith('missed comma') && /^\{[{%]/.test(line.slice(place.column - 1)))) {
    return unquotedJinjaError(place, source);
  }
  if (reason.startsWith('missed comma') && line.includes('{{')) return unquotedJinjaError(place, source);
  const indentEnd = line.length - line.trimStart().length + 1;
  if (/^(bad indentation|end of the stream)/.test(reason) && place.column > indentEnd && value !== '') {
    if (/^[^"'[{].*:(\s|$)/.test(value)) {
      return fail('YAML takes ": " in unquoted text for the start of a map', quotingAdvice(place, source));
    }
    if (/^["'[{@`%]/.test(value)) {
      return fail(
        'text that starts with a quote, a bracket or a sign must be quoted whole',
        quotingAdvice(place, source),
      );
    }
    return fail('a key cannot start here', 'Check the indentation, and that the line above has its ": " or "- ".');
  }
  const hint = /^[!&*|>]/.test(value) ? quotingAdvice(place, source) : undefined;
  return fail(`invalid YAML: ${safeReason(reason, source)}`, hint);
}

export function unquotedJinjaError(place: Place, source: Source): SpecError {
  const line = source.lineAt(place.line).slice(0, 2000);
  const insideBrackets = /^(\[|\{(?![{%]))/.test(LINE.exec(line)?.[2] ?? '');
  const example = /[^\s,[{]*\{\{.*?\}\}[^\s,\]}]*/.exec(line)?.[0];
  const shown = source.secret || example === undefined ? '{{ name }}' : example;
  const advice = insideBrackets ? `Quote the value: ${quoted(shown)}` : quotingAdvice(place, source);
  return specError('unquoted-template', 'YAML takes an unquoted "{" here for the start of a map', place, advice);
}

export function isJson({ file }: Place): boolean {
  return /\.json$/i.test(file);
}

export function jsonCommentError(place: Place): SpecError {
  return specError('syntax', 'JSON has no comments', place, 'Remove it, or write the file as YAML.');
}

export function oddSpaceError(place: Place): SpecError {
  const message = 'this is a non-breaking or invisible space, which YAML takes for a letter';
  return specError('odd-space', message, place, 'Replace it with an ordinary space.');
}

/** Shows the line at `place` with all that follows its key or dash in quotes. */
export function quotingAdvice(place: Place, source: Source): string {
  const line = source.lineAt(place.line);
  if (source.secret || line.length > 500) return 'Put the whole value in quotes.';
  const [, lead = '', value = ''] = LINE.exec(line) ?? [];
  return `Quote it: ${lead.trimStart()}${quoted(value)}`;
}

/** As a quoted YAML scalar, in the quotes that need no escapes if there are such. */
export function quoted(text: string): string {
  return /["\\]/.test(text) ? `'${text.replaceAll("'", "''")}'` : `"${text}"`;
}

function placeOnLine({ file }: Place, line: number, index: number, source: Source): Place {
  return { file, line, column: index + 1, excerpt: source.secret ? undefined : source.lineAt(line) };
}

/** Some of the parser's reasons quote the text. */
function safeReason(reason: string, source: Source): string {
  return source.secret ? reason.replace(/: .*| ".*/s, '') : reason;
}
