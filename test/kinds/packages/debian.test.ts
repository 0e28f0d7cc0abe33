import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { HostOptions, TestHost } from '../../hosts/index.ts';
import { tempDir } from '../../support/index.ts';
import { runLifecycle, runRefusals, settings, type Case, type Refusal } from '../runner/index.ts';
import { dpkg, fixture } from '../support/host.ts';

const host: HostOptions = { files: { '/usr/local/bin/debs': fixture('debs.sh') } };

async function prepare(target: TestHost) {
  await target.sh(`debs t-needed 1; debs t-new 1; debs t-behind 1; debs t-ahead 1
    for name in new behind ahead; do FOLDER=/srv/backports debs t-$name 3; done
    sed -i '1i Suite: backports\\nNotAutomatic: yes\\nButAutomaticUpgrades: yes' /srv/backports/Release
    printf 'deb [trusted=yes] copy:/srv/%s ./\\n' debs backports >/etc/apt/sources.list; apt-get -qq update
    export FOLDER=/srv/loose; debs t-local 1:1.0-1 'Depends: t-needed'; debs t-local 1:2.0-1; debs t-ahead 2
    for name in fetched there known; do debs t-$name 1; done`);
  const [local, fetched] = await Promise.all(
    ['t-local_1.0-1', 't-fetched_1'].map((name) => target.readBytes(`/srv/loose/${name}.deb`)),
  );
  const server = createServer((request, response) => response.end(request.url === '/a.deb' ? fetched : '<html>'));
  await once(server.listen(0, target.gateway).unref(), 'listening');
  return {
    LOCAL_DEB: join(tempDir({ 'local.deb': local! }), 'local.deb'),
    DEB_SUM: createHash('sha256').update(fetched!).digest('hex'),
    SERVER: `http://${target.gateway}:${(server.address() as AddressInfo).port}`,
  };
}

const answer = (question: string) => `echo GET ${question} | debconf-communicate -f noninteractive`;
const choices = (name: string) => `update-alternatives --query ${name} | grep -E '^(Status|Value|Priority)' | xargs`;
const register = (name: string, path: string, rest: string) =>
  `touch ${path}; update-alternatives --install DIR/${name} ${name} DIR/${path} ${rest}`;

const cases: Case[] = [
  {
    name: 'a local .deb, with its dependencies',
    steps: '- package: { source: LOCAL_DEB }',
    state: { [dpkg('t-local t-needed')]: 'ii 1:1.0-1ii 1' },
    tamper: 'dpkg -i /srv/loose/t-local_2.0-1.deb',
    drift: 'version is 1:2.0-1, not 1:1.0-1',
    absent: '- package: { name: t-local, source: LOCAL_DEB, state: absent }',
    gone: { [dpkg('t-local')]: 'rc 1:1.0-1' },
  },
  {
    name: 'a .deb at a URL, held',
    steps: '- package: { url: SERVER/a.deb, sha256: DEB_SUM, hold: true }',
    state: { [dpkg('t-fetched')]: 'hi 1', 'ls /var/tmp': '' },
    tamper: 'apt-mark unhold t-fetched',
    drift: 'not held',
  },
  {
    name: 'a .deb on the host, which may go afterwards',
    before: 'cp /srv/loose/t-there_1.deb "a file"',
    steps: '- package: { path: DIR/a file }\n- { shell: rm "DIR/a file", rerun: never }',
    state: { [dpkg('t-there')]: 'ii 1' },
  },
  {
    name: 'with its name and version, one that is installed is not fetched',
    before: 'dpkg -i /srv/loose/t-known_1.deb',
    steps: '- package: { name: t-known, version: 1, url: SERVER/gone.deb }',
    unchanged: true,
  },
  {
    name: 'default_release installs from there, and replaces the version of another release',
    before: 'apt-get -qq install t-behind',
    steps: '- package: { name: [t-new, t-behind], default_release: backports }',
    state: { [dpkg('t-behind t-new')]: 'ii 3ii 3' },
    tamper: 'dpkg -i /srv/debs/t-new_1.deb',
    drift: 'version is 1, and backports has 3',
  },
  {
    name: 'an earlier version of that release is left to upgrades',
    before: 'dpkg -i /srv/loose/t-ahead_2.deb',
    steps: '- package: { name: t-ahead, default_release: backports }',
    unchanged: true,
  },
  {
    name: 'answers for debconf',
    steps: `
      - debconf: { name: t-mail, question: t-mail/name, value: "a # b \\\\ $c" }
      - debconf: { name: t-mail, question: t-mail/relay, type: boolean, value: "yes" }
      - debconf: { name: t-mail, question: t-mail/lists, type: multiselect, value: [b c, a] }
      - debconf: { name: t-mail, question: t-mail/empty, value: "" }
      - debconf: { name: t-mail, question: t-mail/secret, type: password, value: hunter2 }`,
    diff: '+t-mail/relay: true',
    state: {
      [answer('t-mail/name')]: '0 a # b \\ $c',
      [answer('t-mail/secret')]: '0 hunter2',
      'debconf-show t-mail | grep relay': '* t-mail/relay: true',
    },
    tamper: 'echo SET t-mail/relay false | debconf-communicate',
    drift: 'the answer differs',
    absent: '- debconf: { name: t-mail, question: t-mail/name, state: absent }',
    gone: { 'debconf-show t-mail | grep -c "^[*] t-mail/name" || :': '0' },
  },
  {
    name: 'choices in another order, and a password that its package has wiped, are no difference',
    before: `printf '%s\\n' 'dpkg dpkg/lists multiselect a, b' 'dpkg dpkg/secret password' | debconf-set-selections`,
    steps: `
      - debconf: { name: dpkg, question: dpkg/lists, type: multiselect, value: [b, a] }
      - debconf: { name: dpkg, question: dpkg/secret, type: password, value: hunter2 }`,
    unchanged: true,
  },
  {
    name: 'a new alternative, with a follower',
    before: 'touch one one.1',
    steps: '- alternative: { name: t-tool, path: DIR/one, link: DIR/tool, followers: { DIR/t-tool.1: DIR/one.1 } }',
    diff: '+t-tool is DIR/one',
    state: { [choices('t-tool')]: 'Status: manual Value: DIR/one Priority: 50', 'readlink -f t-tool.1': 'DIR/one.1' },
    tamper: 'rm tool',
    drift: 'does not lead to the choice',
    absent: '- alternative: { name: t-tool, path: DIR/one, state: absent }',
    gone: { ls: 'one\none.1' },
  },
  {
    name: 'choosing a registered alternative keeps its priority and followers',
    before: `touch low.1; ${register('t-editor', 'low', '10 --slave DIR/page t-page DIR/low.1')}; ${register('t-editor', 'high', '90')}`,
    steps: '- alternative: { name: t-editor, path: DIR/low }',
    diff: '-t-editor is DIR/high',
    state: {
      [choices('t-editor')]: 'Status: manual Value: DIR/low Priority: 90 Priority: 10',
      'readlink -f page': 'DIR/low.1',
    },
    tamper: 'update-alternatives --auto t-editor',
    drift: 'the choice is DIR/high',
    absent: '- alternative: { name: t-editor, path: DIR/low, priority: 99, select: auto }',
    gone: { [choices('t-editor')]: 'Status: auto Value: DIR/low Priority: 90 Priority: 99' },
  },
];

const refusals: Refusal[] = [
  {
    name: 'a page in place of a .deb',
    steps: '- package: { url: SERVER/page }',
    error: 'not a package that apt can read',
  },
  {
    name: 'a .deb with another checksum',
    steps: `- package: { url: SERVER/a.deb, sha256: ${'a'.repeat(64)} }`,
    error: 'the sha256 is DEB_SUM',
    state: { [dpkg('t-fetched')]: '', 'ls /var/tmp': '' },
  },
  {
    name: 'a .deb of another package',
    steps: '- package: { name: t-other, source: LOCAL_DEB }',
    error: 'the file holds t-local, not t-other',
    state: { [dpkg('t-local')]: '' },
  },
  {
    name: 'a release that no source has',
    steps: '- package: { name: t-new, default_release: backpots }',
    error: 'backpots',
    state: { [dpkg('t-new')]: '' },
  },
  {
    name: 'an alternative in place of a real file',
    before: 'touch one real',
    steps: '- alternative: { name: t-real, path: DIR/one, link: DIR/real }',
    error: 'DIR/real is not a link',
    state: { 'find /etc/alternatives /var/lib/dpkg/alternatives -name t-real': '' },
  },
  {
    name: 'a new alternative with no link',
    steps: '- alternative: { name: t-x, path: /bin/sh }',
    error: 'needs a "link"',
  },
  {
    name: 'a boolean that is none',
    steps: '- debconf: { name: a, question: a/b, type: boolean, value: maybe }',
    error: 'true or false',
    exitCode: 2,
  },
];

runLifecycle('package files, releases, debconf and alternatives', cases, [{ ...settings.sshSudo, host, prepare }]);
runRefusals('they refuse', refusals, [{ ...settings.sshRoot, host, prepare }]);
