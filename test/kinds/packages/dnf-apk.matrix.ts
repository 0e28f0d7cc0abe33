import { runLifecycle, settings, type Case, type Setting } from '../runner/index.ts';
import { fixture } from '../support/host.ts';

const rpm = (names: string) => `rpm -qa --qf '%{VERSION} ' ${names}`;
const dnfCases: Case[] = [
  {
    name: 'a signed repo',
    steps: '- repo: { name: tests, url: "file:///srv/rpms", key: KEY_TEXT }',
    state: { 'grep gpgcheck /etc/yum.repos.d/tests.repo': 'gpgcheck=1' },
    tamper: 'sed -i s/gpgcheck=1/gpgcheck=0/ /etc/yum.repos.d/tests.repo',
  },
  {
    name: 'packages, a virtual name, a version and a hold',
    steps: `
      - package: [t-one, t-two, t-provider-virtual]
      - package: { name: t-pinned, version: 1.0 }
      - package: { name: t-held, version: 1.0-1, hold: true }`,
    state: {
      [rpm('t-one t-two t-provider t-pinned t-held')]: '1.0 1.0 1.0 1.0 1.0',
      'grep ^t- /etc/dnf/plugins/versionlock.list': 't-held-0:1.0-1.*',
    },
    tamper: 'rpm -e t-two; rpm -U /srv/rpms/t-pinned-2.0-1.noarch.rpm',
    drift: 'version is 0:2.0-1, not 1.0',
    absent: `
      - package: { name: t-one, state: absent }
      - package: { name: t-held, version: 2.0, hold: false }`,
    gone: { [rpm('t-one t-held')]: '2.0', 'grep -c ^t- /etc/dnf/plugins/versionlock.list || :': '0' },
  },
  {
    name: 'an upgrade',
    before: 'rpm -i /srv/rpms/t-old-1.0-1.noarch.rpm',
    steps: '- upgrade: { packages: t-old }',
    state: { [rpm('t-old')]: '2.0' },
    tamper: 'rpm -U --oldpackage /srv/rpms/t-old-1.0-1.noarch.rpm',
    drift: 'to be upgraded: t-old',
  },
];
const dnfHost: Setting = {
  ...settings.sshSudo,
  host: {
    installed: ['createrepo-c', 'dnf', 'dnf-plugins-core', 'gpg-agent', 'rpm'],
    files: { '/usr/local/bin/rpms': fixture('rpms.sh') },
  },
  async prepare(host) {
    await host.sh('rpms');
    return { KEY_TEXT: JSON.stringify(await host.read('/srv/rpms/key.asc')) };
  },
};
runLifecycle('dnf', dnfCases, [dnfHost]);

const apk = (name: string) => `sed -n '/^P:${name}$/{n;p}' /lib/apk/db/installed; sed -n '/^${name}/p' /etc/apk/world`;
const apkCases: Case[] = [
  {
    name: 'a repo and its key',
    steps: '- repo: { name: extra, url: /srv/extra, key_name: tests-1.rsa.pub, key: "-----BEGIN PUBLIC KEY-----" }',
    state: { 'grep ^/ /etc/apk/repositories': '/srv/main\n/srv/extra', 'ls /etc/apk/keys': 'tests-1.rsa.pub' },
    tamper: 'rm /etc/apk/keys/*',
    absent: '- repo: { name: extra, key_name: tests-1.rsa.pub, state: absent }',
    gone: { 'cat /etc/apk/repositories': '/srv/main', 'ls /etc/apk/keys': '' },
  },
  {
    name: 'a package and a virtual name',
    steps: '- package: [t-one, t-virtual]',
    state: { [apk('t-one')]: 'V:1.0-r0\nt-one', [apk('t-provider')]: 'V:1.0-r0' },
    tamper: 'apk del t-one',
    absent: '- package: { name: t-one, state: absent }',
    gone: { [apk('t-one')]: '' },
  },
  {
    name: 'a hold is a version in the world',
    steps: '- package: { name: t-held, version: 1.0, hold: true }',
    state: { [apk('t-held')]: 'V:1.0-r0\nt-held=1.0-r0' },
    tamper: 'apk add t-held',
    drift: 'not held',
    absent: '- package: { name: t-held, version: 2.0-r1, hold: false }',
    gone: { [apk('t-held')]: 'V:2.0-r1\nt-held' },
  },
  {
    name: 'an upgrade',
    before: 'apk add t-old=1.0-r0; apk add t-old',
    steps: '- upgrade: { packages: t-old }',
    state: { [apk('t-old')]: 'V:2.0-r1\nt-old' },
    tamper: 'apk add t-old=1.0-r0; apk add t-old',
    drift: 'to be upgraded: t-old',
  },
];
const files = {
  '/usr/bin/apk': fixture('apk.sh'),
  '/etc/apk/world': '',
  '/etc/apk/repositories': '/srv/main\n',
  '/lib/apk/db/installed': '',
  '/srv/main/index': 't-old 1.0-r0\nt-old 2.0-r1\nt-held 1.0-r0\nt-held 2.0-r1\n',
  '/srv/extra/index': 't-one 1.0-r0\nt-provider 1.0-r0 t-virtual\n',
};
runLifecycle('a stand-in for apk', apkCases, [{ ...settings.busybox, host: { kind: 'busybox', files } }]);
