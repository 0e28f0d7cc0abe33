import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { stockUser, type StockUser } from './user.ts';

const test = suite('the stock kinds for PostgreSQL', { needs: ['hosts'] });
let host: TestHost;
let user: StockUser;

test.before(async () => {
  host = await startHost({ kind: 'systemd', installed: ['postgresql'] });
  await host.sh('until pg_isready -q; do sleep 0.2; done');
  user = stockUser(host, 'postgresql', ['postgresql_user', 'postgresql_db']);
});

const sql = async (query: string, database = 'postgres') =>
  (await host.exec(`cd /; runuser -u postgres -- psql -At ${database}`, { input: query })).stdout.trim();
const logsIn = async (password: string) =>
  (await host.exec('PGPASSWORD=$(cat) psql -wh 127.0.0.1 -U shop-app -c "" postgres', { input: password })).exitCode ===
  0;
const role = (fields: string) => `postgresql_user: { name: shop-app, ${fields} }`;

test('a role logs in with its password, which is in no output and no log', async () => {
  await sql("alter system set log_statement = 'all'; select pg_reload_conf();");
  const password = `hunter2 '"\\$x`;
  const output = await user.converge(
    role(`password: ${JSON.stringify(password)}, createdb: true, member_of: [pg_monitor]`),
  );
  assert.ok(await logsIn(password));
  assert.not.match(output + (await host.sh('cat /var/log/postgresql/*.log')), 'hunter2');
});

test('an edit changes only what it names', async () => {
  await user.converge(role('password: another'));
  assert.match(await user.converge(role('connection_limit: 5, createrole: true')), /connection_limit \S+ wanted 5/);
  assert.ok(await logsIn('another'));
  const query =
    "select rolcreatedb, rolconnlimit, pg_has_role(oid, 'pg_monitor', 'member') from pg_roles where rolname = 'shop-app'";
  assert.is(await sql(query), 't|5|t');
});

test('a database gets its owner, locale and extensions, and another owner later', async () => {
  await user.converge('postgresql_db: { name: shop, encoding: utf-8, locale: C.UTF-8, extensions: [hstore] }');
  await user.converge('postgresql_db: { name: shop, owner: shop-app }');
  const query = "select pg_get_userbyid(datdba), 'a=>b'::hstore -> 'a' from pg_database where datname = 'shop'";
  assert.is(await sql(query, 'shop'), 'shop-app|b');
});

test('what cannot be done changes nothing', async () => {
  assert.match(
    await user.refused('postgresql_db: { name: shop, owner: postgres, encoding: LATIN1 }'),
    'cannot be changed',
  );
  assert.match(await user.refused('postgresql_db: { name: other, extensions: [nowhere] }'), 'no extension nowhere');
  assert.match(await user.refused('postgresql_user: { name: other, member_of: [nowhere] }'), 'does not exist');
  assert.match(await user.refused(role('state: absent')), 'depend on it');
  await user.satisfied(
    'postgresql_db: { name: shop, owner: shop-app }',
    'postgresql_db: { name: other, state: absent }',
    'postgresql_user: { name: other, state: absent }',
  );
});

test('both are dropped, and a server that is down is not one without them', async () => {
  const steps = ['postgresql_db: { name: shop, state: absent }', role('state: absent')];
  await user.converge(...steps);
  assert.is(await sql("select count(*) from pg_roles where rolname = 'shop-app'"), '0');
  await host.sh("systemctl stop 'postgresql*'");
  for (const step of steps) assert.match(await user.refused(step), 'PostgreSQL cannot be asked');
});

test.run();
