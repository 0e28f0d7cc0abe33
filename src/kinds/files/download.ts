import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import source from './download.sh';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { attributeWords, checkAttributes, removeFileWork, statIfNeeded } from './filesystem/file-work.ts';
import { observeDigest, writeLibrary } from './filesystem/libraries.ts';
import {
  accountNeeds,
  attributeFields,
  managedPath,
  requireExactPath,
  requireFileName,
} from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';
import { adviseChecksum, checksum, httpUrl, requestFields, withoutCredentials } from '../network/request-fields.ts';
import { downloadCommand, requestLibrary } from '../network/request.ts';

const library: Library = { name: 'download', source, needs: [writeLibrary, requestLibrary] };

export const download: Kind = defineKind({
  name: 'download',
  description: `Keeps a file that the host downloads with curl or wget.

With \`sha256\` the file is downloaded whenever it has another digest, and replaces the old one only if it has that one. Without, it is downloaded only when it is missing, even if \`url\` changes. BusyBox's wget cannot take credentials or secrets, as they would show in its command line.`,
  example: `- download:
    url: http://downloads.example.com/hello.txt
    path: /opt/example/hello.txt
    sha256: 5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03
    mode: 0444`,
  fields: {
    url: httpUrl('Where to get it.'),
    path: managedPath('The file on the host. Missing parents are made.'),
    sha256: checksum('The digest that it must have.'),
    ...requestFields,
    ...attributeFields,
    state: stateField('`absent` removes the file.'),
  },
  nature: () => 'resource',
  label: ({ url = '', path, state }) =>
    state === 'absent' ? `download ${path.normal} absent` : `download ${withoutCredentials(url)} to ${path.normal}`,
  claims({ path, state, sha256, url, owner, group, mode }) {
    if (!path) return [];
    const identity = `path:${path.normal}`;
    if (state === 'absent') return [{ identity, whole: { exists: 'no' } }];
    const content = sha256 && `sha256 ${sha256.slice(0, 16)}`;
    const attributes = { url: url && !sha256 ? withoutCredentials(url) : undefined };
    return [{ identity, attributes, whole: { exists: state && 'yes', type: 'file', content, owner, group, mode } }];
  },
  needs: accountNeeds,
  advise: ({ state }, written) => (state === 'absent' ? [] : adviseChecksum(written)),
  work(fields, { sensitive }) {
    const { url, sha256 } = fields;
    const path = fields.path.normal;
    if (fields.state === 'absent') {
      requireExactPath(fields.path, 'remove');
      return removeFileWork(path);
    }
    requireFileName(fields.path);
    if (url === undefined) throw new FieldError('"url" is needed');
    const current = sha256 ? sh`has_digest "$digest" ${sha256}` : sh`[ -f ${path} ]`;
    const compare = sha256 ? sh`check_digest ${path} "$digest" ${sha256} 'sha256 differs'` : ':';
    const target = [path, ...attributeWords(fields)];
    const write =
      sh`write_file ${target} download_verified ${sha256} ` + downloadCommand({ ...fields, url, sensitive });
    return {
      libraries: [library],
      observe: { ...statIfNeeded(path, fields), ...(sha256 && { digest: observeDigest(path) }) },
      check: sh`if check_regular ${path}; then ` + `${compare}; ${checkAttributes(fields)}; fi`,
      action: `if ${current}; then ${sh`set_attributes ${target}`}; else ${write}; fi`,
      isolate: 'action',
    };
  },
});
