import { createHash } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import type { Place, Problem } from '../../model/problem.ts';
import { safeJson } from '../safe-text.ts';
import { repositoryPath } from './repository-path.ts';

export interface SarifOptions {
  readonly version: string;
  readonly ruleSummaries: ReadonlyMap<string, string>;
  /** Where a problem with no place is shown: GitHub refuses a whole log for one result that has none. */
  readonly fallbackFile: string;
}

/** A SARIF 2.1.0 log, with all that GitHub code scanning requires beyond the standard. */
export function problemsAsSarif(problems: readonly Problem[], options: SarifOptions): string {
  const { version, ruleSummaries, fallbackFile } = options;
  const ruleIds = [...new Set(problems.map(({ rule }) => rule))];
  const rules = ruleIds.map((id) => {
    const isError = problems.some(({ rule, severity }) => rule === id && severity === 'error');
    return ruleRecord(id, ruleSummaries.get(id) ?? id, isError);
  });
  const fingerprintOf = fingerprinter();
  const results = problems.map((problem) => {
    const {
      rule,
      severity,
      message,
      suggestion,
      related,
      place = { file: fallbackFile, line: 1, column: 1 },
    } = problem;
    return {
      ruleId: rule,
      ruleIndex: ruleIds.indexOf(rule),
      level: severity,
      message: plain(suggestion ? `${message}\n${suggestion}` : message),
      locations: [location(place)],
      relatedLocations: related?.map((other, id) => ({ id, ...location(other.place), message: plain(other.message) })),
      partialFingerprints: { primaryLocationLineHash: fingerprintOf(problem, place) },
    };
  });
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'urk', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
  return `${safeJson(JSON.stringify(log))}\n`;
}

function ruleRecord(id: string, summary: string, isError: boolean): object {
  const remedy = isError
    ? 'urk runs no playbook that has this error. The message says what to change.'
    : `The message says what to change. To accept it, put "# urk-lint: ignore ${id}" on the line or above it.`;
  return {
    id,
    shortDescription: plain(summary),
    fullDescription: plain(`${summary}.`),
    help: plain(`${summary}. ${remedy}`),
    defaultConfiguration: { level: isError ? 'error' : 'warning' },
  };
}

/** An alert stays the same one while its line does, wherever that moves. Those on equal lines are counted. */
function fingerprinter(): (problem: Problem, place: Place) => string {
  const counts = new Map<string, number>();
  return ({ rule, message }, { file, excerpt }) => {
    const line = excerpt?.replace(/\s/g, '') ?? message.replace(/\d+/g, '');
    const hash = createHash('sha256')
      .update([rule, uriOf(file), line].join('\0'))
      .digest('hex')
      .slice(0, 16);
    counts.set(hash, (counts.get(hash) ?? 0) + 1);
    return `${hash}:${counts.get(hash)}`;
  };
}

/** SARIF reads braces as placeholders, and `[text](target)` as a link. */
function plain(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/\[([^\]]*)\](?=\()/g, '\\[$1\\]') };
}

/** A place is a point, so its region goes to the end of the line. */
function location({ file, line, column, excerpt }: Place): object {
  const endColumn = excerpt === undefined ? column + 1 : Math.max(column, excerpt.trimEnd().length + 1);
  const region = { startLine: line, startColumn: column, endLine: line, endColumn };
  return { physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } };
}

function uriOf(file: string): string {
  const path = repositoryPath(file);
  return path === undefined ? pathToFileURL(file).href : path.split('/').map(encodeURIComponent).join('/') || '.';
}
