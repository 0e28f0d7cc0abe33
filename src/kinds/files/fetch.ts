import { join, posix } from 'node:path';
import { sh } from '../../model/quote.ts';
import { saveFetched } from './fetch-save.ts';
import { resolveLibrary } from './filesystem/libraries.ts';
import { absolutePath, flag, required, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Field, type FieldInput, type Kind } from '../fields/kind.ts';

const to: Field<string> = {
  description: 'The local folder. It is made if it is missing.',
  schema: { type: 'string' },
  required: true,
  read: (input: FieldInput): string => input.localPath(),
  meaning: () => undefined,
};

export const fetch: Kind = defineKind({
  name: 'fetch',
  description: `Copies a file from the host to the controller, as \`TO/HOST/PATH\`, readable by you alone.

\`plan\` and \`check\` only see that the file can be read.`,
  example: `- fetch: { path: /etc/passwd, to: fetched }`,
  fields: {
    path: required(absolutePath('The file on the host.')),
    to,
    flat: withFallback(
      flag('Write `TO/NAME` instead. Two hosts or paths that would share the file are an error.'),
      false,
    ),
  },
  nature: () => 'query',
  label: ({ path }) => `fetch ${path}`,
  needs: ({ path }) => (path === undefined ? [] : [`path:${path}`]),
  work(fields, { host = 'host' }) {
    const { path } = fields;
    if (path === '/') throw new FieldError('/ is not a file', { field: 'path' });
    const file = fields.flat ? join(fields.to, posix.basename(path)) : join(fields.to, folderName(host), path);
    const open = sh`open_file ${path}`;
    return {
      libraries: [resolveLibrary],
      action: `${open}; cat <&6; sha256sum </proc/self/fd/6`,
      dryAction: open,
      collect: (output, dry) => saveFetched(output, dry ? undefined : file, `${path} of ${host}`),
    };
  },
});

function folderName(host: string): string {
  return host.replace(/^\.|[%/\\]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
