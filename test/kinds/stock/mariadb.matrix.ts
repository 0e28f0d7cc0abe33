import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { stockUser, type StockUser } from './user.ts';

const test = suite('the stock kinds for MariaDB', { needs: ['hosts'] });
let host: TestHost;
let user: StockUser;

test.before(async () => {
  host = await startHost({ kind: 'systemd', installed: ['mariadb-server'] });
  await host.sh('systemctl start mariadb');
  user = stockUser(host, 'mariadb', ['mariadb_user', 'mariadb_db']);
});

const sql = async (query: string) => (await host.exec('mariadb -BN', { input: query })).stdout.trim();
const logsIn = async (name: string, password: string) =>
  (await host.exec(`MYSQL_PWD=$(cat) mariadb -u ${name} -e 'select 1'`, { input: password, user: 'guest' }))
    .exitCode === 0;
const grants = async () =>
  (await sql('show grants for app@localhost')).match(/(?<=GRANT ).* ON `.*(?= TO)/g)?.toSorted();

test('a database gets its character set, and another later', async () => {
  await user.converge('mariadb_db: { name: my-shop, encoding: utf8 }', 'mariadb_db: blog');
  await user.converge('mariadb_db: { name: my-shop, collation: utf8mb4_bin }');
  assert.match(await sql('show create database `my-shop`'), 'utf8mb4_bin');
});

test('an account logs in with its password, which is in no output and no log', async () => {
  await sql("set global general_log_file = '/var/lib/mysql/all.log', global general_log = on");
  const password = `hünter2 '"\\$x%s`;
  const output = await user.converge(
    `mariadb_user: { name: app, password: ${JSON.stringify(password)}, grants: { my-shop.*: [all], blog.*: [select] } }`,
  );
  assert.not.match(output + (await host.read('/var/lib/mysql/all.log')), 'nter2');
  assert.equal([await logsIn('app', password), await logsIn('app', 'wrong')], [true, false]);
});

test('the privileges on what is named become exact, and the others stay', async () => {
  await user.converge('mariadb_user: { name: app, grants: { my-shop.*: [insert, select, grant option] } }');
  assert.equal(await grants(), ['SELECT ON `blog`.*', 'SELECT, INSERT ON `my-shop`.*']);
  await user.converge("mariadb_user: { name: app, grants: { my-shop.*: [], '*.*': [replication client] } }");
  assert.equal(await grants(), ['SELECT ON `blog`.*']);
});

test('no password is no open door, and a password for root keeps its login over the socket', async () => {
  await user.converge('mariadb_user: bare', 'mariadb_user: { name: root, password: for-root }');
  assert.equal([await logsIn('bare', ''), await logsIn('root', 'for-root'), await sql('select 1')], [false, true, '1']);
});

test('an unknown privilege makes no account', async () => {
  assert.match(
    await user.refused('mariadb_user: { name: other, grants: { blog.*: [selekt] } }'),
    'no privilege selekt',
  );
  assert.is(await sql("select count(*) from mysql.user where user = 'other'"), '0');
});

test('both are dropped, and a server that is down is not one without them', async () => {
  const steps = ['mariadb_db: { name: my-shop, state: absent }', 'mariadb_user: { name: app, state: absent }'];
  await user.converge(...steps);
  assert.equal([await sql("show databases like 'my-%'"), await grants()], ['', undefined]);
  await host.sh('systemctl stop mariadb');
  for (const step of steps) assert.match(await user.refused(step), 'MariaDB cannot be asked');
});

test.run();
