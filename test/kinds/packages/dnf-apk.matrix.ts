import { runLifecycle, runRefusals, settings, type Case, type Refusal, type Setting } from '../runner/index.ts';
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
      - package: { name: t-two, state: absent }
      - package: { name: t-held, version: 2.0, hold: false }`,
    gone: { [rpm('t-two t-held')]: '2.0', 'grep -c ^t- /etc/dnf/plugins/versionlock.list || :': '0' },
  },
  {
    name: 'an upgrade',
    before: 'rpm -i /srv/rpms/t-old-1.0-1.noarch.rpm',
    steps: '- upgrade: { packages: t-old }',
    state: { [rpm('t-old')]: '2.0' },
    tamper: 'rpm -U --oldpackage /srv/rpms/t-old-1.0-1.noarch.rpm',
    drift: 'to be upgraded: t-old',
  },
  {
    name: 'an .rpm file, with its dependencies',
    before: 'cp /srv/loose/t-loose-1.0-1.noarch.rpm a.rpm',
    steps: '- package: { path: DIR/a.rpm }',
    state: { [rpm('t-loose')]: '1.0' },
    tamper: 'rpm -U /srv/loose/t-loose-2.0-1.noarch.rpm',
    drift: 'version is 0:2.0-1, not 0:1.0-1',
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
    state: {
      'grep -e ^/srv/main -e ^/srv/extra /etc/apk/repositories': '/srv/main\n/srv/extra',
      'ls /etc/apk/keys': 'tests-1.rsa.pub',
    },
    tamper: 'rm /etc/apk/keys/*',
    absent: '- repo: { name: extra, key_name: tests-1.rsa.pub, state: absent }',
    gone: { 'grep -c extra /etc/apk/repositories || :': '0', 'ls /etc/apk/keys': '' },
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
  {
    name: 'a dependency that is named joins the world',
    before: 'apk add t-shop',
    steps: '- package: t-mailer',
    state: { [apk('t-mailer')]: 'V:1.0-r0\nt-mailer' },
    absent: '- package: { name: t-mailer, state: absent, remove_others: true }',
    gone: { [apk('t-mailer')]: '', [apk('t-shop')]: '' },
  },
  {
    name: "a hold keeps the tag of the package's repository",
    before: 'apk add t-tagged@edge',
    steps: '- package: { name: t-tagged, hold: true }',
    state: { [apk('t-tagged')]: 'V:1.0-r0\nt-tagged@edge=1.0-r0' },
  },
  {
    name: 'a line for the same repository is taken over',
    before: 'mkdir /srv/known; : >/srv/known/index; echo /srv/known/ >>/etc/apk/repositories',
    steps: '- repo: { name: known, url: /srv/known }',
    state: { 'grep srv/known /etc/apk/repositories': '# /srv/known/\n/srv/known' },
  },
];
const apkRefusals: Refusal[] = [
  {
    name: 'the removal of what another package needs leaves the world alone',
    before: 'apk add t-shop t-mailer',
    steps: '- package: { name: t-mailer, state: absent }',
    error: 'would also remove: t-shop',
    state: { [apk('t-mailer')]: 'V:1.0-r0\nt-mailer' },
  },
  {
    name: 'an upgrade with a repository that is gone',
    steps: '- echo /srv/gone >>/etc/apk/repositories\n- upgrade: safe',
    error: 'upgrades could be missed',
  },
];
const files = {
  '/usr/bin/apk': fixture('apk.sh'),
  '/etc/apk/world': '',
  '/etc/apk/repositories': '/srv/main\n/srv/more\n',
  '/lib/apk/db/installed': '',
  '/srv/main/index': 't-old 1.0-r0\nt-old 2.0-r1\nt-held 1.0-r0\nt-held 2.0-r1\n',
  '/srv/more/index': 't-mailer 1.0-r0\nt-shop 1.0-r0 t-store t-mailer\nt-tagged 1.0-r0\n',
  '/srv/extra/index': 't-one 1.0-r0\nt-provider 1.0-r0 t-virtual\n',
};
const apkHost: Setting = { ...settings.busybox, host: { kind: 'busybox', files } };
runLifecycle('a stand-in for apk', apkCases, [apkHost]);
runRefusals('a stand-in for apk refuses', apkRefusals, [apkHost]);
