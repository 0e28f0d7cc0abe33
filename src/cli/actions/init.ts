import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CONFIG_NAME, findConfig, realFolder } from '../../fleet/config/find.ts';
import { safeLine } from '../../report/safe-text.ts';
import { isTaken, writeFile } from '../session/files.ts';
import { shellWord } from '../session/shell-word.ts';
import { stdout } from '../session/streams.ts';
import { usageError } from '../syntax/usage-error.ts';

/** A copy in the project, since the package's own path differs from one machine to the next. */
const SCHEMA = '.urk/playbook.schema.json';

export function startProject(directory: string): number {
  const [playbook, schema] = [join(directory, 'site.yml'), join(directory, SCHEMA)];
  if (isTaken(playbook))
    throw usageError(`${playbook} exists already, so nothing was written`, 'Name another folder: urk init DIR');
  const found = findConfig(directory);
  const keepSchema = isTaken(schema);
  if (!keepSchema) writeFile(schema, readFileSync(new URL('../../../schema/playbook.json', import.meta.url)));
  const starter = readFileSync(new URL('../../../specs/examples/starter.yml', import.meta.url), 'utf8');
  writeFile(playbook, `# yaml-language-server: $schema=./${SCHEMA}\n${starter}`);
  const config = found ?? join(directory, CONFIG_NAME);
  if (found === undefined) writeFile(config, configText(directory), { mode: 0o644 });
  const word = shellWord(playbook.replace(/^-/, './-'));
  stdout.write(
    `created ${safeLine(playbook)}\n${keepSchema ? 'kept' : 'created'} ${safeLine(schema)}\n` +
      `${found === undefined ? 'created' : 'kept'} ${safeLine(config)}\n\n` +
      `Next:\n  urk plan ${word}\n  urk apply ${word}\n`,
  );
  return 0;
}

/** Many folders are called `deploy`, and hosts take one `project` for one project. */
function configText(directory: string): string {
  const words = basename(realFolder(directory))
    .slice(0, 40)
    .match(/[A-Za-z\d]+/g) ?? ['project'];
  const name = [...words, randomBytes(3).toString('hex')].join('-');
  return `# Hosts tell this project's tasks from those of others by this name. Commit it, and keep it.\nproject: "${name}"\n`;
}
