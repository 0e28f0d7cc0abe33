import type { Claim } from '../../model/task.ts';
import { flag, inlineContent, localFile, localTemplate, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { fileWork, removeFileWork } from './filesystem/file-work.ts';
import { atMostOne } from '../fields/alternatives.ts';
import {
  accountNeeds,
  attributeFields,
  managedPath,
  requireExactPath,
  requireFileName,
  writeFields,
} from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';

export const file: Kind = defineKind({
  name: 'file',
  description: `Keeps a file's content, owner and mode.

The new content is written beside the file and renamed over it, so no reader sees half of it; a file that is a mount point is written in place. All else about it [stays](files.md#what-stays). Missing parents are made with the mode 0755. With no \`content\`, \`template\` or \`source\`, the file only has to exist.`,
  example: `- file:
    path: /etc/example/app.conf
    content: |
      workers = 4
    mode: 0640
    validate: grep -q workers %s
- file: { path: /etc/example/old.conf, state: absent }`,
  fields: {
    path: managedPath('The file on the host.'),
    content: inlineContent('Its text.'),
    template: localTemplate('A local file that is rendered to give its text.'),
    source: localFile('A local file that is copied as it is.'),
    decrypt: {
      ...flag(
        'True opens a `source` that Ansible Vault encrypted, and keeps its text secret; a plain one is copied as it is. False sends the encrypted bytes, as does leaving it out, which warns.',
      ),
      decrypts: 'source',
      // The content that it gives is hashed, so encrypting the same text anew reruns nothing.
      meaning: () => undefined,
    },
    ...attributeFields,
    ...writeFields,
    overwrite: withFallback(flag('False writes the content only if the file is missing: a starter config.'), true),
    create: withFallback(flag('False only sets the owner and mode, and fails if the file is missing.'), true),
    follow: withFallback(
      flag('If the path is a symbolic link, write the file that it leads to. False replaces the link.'),
      true,
    ),
    state: stateField('`absent` removes the file, or the link at its path.'),
  },
  shorthand: 'path',
  nature: () => 'resource',
  label: ({ path, state }) => `file ${path.normal}${state === 'absent' ? ' absent' : ''}`,
  claims({ path, state, overwrite, content, template, source, owner, group, mode }): Claim[] {
    if (!path) return [];
    const identity = `path:${path.normal}`;
    if (state === 'absent') return [{ identity, whole: { exists: 'no' } }];
    const digest = overwrite ? (content ?? template ?? source)?.digest : undefined;
    const given = digest && `sha256 ${digest.slice(0, 16)}`;
    return [{ identity, whole: { exists: state && 'yes', type: 'file', content: given, owner, group, mode } }];
  },
  needs: (fields) => [
    ...(fields.create === false && fields.path ? [`path:${fields.path.normal}`] : []),
    ...accountNeeds(fields),
  ],
  meaning({ template, source, ...rest }) {
    const content = rest.content ?? template ?? source;
    return content === undefined ? rest : { ...rest, content };
  },
  work(fields) {
    const path = fields.path.normal;
    const given = atMostOne(fields, ['content', 'template', 'source']);
    if (fields.state === 'absent') {
      requireExactPath(fields.path, 'remove');
      return removeFileWork(path);
    }
    requireFileName(fields.path);
    if (!fields.create && (given || !fields.follow)) {
      const field = given ?? 'follow';
      throw new FieldError(`"create: false" only sets the owner and mode, so it cannot go with "${field}"`, { field });
    }
    return fileWork({ ...fields, path, content: fields.content ?? fields.template ?? fields.source });
  },
});
