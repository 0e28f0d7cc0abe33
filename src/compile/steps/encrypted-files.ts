import { isUtf8 } from 'node:buffer';
import { bytesBlob } from '../../kinds/fields/blobs.ts';
import type { Blob } from '../../kinds/fields/kind.ts';
import type { Tree } from '../../kinds/files/tree/local-tree.ts';
import { specError, type Place } from '../../model/problem.ts';
import { markSecret } from '../scope/evaluate.ts';
import { NOT_KNOWN, type NotKnown } from '../scope/not-known.ts';
import type { Compilation } from '../scope/scope.ts';
import type { StepFields } from './fields.ts';

const ONLY_SOURCE = 'Only the `source` of a `file` can be opened, with `decrypt: true`.';

/** Opens the local file that a step's `decrypt` names, and warns of any other Vault that it would send as it is. */
export function openEncryptedFiles(body: StepFields, notKnown: NotKnown | undefined): void {
  const { compilation } = body.scope;
  const opened = body.kind.fields.decrypt?.decrypts;
  const decrypt = opened === undefined ? undefined : body.values.decrypt;
  for (const [name, { place }] of body.nodes) {
    const { syntax } = body.kind.fields[name] ?? {};
    if (syntax !== 'local-path' && syntax !== 'template-file') continue;
    const value = body.values[name] as Partial<Blob & Tree> | undefined;
    if (decrypt === true && value?.encryption) {
      if (name !== opened) throw specError('bad-value', `"decrypt" cannot open a ${name}`, place, ONLY_SOURCE);
      open(body, name, value, place, notKnown);
    } else if (decrypt === undefined && !body.unknown.has('decrypt') && (!notKnown || compilation.stage === 'lint')) {
      // A list of files has a method of that name.
      const entries = Array.isArray(value) ? undefined : value?.entries;
      const inside = entries?.find((entry) => entry.type === 'f' && entry.blob.encryption === 'vault');
      if (!inside && value?.encryption !== 'vault') continue;
      const message = `${inside ? `${inside.name} in ` : ''}this ${name} is an Ansible Vault, and the host gets it encrypted`;
      const suggestion =
        name === opened ? 'Say `decrypt: true` to open it, or `decrypt: false` to keep it so.' : ONLY_SOURCE;
      compilation.problems.warn('encrypted-source', message, place, suggestion);
    }
  }
}

function open(body: StepFields, name: string, file: Partial<Blob>, place: Place, notKnown: NotKnown | undefined): void {
  const { compilation } = body.scope;
  const outcome = compilation.tracer.capture(() => plainBytes(file, place, compilation));
  if (outcome.state === 'failed' && !notKnown) compilation.tracer.replay(outcome);
  body.secret.add(name);
  if (outcome.state === 'known') body.values[name] = bytesBlob(outcome.value);
  else {
    body.values[name] = undefined;
    body.unknown.add(name);
  }
}

function plainBytes({ encryption, path = '' }: Partial<Blob>, place: Place, compilation: Compilation): Buffer {
  if (encryption === 'age') {
    const suggestion = 'Put its text into an encrypted values file, and write that value as `content`.';
    throw specError('bad-value', '"decrypt" opens Ansible Vault files, and this is an age file', place, suggestion);
  }
  const { openVault } = compilation.context;
  if (!openVault) throw NOT_KNOWN;
  const plain = openVault(path, place);
  if (!plain.includes(0)) markSecret(plain.toString(isUtf8(plain) ? 'utf8' : 'latin1'), compilation);
  return plain;
}
