import { placeText, type Place, type Problem } from '../../model/problem.ts';
import { safeLine, safeText } from '../safe-text.ts';
import { painter, type Paint, type Tone } from '../style.ts';
import { textWidth } from '../width.ts';

/** A longer line, such as a whole JSON file, is shown only around the column. */
const EXCERPT_WIDTH = 160;
/** These name no rule of lint, so there is nothing to look up or silence. */
const UNNAMED_RULES = new Set(['usage', 'host']);

/** Each problem with its place, source line and suggestion. Ends with a newline, unless there are none. */
export function formatProblems(problems: readonly Problem[], { color }: { readonly color: boolean }): string {
  const paint = painter(color);
  return problems.map((problem) => `${problemLines(problem, paint).join('\n')}\n`).join('\n');
}

function problemLines({ severity, rule, message, place, suggestion, related = [] }: Problem, paint: Paint): string[] {
  const tone = severity === 'error' ? 'red' : 'yellow';
  const where = (at: Place): string => paint('bold', `${safeLine(placeText(at))}:`);
  const name = place && !UNNAMED_RULES.has(rule) ? ` ${paint('dim', `[${rule}]`)}` : '';
  return [
    `${place ? `${where(place)} ` : ''}${paint(tone, `${severity}:`)} ${hanging(message)}${name}`,
    ...excerptLines(place, tone, paint),
    ...related.flatMap((other) => [
      `  ${where(other.place)} ${hanging(other.message)}`,
      ...excerptLines(other.place, 'cyan', paint),
    ]),
    ...(suggestion ? [`  ${hanging(suggestion)}`] : []),
  ];
}

function excerptLines(place: Place | undefined, tone: Tone, paint: Paint): string[] {
  if (place?.excerpt === undefined) return [];
  const { excerpt, column, line } = place;
  const start = excerpt.length > EXCERPT_WIDTH ? Math.max(0, column - 1 - EXCERPT_WIDTH / 2) : 0;
  const end = start + EXCERPT_WIDTH;
  const before = (start > 0 ? '…' : '') + safeLine(excerpt.slice(start, Math.max(0, column - 1)));
  const after = safeLine(excerpt.slice(Math.max(0, column - 1), end)) + (end < excerpt.length ? '…' : '');
  const number = String(line).padStart(5);
  return [
    `${paint('dim', `${number} |`)} ${before}${after}`,
    `${paint('dim', `${' '.repeat(number.length)} |`)} ${' '.repeat(textWidth(before))}${paint(tone, '^')}`,
  ];
}

function hanging(text: string): string {
  return safeText(text).trimEnd().replaceAll('\n', '\n  ');
}
