import { join } from 'node:path';
import { systemKinds } from './support/kinds.ts';
import { defaultSystem, startHost, startRelay, users, type TestHost } from '../hosts/index.ts';
import { assert, checkout, runsAll, suite } from '../support/index.ts';
import { runExamples, settings } from './runner/index.ts';
import { digest, playbook } from './support/host.ts';

// The example's repository is on no network that the tests have, and no upgrade goes on without all of its lists.
const [repo, others] = [true, false].map((wanted) => systemKinds.filter(({ name }) => (name === 'repo') === wanted));
const key = { files: { 'vendor.asc': '-----BEGIN PGP PUBLIC KEY BLOCK-----\n' } };
runExamples('the example of', repo!, settings.sshRoot, { repo: key });
// The examples name Debian's cron, which then takes cronie's place.
const cron = defaultSystem === 'bash' ? ['cron'] : [];
runExamples('the examples of the system kinds', others!, {
  ...settings.sshRoot,
  host: { kind: 'systemd', packages: ['locales', 'tzdata', ...cron] },
});

const test = suite('the example playbooks', { needs: ['hosts'] });
const example = (path: string) => join(checkout, 'specs/examples', path);
const page = async (host: TestHost) => (await fetch(`http://${host.address}/`)).text();

async function urk(host: TestHost, args: string[], user?: string) {
  const result = await host.urk([...args, '-o', 'json'], { user });
  assert.is(result.exitCode, 0, result.output);
  return digest(result.stdout);
}

test('nginx.yml makes a fresh host serve a page, and then changes nothing', async () => {
  const host = await startHost({ kind: 'systemd', packages: ['nginx'] });
  const spec = example('nginx.yml');
  const { pending } = await urk(host, ['plan', spec]);
  assert.equal(pending.slice(0, 2), ['package nginx', 'service nginx running, enabled']);
  await urk(host, ['apply', spec]);
  assert.match(await page(host), '<h1>Hello from urk</h1>');
  assert.equal((await urk(host, ['apply', spec])).changed, []);
  await host.stop();
});

if (runsAll) {
  test('the three-part site answers after one apply, and a second takes no more round trips than one step', async () => {
    const host = await startHost({ kind: 'systemd', packages: ['nginx', 'postgresql', 'python3', 'python3-psycopg2'] });
    const spec = example('site/site.yml');
    await urk(host, ['plan', spec], users.sudo);
    await urk(host, ['apply', spec], users.sudo);
    assert.is(await page(host), 'You are guest number 1.\n');

    const relay = await startRelay(host, { delayMs: 60 });
    async function roundTrips(path: string): Promise<number> {
      relay.resetCounts();
      assert.equal((await urk(host, ['apply', path, '--ssh-config', relay.sshConfig], users.sudo)).changed, []);
      return relay.roundTrips();
    }
    const [site, oneStep] = [await roundTrips(spec), await roundTrips(playbook('{ a: [package: nginx] }'))];
    assert.ok(site <= oneStep + 1, `${site} round trips, and ${oneStep} for one step`);
    assert.is(await page(host), 'You are guest number 2.\n');
    await host.stop();
  });
}

test.run();
