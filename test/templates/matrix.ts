// npm run test:templates [-- NAME...]: proves every stock template, also those that npm test leaves out.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stockNames } from '../../src/compile/load/stock.ts';

const asked = process.argv.slice(2);
const files = (asked.length > 0 ? asked : [...stockNames(), 'library']).map((name) => {
  const path = join(import.meta.dirname, name);
  return existsSync(`${path}.test.ts`) ? `${path}.test.ts` : `${path}.matrix.ts`;
});

process.argv.splice(2, Infinity, ...files);
await import('../run.ts');
