import { errors, names } from '../compile/compile.ts';
import { assert, suite } from '../support/index.ts';
import { key } from './support/host.ts';

const test = suite('system kinds, before connecting');
const twoTasks = (first: string, second: string) => `tasks:\n  a: [${first}]\n  b: [${second}]\n`;
const keys = (fields: string) => `authorized_key: { user: app, ${fields} }`;
const cron = (fields: string) => `cron: { name: a, command: date, ${fields} }`;

const agreeing = [
  ['package: git', 'package: [curl, git]'],
  ['package: { name: git, version: "2.*" }', 'package: { name: git, version: "1:2.39-1", hold: true }'],
  ['service: nginx', 'service: { name: nginx.service, state: running }'],
  ['user: { name: app, groups: [one] }', 'user: { name: app, groups: [two], shell: /bin/sh }'],
  [keys(`key: ${key(1)}`), keys(`key: ${key(2)}, state: absent`)],
  [keys(`key: [${key(1)}, ${key(2)}], exclusive: true`), keys(`key: ${key(2)} comment`)],
  ['sysctl: { name: a.b, value: 1 }', 'sysctl: { name: a.c, value: 2 }'],
  ['mount: { path: /data, source: /dev/vdb }', 'directory: { path: /data, owner: app }'],
] as const;
for (const [first, second] of agreeing) {
  test(`${first} agrees with ${second}`, () => assert.is(names(twoTasks(first, second)).length, 2));
}

const conflicting = [
  ['package: git', 'package: { name: git, state: absent }', 'package:git'],
  ['package: { name: git, version: 1 }', 'package: { name: git, version: 2 }', 'version 1'],
  ['package: { name: git, hold: true }', 'package: { name: git, hold: false }', 'holds'],
  ['service: nginx', 'service: { name: nginx, enabled: false }', 'enabled'],
  ['service: nginx', 'service: { name: nginx, masked: true }', 'masks'],
  ['user: { name: app, uid: 1 }', 'user: { name: app, uid: 2 }', 'uid'],
  ['user: app', 'group: { name: app, state: absent }', 'group:app'],
  ['repo: { name: a, url: "file:/a" }', 'repo: { name: a, url: "file:/b" }', 'url'],
  [keys(`key: ${key(1)}, exclusive: true`), keys(`key: ${key(2)}`), 'exclusive'],
  ['sysctl: { name: a.b, value: 1 }', 'sysctl: { name: a/b, value: 2 }', 'sysctl:a.b'],
  [cron('schedule: "@daily"'), cron('schedule: "@hourly", user: root'), 'schedule'],
  ['hostname: one', 'hostname: two', 'hostname'],
] as const;
for (const [first, second, text] of conflicting) {
  test(`${first} contradicts ${second}`, () => assert.match(errors(twoTasks(first, second)).join(), text));
}

const ordered = [
  ['package: git', 'repo: { name: a, url: "file:/a" }'],
  ['service: ssh', 'package: openssh-server'],
  ['restart: redis', 'package: redis-server'],
  ['service: app@one', 'file: { path: /etc/systemd/system/app@.service, content: x }'],
  ['service: app.timer', 'file: { path: /etc/systemd/system/app.service.d/a.conf, content: x }'],
  ['user: { name: app, groups: crew }', 'group: crew'],
  ['directory: { path: /srv/a, group: app }', 'user: app'],
  [keys(`key: ${key(1)}`), 'user: app'],
  [cron('schedule: "@daily", user: app'), 'user: app'],
  ['directory: /data/inner', 'mount: { path: /data, source: /dev/vdb }'],
] as const;
for (const [first, second] of ordered) {
  test(`${first} comes after ${second}`, () => assert.equal(names(twoTasks(first, second)), ['b', 'a']));
}

test('tasks with their own packages and services stay as written', () => {
  assert.equal(names(twoTasks('package: nginx, service: nginx', 'package: redis, service: redis')), ['a', 'b']);
});

const refused = [
  ['package: --purge', 'the name of a package'],
  ['package: vim-', 'the name of a package'],
  ['package: git curl', 'as a list'],
  ['package: nginx=1.2', 'Give a version'],
  ['package: { name: a, version: 1, state: absent }', 'no version'],
  ['repo: { name: ../a, url: "file:/a" }', 'a name of letters'],
  ['repo: { name: a, url: "deb http://a b c" }', 'Split the line'],
  ['service: -H', 'the name of a service'],
  ['service: getty@', 'is a template'],
  ['user: -r', 'the name of a user'],
  ['user: { name: a, comment: "b:c" }', 'colon'],
  ['user: { name: a, password: hunter2 }', 'the hash of a password'],
  [keys('key: "", exclusive: true'), 'no key'],
  [keys(`key: ${key(1).slice(0, -8)}`), 'cut short'],
  [keys('key: "-----BEGIN OPENSSH PRIVATE KEY----- hunter2"'), 'a private key'],
  [keys(`key: ${key(1)}, options: "no-pty ssh-rsa"`), 'inside quotes'],
  [cron('schedule: "60 * * * *"'), 'not a minute'],
  [cron('schedule: "* * * *"'), 'five fields'],
  ['sysctl: { name: ../../etc/passwd, value: 1 }', 'a setting such as'],
  ['mount: { path: /a }', 'needs a "source"'],
  ['hostname: -F', 'a host name'],
] as const;
for (const [step, text] of refused) {
  test(`${step} is refused`, () => {
    const shown = errors(`tasks: { a: [${step}] }`).join();
    assert.match(shown, text);
    assert.not.match(shown, 'hunter2');
  });
}

test.run();
