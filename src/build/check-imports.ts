// The part of `npm run lint` that keeps imports going one way.
import { fileURLToPath } from 'node:url';
import { importFaults } from './imports/faults.ts';

const faults = importFaults(fileURLToPath(new URL('..', import.meta.url)));
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
