import { join } from 'node:path';
import { loadInventory, type Inventory } from '../../../src/fleet/inventory/index.ts';
import { readText } from '../../../src/spec/decode.ts';
import { nodeValue } from '../../../src/spec/node-value.ts';
import { toJson } from '../../../src/spec/value.ts';
import { parseYaml } from '../../../src/spec/yaml/parse.ts';

export const readValues = async (path: string) => parseYaml(readText(path), path).root;

export function load(folder: string, sources = ['hosts'], runExecutables = true) {
  const paths = sources.map((source) => (source.includes(',') ? source : join(folder, source)));
  return loadInventory(paths, { runExecutables, readValues, playbookDirectory: join(folder, 'play') });
}

export function valuesOf({ hosts }: Pick<Inventory, 'hosts'>, name: string) {
  const inputs = [...hosts.get(name)!.vars];
  return Object.fromEntries(
    inputs.map(([key, input]) => [key, input.type === 'text' ? input.text : toJson(nodeValue(input.node))]),
  );
}
