import { readText } from '../spec/decode.ts';
import { SpecError, type Problem } from '../model/problem.ts';

const COMMENT = /#\s*urk-lint:\s*ignore\s+([\w-]+(?:\s*,\s*[\w-]+)*)/;
const BLOCK_HEADER = /(?:^|[:-])\s+[|>][-+\d]*\s+#/;
/** After one of these errors nothing else in the file is checked, so silencing it would pass any file. */
const UNREADABLE = new Set([
  'syntax',
  'encoding',
  'limit',
  'unquoted-template',
  'odd-space',
  'duplicate-key',
  'yaml-tag',
]);

/**
 * Drops what `# urk-lint: ignore RULE, RULE` silences. The comment goes on the problem's line, alone on the line above,
 * or after the `|` of the block that holds the problem, where it changes no hash.
 */
export function withoutSilenced(problems: readonly Problem[]): Problem[] {
  const files = new Map<string, readonly string[]>();
  return problems.filter(({ rule, severity, place }) => {
    if (!place || (severity === 'error' && UNREADABLE.has(rule))) return true;
    const lines = files.get(place.file) ?? readLines(place.file);
    files.set(place.file, lines);
    return !commentLines(lines, place.line - 1).some((line) =>
      COMMENT.exec(line)?.[1]
        ?.split(/\s*,\s*/)
        .includes(rule),
    );
  });
}

function commentLines(lines: readonly string[], index: number): string[] {
  const [own = '', above = ''] = [lines[index], lines[index - 1]];
  const found = /^\s*\{?#/.test(above) ? [own, above] : [own];
  let indent = own.search(/\S/);
  for (let upper = index - 1; upper >= 0 && indent > 0; upper--) {
    const line = lines[upper] ?? '';
    const lineIndent = line.search(/\S/);
    if (lineIndent === -1 || lineIndent >= indent) continue;
    indent = lineIndent;
    if (BLOCK_HEADER.test(line) && isInsideBlock(lines.slice(upper + 1, index + 1))) found.push(line);
  }
  return found;
}

/** A block ends at the first line that is indented less than its first. */
function isInsideBlock(linesAfterHeader: readonly string[]): boolean {
  const indents = linesAfterHeader.map((line) => line.search(/\S/)).filter((indent) => indent !== -1);
  return indents.every((indent) => indent >= (indents[0] ?? 0));
}

/** A place may name no file, as for a spec that a program built. */
function readLines(file: string): readonly string[] {
  try {
    const text = readText(file);
    return text.includes('urk-lint') ? text.split('\n') : [];
  } catch (error) {
    if (error instanceof SpecError) return [];
    throw error;
  }
}
