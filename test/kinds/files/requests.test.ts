import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite, tempDir } from '../../support/index.ts';
import { serve } from '../cases/server.ts';
import { play } from '../support/host.ts';

const test = suite('requests with each client', { needs: ['hosts'] });
const clients = {
  curl: ':',
  wget: 'mv /usr/bin/curl /usr/bin/curl.off',
  wget2: 'ln -sf wget2 /usr/bin/wget',
};
const headers = 'headers: { Authorization: hush, Private-Token: hush, X-Plain: "a\\"b" }';
let host: TestHost;
let here: string;
let away: string;

test.before(async () => {
  // The wget2 of Debian 12 is a preview that no distribution installs as wget.
  host = await startHost({ system: 'debian13', installed: ['busybox', 'curl', 'wget', 'wget2'] });
  [here, away] = [`http://${(await serve(host)).SERVER}`, `http://${(await serve(host)).SERVER}`];
});
test.after(() => host.stop());

const get = (path: string, url: string, more = '') => `download: { url: "${url}", path: /srv/${path}, ${more} }`;

for (const [client, choose] of Object.entries(clients)) {
  test(`${client} makes every sort of request`, async () => {
    await host.sh(`${choose}; rm -rf /srv/* /var/lib/urk`);
    const { printed } = await play(
      host,
      `{ a: [${get('moved', `${here}/moved`)}, ${get('private', `${here.replace('//', '//me:p%40ss@')}/private/hello.txt`)},
        http: { url: "${here}/moved", status: 302 }, http: { url: "${here}/no", status: 404, contains: no such file },
        http: { url: "${here}/hello.txt", method: HEAD },
        http: { url: "${here}/echo", method: PUT, headers: { X-Token: 'a"\\b' }, body: sent }] }`,
    );
    assert.is(await host.sh('cat /srv/moved /srv/private'), 'hello\nhello');
    assert.match(printed, 'PUT a"\\b sent');
    await play(host, `{ a: [${get('cut', `${here}/cut`)}] }`, { exitCode: 1 });
  });

  test(`${client} takes no credentials to another server`, async () => {
    const steps = [
      get('away', `${here}/onward?to=${away}/headers`, headers),
      get('relative', `${here}/onward?to=headers`, headers),
      get('absolute', `${here}/onward?to=/onward?to=${here}/headers`, headers),
    ];
    const { printed } = await play(host, `{ a: [${steps.join(', ')}] }`, { exitCode: client === 'wget2' ? 1 : 0 });
    if (client === 'wget2') return assert.match(printed, 'not following the redirect');
    const seen = async (path: string) => {
      const sent = JSON.parse(await host.read(`/srv/${path}`));
      return [sent.authorization, sent['private-token'], sent['x-plain']];
    };
    assert.equal(await seen('away'), [undefined, undefined, 'a"b']);
    for (const path of ['relative', 'absolute']) assert.equal(await seen(path), ['hush', 'hush', 'a"b']);
  });
}

test("BusyBox's wget sends no credentials at all", async () => {
  await host.sh('ln -sf busybox /usr/bin/wget');
  const { printed } = await play(host, `{ a: [${get('busy', `${here}/headers`, headers)}] }`, { exitCode: 1 });
  assert.match(printed, 'needs curl or GNU wget');
});

test(
  "BusyBox's wget does not quietly accept any certificate",
  async () => {
    const cwd = tempDir();
    execFileSync('openssl', 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out cert'.split(' '), {
      cwd,
      stdio: 'ignore',
    });
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
    const server = createServer({ key, cert }, (_, response) => response.end('hello')).unref();
    await new Promise<void>((resolve) => server.listen(0, host.gateway, resolve));
    await host.sh('rm -f /usr/bin/openssl');
    const url = `https://${host.gateway}:${(server.address() as AddressInfo).port}/`;
    const { events } = await play(host, `{ a: [${get('tls', url)}] }`);
    assert.ok(events.some(({ type, message }) => type === 'notice' && message.includes('does not verify')));
  },
  { needs: ['openssl'] },
);

test.run();
