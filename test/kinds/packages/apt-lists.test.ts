import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { digest, dpkg, fixture, play, playbook } from '../support/host.ts';
import { holdLock } from './outcome.ts';

const test = suite('apt: lists, locks and interruptions', { needs: ['hosts'] });
let host: TestHost;

test.before(async () => {
  const files = {
    '/usr/local/bin/debs': fixture('debs.sh'),
    '/etc/apt/apt.conf.d/count': 'APT::Update::Pre-Invoke { "echo >>/run/refreshes"; };\n',
  };
  host = await startHost({ installed: ['gpg-agent'], files });
  await host.sh('debs; : >/run/refreshes');
});

const refreshes = async () => Number(await host.sh('wc -l </run/refreshes; : >/run/refreshes'));
const install = (name: string) => `{ a: [package: ${name}] }`;
const ageLists = "touch -d '2 days ago' /var/cache/urk-package-lists";

test('empty lists are refreshed once, adjacent steps share a transaction, and two tasks may want one package', async () => {
  const { changed } = await play(host, '{ a: [package: t-one, package: t-two], b: [package: [t-one, t-leftover]] }');
  assert.equal(changed, ['package t-one', 'package t-two', 'package t-leftover']);
  assert.is(await refreshes(), 1);
  assert.match(await host.read('/var/log/apt/history.log'), /^Commandline: .* install t-one t-two$/m);
});

test('old lists are refreshed only when something is to be installed', async () => {
  await host.sh(ageLists);
  await play(host, install('t-one'));
  assert.is(await refreshes(), 0);
  await play(host, install('t-purged'));
  assert.is(await refreshes(), 1);
});

test('a repo that an earlier run added is refreshed', async () => {
  await play(host, '{ a: [repo: { name: later, url: "copy:/srv/signed/url", suite: ./, insecure: true }] }');
  assert.is(await refreshes(), 0);
  const { printed } = await play(host, install('t-url'));
  assert.not.match(printed, 'Unable to locate');
  assert.is(await refreshes(), 1);
});

test('fresh lists that lack a package get a second chance', async () => {
  await host.sh('debs t-new 1.0-1; touch -d "1 minute" /srv/debs/Release /srv/debs/Packages');
  await play(host, install('t-new'));
  assert.is(await refreshes(), 1);
});

for (const [lock, name] of [
  ['/var/lib/dpkg/lock-frontend', 't-suggested'],
  ['/var/lib/apt/lists/lock', 't-provider'],
] as const) {
  test(`the wait for ${lock} is visible`, async () => {
    await host.sh(ageLists);
    const release = await holdLock(host, lock);
    const run = host.spawnUrk(['apply', playbook(install(name)), '-o', 'json']);
    await run.waitFor(`waiting for ${lock}`);
    await release();
    assert.equal(digest((await run.result).stdout).changed, [`package ${name}`]);
  });
}

test('the wait for a lock is bounded', async () => {
  const release = await holdLock(host, '/var/lib/dpkg/lock-frontend');
  const { printed } = await play(host, install('{ name: t-lean, lock_timeout: 1s }'), { exitCode: 1 }).finally(release);
  assert.match(printed, 'gave up after 1s');
});

test('a half-configured package and an interrupted dpkg are finished', async () => {
  await host.sh(`touch /run/break-t-unfinished; ! dpkg -i /srv/debs/t-unfinished_1.0-1.deb; rm /run/break-t-unfinished
    dpkg -s t-unfinished >/var/lib/dpkg/updates/0000`);
  const { events, printed } = await play(host, install('t-unfinished'));
  assert.match(events.find(({ type }) => type === 'step_start').reason.text, 'half-configured');
  assert.match(printed, 'finishing an interrupted run');
  assert.is(await host.sh(dpkg('t-unfinished')), 'ii 1.0-1');
});

test("a host in another language gets the same decisions, and its packages see the host's locale", async () => {
  const env = { LC_ALL: 'C.UTF-8', LANGUAGE: 'de' };
  const tasks = install('{ name: t-held, version: 1.0, hold: true }');
  assert.equal((await play(host, tasks, { env })).changed, ['package t-held 1.0']);
  assert.equal((await play(host, tasks, { env })).changed, []);
  assert.is(await host.read('/var/log/t-held.env'), 'C.UTF-8 noninteractive\n');
});

test('old lists alone do not make an upgrade break its task', async () => {
  const tasks = '{ a: [upgrade: full, echo >>/run/upgrades] }';
  await host.sh('dpkg -i /srv/debs/t-old_1.0-1.deb');
  await play(host, tasks);
  assert.is(await host.sh(dpkg('t-held t-old')), 'hi 1:1.0-1ii 1:2.0-1');
  await host.sh(`${ageLists}; : >/run/refreshes`);
  await play(host, tasks, { route: 'check', exitCode: 3 });
  assert.is(await refreshes(), 0);
  assert.equal((await play(host, tasks)).changed, []);
  assert.is(await refreshes(), 1);
});

test.run();
