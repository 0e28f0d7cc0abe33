import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where the stock templates lie. This module runs from src/ and from dist/, so it looks for the package's root. */
export function stockDirectory(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json')) && dirname(directory) !== directory) {
    directory = dirname(directory);
  }
  return join(directory, 'specs', 'templates');
}

export function isStockFile(file: string): boolean {
  return dirname(resolve(file)) === stockDirectory();
}

/** Where the kinds lie that are shipped as YAML. */
export function stockKindsDirectory(): string {
  return join(dirname(stockDirectory()), 'kinds');
}

export function stockNames(directory: string = stockDirectory()): string[] {
  const files = existsSync(directory) ? readdirSync(directory) : [];
  return files
    .filter((file) => file.endsWith('.yml'))
    .map((file) => file.slice(0, -'.yml'.length))
    .toSorted();
}
