import { readFileSync } from 'node:fs';
import { isAbsolute, join, sep } from 'node:path';
import { safeLine } from '../../report/safe-text.ts';
import { linesText } from '../../report/details.ts';
import { isTaken, writeFile } from '../session/files.ts';
import { stdout } from '../session/streams.ts';
import { usageError } from '../syntax/usage-error.ts';
import { gatherTemplate } from './gather.ts';

/** An edited copy of a named template stops everything. One of a template that it only uses is kept, and used. */
export function addTemplates(names: readonly string[], directory: string): number {
  const copies = [...new Map(names.flatMap((name) => [...gatherTemplate(name)]))].map(([key, copy]) => {
    const path = join(directory, key);
    const named = names.some((name) => key === `${name}.yml` || key.startsWith(name + sep));
    return { ...copy, path, named, state: compare(path, copy.content) };
  });
  const edited = copies.filter(({ state, named }) => named && state === 'edited').map(({ path }) => path);
  if (edited.length > 0) {
    const message = `${edited.join(', ')} ${edited.length === 1 ? 'differs' : 'differ'} from the stock template, so nothing was copied`;
    throw usageError(message, 'Move your version away, or copy to another folder with --dir.');
  }
  for (const { path, content, mode, state } of copies) {
    if (state === 'missing') writeFile(path, content, { mode });
    const line = { missing: `created ${path}`, same: `unchanged ${path}`, edited: `kept your edited ${path}` }[state];
    stdout.write(`${safeLine(line)}\n`);
  }
  const uses = [...new Set(names)].flatMap((name) => {
    const file = join(directory, `${name}.yml`);
    const path = isAbsolute(file) || file.startsWith('../') ? file : `./${file}`;
    return [
      `    ${name.replace(/@.*/, '')}:`,
      `      use: ${safeLine(/^[\w@./-]+$/.test(path) ? path : JSON.stringify(path))}`,
    ];
  });
  stdout.write(linesText(['', 'To use the copy from a playbook in this folder:', '  tasks:', ...uses]));
  return 0;
}

/** A checkout on Windows changes the line ends, which is no edit. */
function compare(path: string, content: Buffer): 'missing' | 'same' | 'edited' {
  if (!isTaken(path)) return 'missing';
  const normal = (bytes: Buffer): string => bytes.toString('latin1').replaceAll('\r\n', '\n');
  try {
    return normal(readFileSync(path)) === normal(content) ? 'same' : 'edited';
  } catch {
    return 'edited';
  }
}
