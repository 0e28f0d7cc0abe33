import { resolve } from 'node:path';
import { readText } from '../spec/decode.ts';
import type { Inputs } from '../spec/input.ts';
import type { ScalarNode } from '../spec/node.ts';
import type { Place, Problem } from '../model/problem.ts';
import { readForInspection, type Inspection } from '../compile/inspect.ts';
import { Problems } from '../model/problems.ts';
import { findSpecs } from './find-specs.ts';
import { localScripts } from './local-scripts.ts';
import { pastedTextProblems } from './pasted-text.ts';
import { plainSecrets } from './plain-secrets.ts';
import { shellProblems } from './shell.ts';
import { withoutSilenced } from './silence.ts';

export interface LintResult {
  /** File by file, from top to bottom. */
  readonly problems: readonly Problem[];
  /** How many files were read, those reached through `use` and `template` included. */
  readonly fileCount: number;
}

/** Values for parameters, and what was wrong with the files that were read for them. */
export interface Given {
  readonly inputs: Inputs;
  readonly problems: readonly Problem[];
  /** What is wrong with the values that the inventory gives to the parameters of this spec. */
  readonly checkInventory?: (file: string) => Promise<Problem[]>;
}

const UNUSED_RULES = { parameter: 'unused-parameter', variable: 'unused-variable', result: 'unused-result' } as const;

/** Checks files, folders and globs. It connects nowhere and runs nothing that a spec holds. */
export async function lintPaths(
  paths: readonly string[],
  given: Given = { inputs: new Map(), problems: [] },
): Promise<LintResult> {
  const problems = new Problems();
  const specs = new Map<string, string>();
  for (const path of paths) {
    const found = await findSpecs(path);
    if (found.length === 0) problems.error('missing-file', `there is no playbook or template in ${path}`);
    for (const file of found) specs.set(resolve(file), file);
  }
  const loaded = [...specs.values()].map((file) => readForInspection(file, { inputs: given.inputs }));
  const shells = new Map<string, ScalarNode>(
    loaded.flatMap((read) => [...read.shells, ...localScripts(read)].map((node) => [placeKey(node.place), node])),
  );
  // Other processes check the shell texts while this one compiles.
  const inShells = shellProblems([...shells.values()]);
  const inspections = loaded.map(({ inspect }) => inspect());
  const secrets = inspections.flatMap(({ documents }) => plainSecrets(documents.map(({ root }) => root)));
  const ofInventory = Promise.all([...specs.values()].map(async (file) => given.checkInventory?.(file) ?? []));
  const all = [
    ...given.problems,
    ...inspections.flatMap((found) => [...found.problems, ...unusedProblems(found)]),
    ...loaded.flatMap(pastedTextProblems),
    ...secrets,
    ...(await Promise.all([ofInventory, inShells])).flat(2),
  ];
  // One file may be reached by several paths, and so under several names.
  const unique = new Map(
    all.toReversed().map((problem) => [`${problem.place && placeKey(problem.place)} ${problem.message}`, problem]),
  );
  problems.add(withoutSilenced([...unique.values()].toReversed()).map(withoutExcerptsOf(secrets)));
  return {
    problems: problems.list(),
    fileCount: new Set(inspections.flatMap(({ files }) => files.map((file) => resolve(file)))).size,
  };
}

function unusedProblems({ unused, files }: Inspection): Problem[] {
  const handedOver = resultsOfOtherHosts(unused.some(({ what }) => what === 'result') ? files : []);
  return unused
    .filter(({ name, what }) => what !== 'result' || !handedOver.has(name))
    .map(({ name, what, place }) => ({
      rule: UNUSED_RULES[what],
      severity: 'warning',
      message: `the ${what} "${name}" is never used`,
      place,
    }));
}

/** A host from `groups` may pass through any variable or loop, so `.results.NAME` is looked for in the text. */
function resultsOfOtherHosts(files: readonly string[]): Set<string | undefined> {
  const texts = files.flatMap((file) => new Problems().attempt(() => readText(file)) ?? []);
  return new Set(texts.flatMap((text) => [...text.matchAll(/\bresults[.[\]'"]+(\w+)/g)].map(([, name]) => name)));
}

/** A CI log is read by more people than the repository, so no problem shows a line that holds a secret. */
function withoutExcerptsOf(secrets: readonly Problem[]): (problem: Problem) => Problem {
  const lineKey = (place: Place): string => placeKey({ ...place, column: 0 });
  const lines = new Set(secrets.flatMap(({ place }) => (place ? [lineKey(place)] : [])));
  const hide = (place: Place): Place => (lines.has(lineKey(place)) ? { ...place, excerpt: undefined } : place);
  return (problem) => {
    const place = problem.place && hide(problem.place);
    const quotesLine = place !== problem.place && /quote it:/i.test(problem.suggestion ?? '');
    return {
      ...problem,
      place,
      suggestion: quotesLine ? 'Put the whole value in quotes.' : problem.suggestion,
      related: problem.related?.map((other) => ({ ...other, place: hide(other.place) })),
    };
  };
}

function placeKey({ file, line, column }: Place): string {
  return `${resolve(file)}:${line}:${column}`;
}
