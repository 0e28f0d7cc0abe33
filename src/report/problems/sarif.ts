import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Place, Problem } from '../../model/problem.ts';
import { safeJson } from '../safe-text.ts';

/** A SARIF 2.1.0 log, as code scanning services read it. */
export function problemsAsSarif(
  problems: readonly Problem[],
  version: string,
  ruleSummaries: ReadonlyMap<string, string>,
): string {
  const ruleIds = [...new Set(problems.map(({ rule }) => rule))];
  const rules = ruleIds.map((id) => ({ id, shortDescription: { text: ruleSummaries.get(id) ?? id } }));
  const results = problems.map(({ rule, severity, message, suggestion, place, related }) => ({
    ruleId: rule,
    ruleIndex: ruleIds.indexOf(rule),
    level: severity,
    message: plain(suggestion ? `${message}\n${suggestion}` : message),
    locations: place ? [location(place)] : [],
    relatedLocations: related?.map((other, id) => ({ id, ...location(other.place), message: plain(other.message) })),
  }));
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'urk', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
  return `${safeJson(JSON.stringify(log))}\n`;
}

/** SARIF reads braces as placeholders, and `[text](target)` as a link. */
function plain(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/\[([^\]]*)\](?=\()/g, '\\[$1\\]') };
}

function location({ file, line, column }: Place): object {
  const path = relative('', file);
  const outside = isAbsolute(path) || path.split(sep)[0] === '..';
  const uri = outside ? pathToFileURL(file).href : path.split(sep).map(encodeURIComponent).join('/');
  return { physicalLocation: { artifactLocation: { uri }, region: { startLine: line, startColumn: column } } };
}
