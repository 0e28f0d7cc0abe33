import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { absolutePath, choice, flag, integer, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { accountNeeds, attributeFields } from '../fields/path-fields.ts';
import { stateField, type State } from '../fields/state.ts';
import { observeStat, writeLibrary } from '../files/filesystem/libraries.ts';
import { printedDiff } from '../files/filesystem/printed-diff.ts';
import source from './keypair.sh';

interface Keypair {
  readonly path: string;
  readonly type: 'ed25519' | 'ecdsa' | 'rsa' | undefined;
  readonly bits: number | undefined;
  readonly comment: string | undefined;
  readonly owner: string | undefined;
  readonly group: string | undefined;
  readonly replace: boolean;
  readonly state: State;
}

const library: Library = { name: 'keypair', source, needs: [writeLibrary] };

export const keypair: Kind = defineKind<Keypair>({
  name: 'keypair',
  description: `Keeps a pair of SSH keys, which is made on the host and has no passphrase.

The private key never leaves the host, has the mode 0600, and is not replaced unless you say so. The public half, \`PATH.pub\`, is derived anew if it is missing or wrong. A missing folder is made with the mode 0700.`,
  example: `- user: release
- keypair: { path: /home/release/.ssh/id_ed25519, owner: release, group: release, comment: deploy key }`,
  fields: {
    path: required(absolutePath('The private key.')),
    type: choice('Its type. By default a new key is `ed25519`, and any that is there will do.', [
      'ed25519',
      'ecdsa',
      'rsa',
    ]),
    bits: integer('Its length, for `rsa` and `ecdsa`.', { minimum: 256, maximum: 16384 }),
    comment: refine(oneLine('The comment of the public half.'), (comment) => comment.trim()),
    owner: attributeFields.owner,
    group: attributeFields.group,
    replace: withFallback(
      flag('Whether a key of another type or length is replaced. Otherwise the step fails.'),
      false,
    ),
    state: stateField('Whether both files are there.'),
  },
  shorthand: 'path',
  nature: () => 'resource',
  label: ({ path, state }) => `keypair ${path}${state === 'absent' ? ' absent' : ''}`,
  claims,
  needs: (fields) => ['package:openssh-client', 'package:openssh-clients', ...accountNeeds(fields)],
  work,
});

function claims({ path, type, bits, comment, owner, group, state }: Partial<Keypair>): Claim[] {
  if (path === undefined) return [];
  const whole = state === 'absent' ? { exists: 'no' } : { exists: 'yes', type: 'file', content: 'a key', owner, group };
  const attributes = { key: type, bits: bits?.toString(), comment };
  return [path, `${path}.pub`].map((file) => ({ identity: `path:${file}`, attributes, whole }));
}

function work({ path, type, bits, comment, owner, group, replace, state }: Keypair): Work {
  if (bits !== undefined && !(type === 'rsa' ? bits >= 1024 : type === 'ecdsa' && [256, 384, 521].includes(bits))) {
    throw new FieldError('"bits" is 1024 or more with "type: rsa", or 256, 384 or 521 with "type: ecdsa"', {
      field: 'bits',
    });
  }
  const wish = sh`keypair_wish ${[path, type, bits, comment, owner, group, replace]}`;
  if (state === 'absent') {
    const check = sh`check_absent ${path}; check_absent ${`${path}.pub`}`;
    return { libraries: [library], check, action: `${wish}; keypair_remove` };
  }
  return {
    libraries: [library],
    observe: { stat: observeStat(path), public_stat: observeStat(`${path}.pub`) },
    check: `${wish}; keypair_check "$stat" "$public_stat"`,
    action: `${wish}; keypair_apply`,
    isolate: 'action',
    preview: printedDiff(path, `${wish}; keypair_show`),
  };
}
