import { existsSync } from 'node:fs';
import { variadicArgument } from '../../syntax/declare.ts';
import { fleetOptions, outputOption } from '../../syntax/options.ts';
import { hostsSpecArgument } from '../../syntax/playbook-route.ts';
import type { OptionUse } from '../../syntax/route.ts';

/** A task's name holds no slash, and is hardly ever that of a YAML file here. */
export const spec = {
  ...hostsSpecArgument,
  claims(word: string, uses: readonly OptionUse[]): boolean {
    const needed = !uses.some(({ option }) => option.name === 'host' || option.name === 'inventory');
    return word.includes('/') || (/\.(?:ya?ml|json)$/.test(word) && (needed || existsSync(word)));
  },
};
export const tasks = variadicArgument('TASK', 'A task, with those nested under it', {
  required: false,
  complete: 'task',
});
export const options = { ...fleetOptions, output: outputOption(['text', 'json']) };
