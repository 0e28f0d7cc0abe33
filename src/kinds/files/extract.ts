import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import source from './extract.sh';
import { absolutePath, integer, localFile, required, withFallback } from '../fields/index.ts';
import { existingAccount } from '../fields/names.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { mergeLibrary } from './filesystem/libraries.ts';
import { exactlyOne } from '../fields/alternatives.ts';
import { accountNeeds } from '../fields/path-fields.ts';
import { adviseChecksum, checksum, httpUrl, requestFields, withoutCredentials } from '../network/request-fields.ts';
import { downloadCommand, requestLibrary } from '../network/request.ts';

const library: Library = { name: 'extract', source, needs: [mergeLibrary, requestLibrary] };

export const extract: Kind = defineKind({
  name: 'extract',
  description: `Unpacks an archive into a directory: tar, plain or with gzip, bzip2 or xz, or zip.

It is a command, so it runs once, and again when it or something above it changes. The archive is verified and unpacked aside; then each file arrives by a rename, so a running program can be replaced. What is already in the directory stays. A \`watch\` on a path in it fires. A program keeps a setuid or setgid bit only if it is root's both in the archive and on the host.`,
  example: `- extract:
    url: http://downloads.example.com/tool-1.0.tar.gz
    path: /opt/example/tool
    strip: 1
  creates: /opt/example/tool/bin/tool`,
  fields: {
    url: httpUrl('An archive that the host downloads.'),
    source: localFile('A local archive.'),
    archive: absolutePath('An archive that is on the host.'),
    path: required(absolutePath('The directory to unpack into. It is made if it is missing.')),
    sha256: checksum('The digest that the archive must have.'),
    strip: withFallback(
      integer(
        'How many leading folders to take off each name, not counting `./`. Files that lie higher are left out, with a warning.',
        { minimum: 0, maximum: 32 },
      ),
      0,
    ),
    owner: existingAccount(
      'The user who owns what is unpacked. Owners in the archive are ignored, and a file that is replaced keeps its own.',
    ),
    group: existingAccount('The group of what is unpacked.'),
    ...requestFields,
  },
  nature: () => 'command',
  label: ({ url, archive, path }) => `extract ${url ? withoutCredentials(url) : (archive ?? 'an archive')} to ${path}`,
  // For `watch` and `purge`. It declares nothing, as other steps may manage the folder and what it brings.
  claims: ({ path }) =>
    path === undefined ? [] : [{ identity: `path:${path}`, part: 'an archive', tree: true, unchecked: true }],
  needs: (fields) => [
    ...[fields.path, fields.archive].flatMap((path) => (path === undefined ? [] : [`path:${path}`])),
    ...accountNeeds(fields),
  ],
  advise: (_fields, written) => adviseChecksum(written),
  work(fields, { sensitive }) {
    const { url, source: local, archive, path, owner, group, strip, sha256 } = fields;
    exactlyOne(fields, ['url', 'source', 'archive']);
    if (local && sha256 && local.digest !== sha256) {
      throw new FieldError(`the sha256 of the source is ${local.digest}`, { field: 'sha256' });
    }
    const producer = url === undefined ? local && 'receive' : downloadCommand({ ...fields, url, sensitive });
    return {
      libraries: [library],
      action: sh`extract_archive ${path} ${owner} ${group} ${strip} ${!local && sha256} ${archive} ` + (producer ?? ''),
      isolate: 'action',
      content: local && { open: () => local },
    };
  },
});
