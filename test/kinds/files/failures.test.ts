import { slow } from '../../support/index.ts';
import { archiveRefusals } from '../cases/archives.ts';
import { editRefusals } from '../cases/edit.ts';
import { asTester, gitRefusals } from '../cases/git.ts';
import { guardRefusals } from '../cases/guard.ts';
import { historyRefusals } from '../cases/history.ts';
import { helloDigest } from '../cases/network.ts';
import { busybox, sshSudo } from '../cases/settings.ts';
import { intact, planted, writingRefusals } from '../cases/writing.ts';
import { runRefusals, type Refusal } from '../runner/index.ts';

const full = {
  before: 'mkdir d; mount -t tmpfs -o size=64k none d; echo old >d/f',
  state: { 'ls -A d; cat d/f': 'f\nold' },
};
const checkout = 'git clone -q -b next http://SERVER/app.git app; cd app; echo mine >version';

const cases: Refusal[] = [
  ...[writingRefusals, historyRefusals, guardRefusals, editRefusals, archiveRefusals, gitRefusals].flat(),
  {
    name: 'validate refuses, even in the middle of its text',
    ...intact,
    steps: '- file: { path: DIR/f, content: new, validate: "grep good %s; true" }',
    error: 'validate refused',
  },
  {
    name: 'the disk fills',
    ...full,
    files: { 'big/f': Buffer.alloc(2_000_000) },
    steps: '- file: { path: DIR/d/f, source: big/f }',
    error: 'DIR/d/f was not changed',
  },
  {
    name: 'the disk fills under a tree',
    ...full,
    steps: '- directory: { path: DIR/d, source: big }',
    error: 'was not changed',
  },
  {
    name: 'an unknown owner',
    ...intact,
    steps: '- file: { path: DIR/f, content: new, owner: nosuch }',
    error: 'cannot set its owner',
  },
  { name: 'a planted link to a file', ...planted, steps: '- file: { path: DIR/app/f, mode: 0666, owner: guest }' },
  { name: 'a planted link on the way', ...planted, steps: '- line: { path: DIR/app/d/f, line: new }' },
  {
    name: 'a planted link to a directory',
    ...planted,
    debian: true,
    steps: '- directory: { path: DIR/app/d, owner: guest }',
  },
  {
    name: 'removing a directory with a mount in it',
    before: 'mkdir -p "d/a b" data; touch data/f; mount -o bind data "d/a b"',
    steps: '- directory: { path: DIR/d, state: absent }',
    error: 'a file system is mounted at DIR/d/a b',
    state: { 'ls data': 'f' },
  },
  {
    name: 'removing a directory as a file',
    debian: true,
    before: 'mkdir d',
    steps: '- file: { path: DIR/d, state: absent }',
    error: 'is a directory',
    state: { ls: 'd' },
  },
  {
    name: 'a link over a file',
    ...intact,
    debian: true,
    steps: '- link: { path: DIR/f, to: /etc }',
    error: 'force: true',
  },
  {
    name: 'a line in a missing file',
    debian: true,
    steps: '- line: { path: DIR/f, line: a }',
    error: 'create: true',
    state: { ls: '' },
  },
  {
    name: 'a line in a UTF-16 file',
    before: "printf 'a\\000\\n\\000' >f",
    steps: '- line: { path: DIR/f, line: b }',
    error: 'is not a text file',
    state: { 'wc -c <f': '4' },
  },
  {
    name: 'a block with no end',
    before: "printf '# BEGIN urk\\nmine\\n' >f",
    steps: '- block: { path: DIR/f, content: new }',
    error: 'not one pair',
    state: { 'cat f': '# BEGIN urk\nmine' },
  },
  {
    name: 'a replacement that never settles',
    ...intact,
    steps: '- replace: { path: DIR/f, match: old, with: older }',
    error: 'replaced again',
  },
  {
    name: 'a download with another digest',
    ...intact,
    steps: `- download: { url: "http://SERVER/health", path: DIR/f, sha256: ${helloDigest} }`,
    error: `wanted ${helloDigest}`,
  },
  {
    name: 'a download that is not found',
    steps: '- download: { url: "http://SERVER/no", path: DIR/f }',
    error: 'status 404',
    state: { ls: '' },
  },
  {
    name: 'a download that is cut short',
    steps: '- download: { url: "http://SERVER/cut", path: DIR/f }',
    error: 'was not changed',
    state: { ls: '' },
  },
  {
    name: 'a damaged archive',
    ...intact,
    steps: '- extract: { url: "http://SERVER/damaged.tar.gz", path: DIR }',
    error: 'nothing was extracted',
  },
  { name: 'an unexpected status', debian: true, steps: '- http: http://SERVER/no', error: 'status 404, wanted 2xx' },
  { name: 'a wait that times out', steps: '- wait: { port: 2, timeout: 300ms }', error: 'port 2 is not open' },
  {
    name: 'git: local changes',
    debian: true,
    before: checkout,
    steps: '- git: { url: "http://SERVER/app.git", path: DIR/app, ref: main }',
    error: 'local changes',
    state: { 'cat app/version': 'mine' },
  },
  {
    name: 'git: local commits',
    debian: true,
    before: `${checkout}; ${asTester} commit -qam mine`,
    steps: '- git: { url: "http://SERVER/app.git", path: DIR/app, ref: next }',
    error: 'commits that the remote lacks',
    state: { 'cat app/version': 'mine' },
  },
];

const needsCurl: Refusal = {
  name: 'credentials never go on a command line',
  steps: '- download: { url: "http://me:p%40ss@SERVER/private/hello.txt", path: DIR/f }',
  error: 'needs curl or GNU wget',
};

runRefusals('file failures', cases, [sshSudo]);
runRefusals('file failures', [...cases, needsCurl], slow(busybox));
