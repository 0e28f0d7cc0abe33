import { join } from 'node:path';
import { stockDirectory, stockNames } from '../../compile/load/stock.ts';
import { didYouMean } from '../../spec/suggest.ts';
import { usageError } from '../syntax/usage-error.ts';

export function stockFile(name: string): string {
  const names = stockNames();
  if (names.includes(name)) return join(stockDirectory(), `${name}.yml`);
  throw usageError(
    `there is no stock template "${name}"`,
    didYouMean(name, names) ?? '"urk templates list" shows them.',
  );
}
