import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { stockUser, type StockUser } from './user.ts';

const test = suite("the stock kind for Apache's modules", { needs: ['hosts'] });
let host: TestHost;
let user: StockUser;

test.before(async () => {
  host = await startHost({ installed: ['apache2'] });
  user = stockUser(host, 'apache', ['apache_module']);
});

const loaded = (pattern: string) => host.sh(`apache2ctl -M 2>/dev/null | grep -oE '\\b(${pattern})_module' | xargs`);
const links = () => host.sh("find /etc/apache2/mods-enabled /var/lib/apache2/module -printf '%p %l\\n' | sort");
const absent = (name: string) => `apache_module: { name: ${name}, state: absent }`;

test('enables modules with those that they need, and disables one that Debian calls essential', async () => {
  await user.converge('apache_module: proxy_http', 'apache_module: rewrite', 'apache_module: cgi', absent('autoindex'));
  assert.is(
    await loaded('proxy|proxy_http|rewrite|cgid?|autoindex'),
    'cgid_module proxy_module proxy_http_module rewrite_module',
  );
});

test('one MPM takes the place of the other', async () => {
  await user.converge('apache_module: mpm_prefork');
  assert.is(await loaded('mpm_[a-z]+'), 'mpm_prefork_module');
});

test('what would break Apache changes nothing', async () => {
  await host.write('/etc/apache2/conf-enabled/shop.conf', 'RewriteEngine on\n');
  const before = await links();
  assert.match(await user.refused(absent('proxy')), 'needed by proxy_http');
  assert.match(await user.refused(absent('rewrite')), 'RewriteEngine');
  assert.match(await user.refused('apache_module: nowhere'), 'no module nowhere');
  assert.is(await links(), before);
});

test.run();
