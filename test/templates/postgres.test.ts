import { proveTemplate } from './prove.ts';
import { shipped } from './shipped.ts';

const admin = (query: string, flags = '') => `runuser -u postgres -- psql -XAt ${flags} -c "${query}"`;
const shop = (password: string, flags = '-h 127.0.0.1') =>
  `PGPASSWORD=$(cat /root/${password}) psql -XAtw ${flags} -U shop -d shop -c 'select current_user'`;
const secrets = { first: `it's "a" $ecret\\`, second: 'another one' };
const sameServer = { [`cmp /run/postgresql/${shipped.postgres}-main.pid /root/${shipped.postgres}-main.pid`]: '' };
const objects = `
  roles: { shop: { connection_limit: 9 } }
  passwords: { shop: '{{ second }}' }
  databases: { shop: { owner: shop, extensions: [hstore] }, scratch: { state: absent } }`;

proveTemplate('postgres', {
  host: { packages: ['postgresql'], files: { '/root/first': secrets.first, '/root/second': secrets.second } },
  secrets,
  stages: [
    {
      name: 'answers a query from a role with a password, on loopback only',
      with: `
        settings: { work_mem: 8MB, log_statement: all, cluster_name: "it's \\\\ # here" }
        roles: { shop: { member_of: [readers, pg_monitor] }, readers: { login: false }, Old-App: { createdb: true } }
        passwords: { shop: '{{ first }}', Old-App: '{{ first }}' }
        databases: { shop: { owner: shop, extensions: [pg_trgm, uuid-ossp] }, scratch: {}, old: { owner: Old-App } }`,
      runs: ['password of shop'],
      works: {
        [shop('first')]: 'shop',
        [shop('second')]: /password authentication failed/,
        [admin("select similarity('a', 'a'), current_setting('work_mem'), getdatabaseencoding()", '-d shop')]:
          '1|8MB|UTF8',
        [admin('show cluster_name')]: "it's \\ # here",
        [admin("select pg_has_role('shop', 'readers', 'member')")]: 't',
        "ss -Hltn 'sport = :5432' | grep -v -e 127.0.0.1 -e ::1]": '[exit 1]',
        "grep -rlF '$ecret' /var/log /var/lib/urknall /etc/postgresql": '[exit 1]',
        [`cp /run/postgresql/${shipped.postgres}-main.pid /root`]: '',
      },
    },
    {
      name: 'follows settings, roles, passwords and extensions with a reload',
      before: admin('create role by_hand'),
      with: `${objects}\n  settings: { work_mem: 16MB, cluster_name: "it's \\\\ # here" }`,
      works: {
        [shop('second')]: 'shop',
        [admin('show work_mem')]: '16MB',
        [admin("select rolname, rolcanlogin, rolconnlimit from pg_roles where rolname !~ '^p' order by 1")]:
          'Old-App|f|-1\nby_hand|f|-1\nshop|t|9',
        [admin("select pg_has_role('shop', 'pg_monitor', 'member')")]: 'f',
        [admin("select datname from pg_database where datname !~ 'post|temp' order by 1")]: 'old\nshop',
        [admin('select extname from pg_extension order by 1', '-d shop')]: 'hstore\nplpgsql',
        ...sameServer,
      },
    },
    {
      name: 'repairs roles that were altered by hand',
      before: admin("alter role shop superuser password 'guess'"),
      drift: ['roles shop', 'password of shop'],
      works: { [shop('second')]: 'shop', [admin("select rolsuper from pg_roles where rolname = 'shop'")]: 'f' },
    },
    { name: 'refuses an unknown setting', with: 'settings: { wrok_mem: 1MB }', refused: 'wrok_mem', works: sameServer },
    {
      name: 'takes back a bad access rule',
      with: 'access: [{ address: 10.0.0.0/99 }]',
      refused: 'invalid CIDR mask',
      works: { [`grep -c /99 /etc/postgresql/${shipped.postgres}/main/pg_hba.conf`]: '0\n[exit 1]', ...sameServer },
    },
    {
      name: 'takes back a setting that the server cannot start with',
      with: 'settings: { shared_preload_libraries: missing }',
      refused: 'could not access file "missing"',
      works: { [shop('second')]: 'shop', [admin('show work_mem')]: '16MB' },
    },
    {
      name: 'takes back a certificate that the server cannot use',
      with: `settings: { ssl_cert_file: /missing.pem, cluster_name: "it's \\\\ # here" }`,
      refused: 'SSL configuration was not reloaded',
      works: { 'grep -r missing.pem /etc/postgresql': '[exit 1]' },
    },
    { name: 'refuses SQL in a name', with: `roles: { 'a"; --': {} }`, refused: 'roles' },
    {
      name: 'restarts for a new address and port, and lets in whom a rule names',
      with: `${objects}\n  listen: ['*']\n  port: 5544\n  access: [{ database: shop, user: shop, address: '{{ HOST }}' }]`,
      works: {
        [shop('second', '-h $HOST -p 5544')]: 'shop',
        [shop('second', '-h $HOST6 -p 5544')]: /no pg_hba.conf entry/,
      },
    },
  ],
});
