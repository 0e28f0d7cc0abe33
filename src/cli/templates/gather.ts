import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { stockDirectory, stockNames } from '../../compile/load/stock.ts';
import { readText } from '../../spec/decode.ts';
import type { Node, ScalarNode } from '../../spec/node.ts';
import { child } from '../../spec/node-value.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { stockFile } from './stock.ts';

export interface Copy {
  readonly content: Buffer;
  readonly mode: number;
}

/** The fields of steps that name a local file. */
const FILE_KEYS = new Set(['template', 'source', 'script']);

/** A stock template with its folder and all that it uses, by path below the stock folder. */
export function gatherTemplate(name: string): Map<string, Copy> {
  const copies = new Map<string, Copy>();
  const followed = new Set<string>();

  const addPath = (path: string): void => {
    const key = relative(stockDirectory(), path);
    const stats = key === '' || key.startsWith('..') ? undefined : statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) for (const entry of readdirSync(path).toSorted()) addPath(join(path, entry));
    else if (stats && !copies.has(key)) copies.set(key, { content: readFileSync(path), mode: stats.mode });
  };

  const addSpec = (file: string): void => {
    if (followed.has(file)) return;
    followed.add(file);
    addPath(file);
    addPath(file.replace(/\.[^./]+$/, ''));
    const text = readText(file);
    const lines = text.split('\n');
    const { root } = parseYaml(text, file);
    for (const { node, value } of usesIn(root).toReversed()) {
      const isStock = stockNames().includes(value);
      const used = isStock ? stockFile(value) : join(dirname(file), value);
      addSpec(used);
      if (!isStock) continue;
      // The copy must use the other copy, or editing that one would change nothing.
      const { line, column } = node.place;
      const old = lines[line - 1] ?? '';
      const path = relative(dirname(file), used).replace(/^(?!\.\.\/)/, './');
      lines[line - 1] = old.slice(0, column - 1) + old.slice(column - 1).replace(value, path);
    }
    for (const path of filesIn(child(root, 'tasks'))) addPath(join(dirname(file), path));
    copies.set(relative(stockDirectory(), file), { content: Buffer.from(lines.join('\n')), mode: 0o666 });
  };

  addSpec(stockFile(name));
  return copies;
}

function usesIn(root: Node | undefined): { node: ScalarNode; value: string }[] {
  const users = ['kinds', 'tasks'].flatMap((key) => {
    const section = child(root, key);
    return section?.type === 'map' ? [...section.entries.values()] : [];
  });
  const nodes = new Set(users.map((user) => child(user.node, 'use')));
  return [...nodes].flatMap((node) =>
    node?.type === 'scalar' && typeof node.value === 'string' ? [{ node, value: node.value }] : [],
  );
}

function filesIn(node: Node | undefined, key = ''): string[] {
  if (node?.type === 'list') return node.items.flatMap((item) => filesIn(item));
  if (node?.type === 'map') return [...node.entries].flatMap(([name, entry]) => filesIn(entry.node, name));
  return FILE_KEYS.has(key) && typeof node?.value === 'string' && /^[^\n]{1,200}$/.test(node.value) ? [node.value] : [];
}
