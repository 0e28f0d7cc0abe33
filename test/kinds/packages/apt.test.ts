import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { HostOptions, TestHost } from '../../hosts/index.ts';
import { tempDir } from '../../support/index.ts';
import { runLifecycle, runRefusals, settings, type Case, type Refusal } from '../runner/index.ts';
import { dpkg, fixture } from '../support/host.ts';

const host: HostOptions = { installed: ['gpg-agent'], files: { '/usr/local/bin/debs': fixture('debs.sh') } };

async function prepare(target: TestHost) {
  await target.sh(`debs; apt-get -qq update
    apt-get -qq install t-leftover t-purged t-kept=1:1.0-1 t-old=1:1.0-1 t-frozen=1:1.0-1; apt-mark hold t-frozen`);
  const [text, binary] = [await target.read('/srv/signed/key.asc'), await target.readBytes('/srv/signed/key.gpg')];
  const server = createServer((request, response) => response.end(request.url === '/key' ? binary : '<html>'));
  await once(server.listen(0, target.gateway).unref(), 'listening');
  return {
    KEY_TEXT: JSON.stringify(text),
    KEY_FILE: join(tempDir({ key: binary }), 'key'),
    KEY_SUM: createHash('sha256').update(binary).digest('hex'),
    SERVER: `http://${target.gateway}:${(server.address() as AddressInfo).port}`,
  };
}

const cases: Case[] = [
  {
    name: 'a list of packages',
    steps: '- package: [t-one, t-two]',
    state: { [dpkg('t-one t-two')]: 'ii 1.0-1ii 1.0-1' },
    tamper: 'dpkg --purge t-two',
    drift: 'not installed',
    absent: '- package: { name: [t-one, t-two], state: absent }',
    gone: { [dpkg('t-one t-two')]: 'rc 1.0-1rc 1.0-1' },
  },
  {
    name: 'a virtual package is satisfied by its provider',
    steps: '- package: t-virtual',
    state: { [dpkg('t-provider')]: 'ii 1.0-1' },
  },
  {
    name: 'a package that was removed but not purged is installed again',
    before: 'dpkg --remove t-leftover',
    steps: '- package: t-leftover',
    state: { [dpkg('t-leftover')]: 'ii 1.0-1' },
  },
  {
    name: 'purge takes the configuration files that a removal left',
    before: 'dpkg --remove t-purged',
    steps: '- package: { name: t-purged, state: absent, purge: true }',
    state: { [dpkg('t-purged')]: '', 'test ! -e /etc/t-purged.conf': '' },
  },
  {
    name: 'a version without its epoch and release, also downwards',
    steps: '- package: { name: t-pinned, version: 1.0 }',
    state: { [dpkg('t-pinned')]: 'ii 1:1.0-1' },
    tamper: 'dpkg -i /srv/debs/t-pinned_2.0-1.deb',
    drift: 'version is 1:2.0-1, not 1.0',
  },
  {
    name: 'a hold, and a change of a held package',
    steps: '- package: { name: t-held, version: "1.*", hold: true }',
    state: { [dpkg('t-held')]: 'hi 1:1.0-1' },
    tamper: 'apt-mark unhold t-held',
    drift: 'not held',
    absent: '- package: { name: t-held, version: "1:2.0-1", hold: false }',
    gone: { [dpkg('t-held')]: 'ii 1:2.0-1' },
  },
  {
    name: 'an edited configuration file is kept, and nothing is asked',
    before: 'echo mine >/etc/t-kept.conf',
    steps: '- package: { name: t-kept, version: 2.0 }',
    state: { [dpkg('t-kept')]: 'ii 1:2.0-1', 'cat /etc/t-kept.conf': 'mine' },
  },
  {
    name: 'without recommended packages',
    steps: '- package: { name: t-lean, recommends: false }',
    state: { [dpkg('t-lean')]: 'ii 1.0-1', 'test ! -e /etc/t-suggested.conf': '' },
  },
  {
    name: 'a repo with its key in the spec',
    steps: `
      - repo: { name: inline, url: "copy:/srv/signed/inline", suite: ./, key: KEY_TEXT }
      - package: t-inline`,
    state: { [dpkg('t-inline')]: 'ii 1.0-1', 'ls /etc/apt/keyrings/inline.*': '/etc/apt/keyrings/inline.asc' },
    tamper: 'echo Enabled: no >>/etc/apt/sources.list.d/inline.sources',
    drift: 'inline.sources differs',
    absent: '- repo: { name: inline, state: absent }',
    gone: { 'find /etc/apt -name "inline*"': '' },
  },
  {
    name: 'a repo with a binary key in a local file',
    steps: `
      - repo: { name: file, url: "copy:/srv/signed/file", suite: ./, key_file: KEY_FILE }
      - package: t-file`,
    state: { [dpkg('t-file')]: 'ii 1.0-1', 'cmp /etc/apt/keyrings/file.gpg /srv/signed/key.gpg': '' },
    tamper: 'rm /etc/apt/keyrings/file.gpg',
    drift: 'its key is missing',
  },
  {
    name: 'a repo with its key at a URL',
    steps: `
      - repo: { name: url, url: "copy:/srv/signed/url", suite: ./, key_url: "SERVER/key", key_sha256: KEY_SUM }
      - package: t-url`,
    state: { [dpkg('t-url')]: 'ii 1.0-1', 'cmp /etc/apt/keyrings/url.gpg /srv/signed/key.gpg': '' },
    tamper: 'echo >>/etc/apt/keyrings/url.gpg',
    drift: 'its key differs',
  },
  {
    name: 'an upgrade of some packages leaves out held and missing ones',
    steps: '- upgrade: { packages: [t-old, t-frozen, t-nowhere] }',
    state: { [dpkg('t-old')]: 'ii 1:2.0-1', [dpkg('t-frozen')]: 'hi 1:1.0-1' },
    tamper: 'dpkg -i /srv/debs/t-old_1.0-1.deb',
    drift: 'to be upgraded: t-old',
  },
];

const noRepo = { 'find /etc/apt -name "bad*"': '' };
const refusals: Refusal[] = [
  {
    name: 'an unknown name is not tried as a pattern',
    steps: '- package: t-lib1.',
    error: 'Unable to locate package',
    state: { [dpkg('t-lib1.0')]: '' },
  },
  {
    name: 'a version that is not on offer',
    steps: '- package: { name: t-pinned, version: 3 }',
    error: 'on offer: 1:2.0-1 1:1.0-1',
  },
  {
    name: "somebody else's hold",
    steps: '- package: { name: t-frozen, version: 2.0 }',
    error: 't-frozen is held at version 1:1.0-1',
    state: { [dpkg('t-frozen')]: 'hi 1:1.0-1' },
  },
  {
    name: 'a failed change puts the hold back',
    steps: '- package: { name: t-frozen, version: 3, hold: true }',
    error: 'no version of t-frozen matches 3',
    state: { [dpkg('t-frozen')]: 'hi 1:1.0-1' },
  },
  {
    name: 'a key with another checksum',
    steps: `- repo: { name: bad, url: "copy:/x", suite: ./, key_url: "SERVER/key", key_sha256: ${'a'.repeat(64)} }`,
    error: 'the sha256 is KEY_SUM',
    state: noRepo,
  },
  {
    name: 'a web page in place of a key',
    steps: '- repo: { name: bad, url: "copy:/x", suite: ./, key_url: "SERVER/page" }',
    error: 'not a public key',
    state: noRepo,
  },
  { name: 'no suite', steps: '- repo: { name: bad, url: "copy:/x" }', error: 'apt needs a "suite"', state: noRepo },
];

runLifecycle('apt', cases, [{ ...settings.localSudo, host, prepare }]);
runRefusals('apt refuses', refusals, [{ ...settings.sshRoot, host, prepare }]);
