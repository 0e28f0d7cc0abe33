import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { layers } from './layers.ts';

/** Both ends are relative to the source folder. */
interface Import {
  readonly from: string;
  readonly line: number;
  readonly to: string;
}

/** Imports against the direction of the layers, and cycles between folders. oxlint finds those between files. */
export function importFaults(source: string): string[] {
  const files = globSync('**/*.{ts,cts}', { cwd: source }).sort();
  const imports = files.flatMap((file) => importsOf(file, readFileSync(join(source, file), 'utf8')));
  const strays = [...new Set(files.map(layerOf))].filter((layer) => !(layer in layers));
  return [
    ...strays.map((layer) => `src/${layer}: has no entry in src/build/imports/layers.ts`),
    ...imports.filter(goesUpward).map((each) => `${place(each)}: ${layerOf(each.from)} may not import ${each.to}`),
    ...folderCycles(imports).map((cycle) => `folders import each other:${cycle.map(describeLink).join('')}`),
  ];
}

function importsOf(from: string, text: string): Import[] {
  return [...text.matchAll(/\b(?:from|import)\s*\(?\s*['"](\.\.?\/[^'"]*)['"]/g)]
    .map((match) => ({
      from,
      line: text.slice(0, match.index).split('\n').length,
      to: posix.join(posix.dirname(from), match[1] ?? ''),
    }))
    .filter(({ to }) => to !== '../package.json');
}

function layerOf(file: string): string {
  return file.replace(/\/.*/, '');
}

function goesUpward({ from, to }: Import): boolean {
  const allowed = layers[layerOf(from)];
  return allowed !== undefined && layerOf(to) !== layerOf(from) && !allowed.includes(layerOf(to));
}

/** A folder is the files directly in it, so a parent and its child can form a cycle too. */
function folderCycles(imports: readonly Import[]): Import[][] {
  const links = new Map<string, Map<string, Import>>();
  for (const each of imports) {
    const [from, to] = [posix.dirname(each.from), posix.dirname(each.to)];
    if (from !== to) links.set(from, (links.get(from) ?? new Map<string, Import>()).set(to, each));
  }
  const cycles: Import[][] = [];
  const finished = new Set<string>();
  function follow(folder: string, path: readonly Import[]): void {
    const start = path.findIndex(({ from }) => posix.dirname(from) === folder);
    if (start >= 0) return void cycles.push(path.slice(start));
    if (finished.has(folder)) return;
    for (const [next, link] of links.get(folder) ?? []) follow(next, [...path, link]);
    finished.add(folder);
  }
  for (const folder of links.keys()) follow(folder, []);
  return cycles;
}

function describeLink(link: Import): string {
  return `\n  ${place(link)} imports ${link.to}`;
}

function place({ from, line }: Import): string {
  return `src/${from}:${line}`;
}
