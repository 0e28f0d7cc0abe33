import type { Claim } from '../../../model/task.ts';
import { flag, inlineContent, list, localFile, oneLine, refine, required, withFallback } from '../../fields/index.ts';
import { expected, type OptionalField } from '../../fields/field.ts';
import { defineKind, type Advice, type Kind } from '../../fields/kind.ts';
import { stateField } from '../../fields/state.ts';
import { checksum, httpUrl, withoutCredentials } from '../../network/request-fields.ts';
import { componentsOf, type Repo } from './formats.ts';
import { repoWork } from './work.ts';

const FILE_NAME = /^\w[\w.-]{0,99}$/;
const WORD = /^[^\s#]+$/;

export const repo: Kind = defineKind<Repo>({
  name: 'repo',
  description: `Keeps a package repository and its signing key, for apt, dnf, yum or apk.

With apt, the key is trusted for this repository alone. The package lists are refreshed by the next step that needs them, in this run or a later one. A definition that holds a password or a secret is readable by root alone.

Where another file already lists the same source, that entry is commented out, with a warning. A definition that apt would not accept beside the others is refused. A key that another source uses is not removed.`,
  example: `- repo:
    name: vendor
    url: https://packages.example.com/debian
    suite: "{{ facts.os.version_codename }}"
    components: [stable]
    key_file: vendor.asc`,
  fields: {
    name: required(shaped('What its files are named after.', FILE_NAME, 'a name of letters, digits and _.-')),
    url: refine(oneLine('Its address, with `user:password@` if it needs a login.'), checkUrl),
    suite: list(shaped('For apt, which needs it: the suite, or `./` for a flat repository.', WORD, 'one word')),
    components: list(shaped('For apt. With none, `main`.', WORD, 'one word for each component')),
    architectures: list(shaped("For apt. By default the host's.", WORD, 'one word for each architecture')),
    key: inlineContent('The public signing key, as text.'),
    key_file: localFile('A local file with the key.'),
    key_url: httpUrl('Where the host downloads the key, with curl or wget.'),
    key_sha256: checksum('The SHA-256 of the key at `key_url`. Without it, a key that is there is not checked again.'),
    key_name: shaped(
      "For apk, which finds a key by the name that its signer gave it. By default that in `key_url`, or the repository's with `.rsa.pub`.",
      /^\w[\w.@+-]*$/,
      'the name of a file',
    ),
    insecure: withFallback(flag('Installs from it without checking signatures. Not with apk.'), false),
    state: stateField('Whether the repository and its key are there.'),
  },
  nature: () => 'resource',
  label: ({ name, state }) => `repo ${name}${state === 'absent' ? ' absent' : ''}`,
  claims,
  advise,
  work: repoWork,
});

function claims(fields: Partial<Repo>): Claim[] {
  const { name, state, url, key, key_file, key_url } = fields;
  if (name === undefined) return [];
  const origin = (key ?? key_file)?.digest ?? fields.key_sha256 ?? withoutCredentials(key_url ?? 'none');
  const definition = {
    url: url && withoutCredentials(url),
    suite: fields.suite?.join(' '),
    components: componentsOf(fields).join(' '),
    architectures: fields.architectures?.join(' ') || "the host's",
    insecure: fields.insecure?.toString(),
    key: origin,
  };
  return [{ identity: `repo:${name}`, attributes: { state, ...(state === 'present' && definition) } }];
}

/** Over https, a key is as trustworthy as its publisher; and a pinned one breaks when its expiry is extended. */
function advise({ key_url }: Partial<Repo>, written: ReadonlySet<string>): Advice[] {
  if (!key_url?.startsWith('http:') || written.has('key_sha256')) return [];
  const suggestion = 'Add key_sha256, or use https.';
  return [{ rule: 'no-checksum', message: 'this key comes over plain http with no checksum', suggestion }];
}

function shaped(description: string, shape: RegExp, what: string): OptionalField<string> {
  return refine(oneLine(description), (value) => {
    if (!shape.test(value)) throw expected(what, value);
    return value;
  });
}

function checkUrl(url: string): string {
  if (/^(?:[a-z][a-z\d+]*:)?\/[^\s#]*$/i.test(url)) return url;
  const suggestion = url.startsWith('deb ')
    ? 'Split the line into url, suite and components.'
    : url.startsWith('ppa:')
      ? 'Write https://ppa.launchpadcontent.net/OWNER/NAME/ubuntu, and give its key.'
      : undefined;
  throw expected('a URL', url.replace(/\/\/\S*@/, '//'), suggestion);
}
