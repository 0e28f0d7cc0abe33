import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { stockUser, type StockUser } from './user.ts';

const test = suite('the stock kind for pip', { needs: ['hosts'] });
let host: TestHost;
let user: StockUser;

/** wheel NAME VERSION [LINE_OF_METADATA] */
const wheel = `#!/bin/sh -e
cd "$(mktemp -d)"; info=$1-$2.dist-info; mkdir "$info"; : >"$1.py"
printf '%s\\n' 'Metadata-Version: 2.1' "Name: $1" "Version: $2" "\${3:-Summary: test}" >"$info/METADATA"
printf '%s\\n' 'Wheel-Version: 1.0' 'Root-Is-Purelib: true' 'Tag: py3-none-any' >"$info/WHEEL"
printf '%s,,\\n' "$1.py" "$info/METADATA" "$info/WHEEL" "$info/RECORD" >"$info/RECORD"
python3 -m zipfile -c "/srv/wheels/$1-$2-py3-none-any.whl" "$1.py" "$info"
`;

test.before(async () => {
  host = await startHost({ installed: ['python3-venv'], files: { '/usr/local/bin/wheel': wheel } });
  await host.sh(`mkdir /srv/wheels; wheel t_lib 1.0; wheel t_lib 2.0; wheel t_app 1.0 'Requires-Dist: t-lib'
    wheel t_loose 1.0; wheel t_listed 1.0`);
  user = stockUser(host, 'pip', ['pip']);
});

const pip = (fields: string, venv = '/opt/my app') =>
  `pip: { venv: ${venv}, index: false, find_links: /srv/wheels, ${fields} }`;
const frozen = () =>
  host.sh('"/opt/my app/bin/python" -m pip list --format=freeze 2>/dev/null | grep ^t | tr _ - | xargs');

test('makes the environment, and follows a requirement down and up', async () => {
  await user.converge(pip('name: [T.App, t-lib<2]'));
  assert.is(await frozen(), 't-app==1.0 t-lib==1.0');
  const before = host.snapshot();
  await user.satisfied(pip('name: t-lib'));
  assert.equal(host.snapshot(), before);
  assert.match(await user.converge(pip('name: t-lib>=2')), 't-lib is 1.0, wanted >=2');
});

test('a dependency that has gone is a difference', async () => {
  await host.sh('"/opt/my app/bin/python" -m pip uninstall -qy t-lib');
  assert.match(await user.converge(pip('name: t-app')), 't-lib is not installed');
});

test('takes a wheel by its path, and a requirements file with all that it includes', async () => {
  await host.write('/srv/all.txt', '\uFEFF# all\r\n-r more.txt\r\n-c limits.txt\r\nt-never; python_version < "3"\r\n');
  await host.write('/srv/more.txt', 't-listed \\\n  ==1.0 # why\nt-lib\n');
  await host.write('/srv/limits.txt', 't-lib==1.0\nt-unused==1.0\n');
  await user.converge(pip('name: /srv/wheels/t_loose-1.0-py3-none-any.whl'), pip('requirements: /srv/all.txt'));
  assert.is(await frozen(), 't-app==1.0 t-lib==1.0 t-listed==1.0 t-loose==1.0');
});

test('removes a package, unless another needs it', async () => {
  assert.match(await user.refused(pip('name: t-lib, state: absent')), 'needs t-lib');
  await user.converge(pip('name: [t-lib, t-app], state: absent'));
  assert.is(await frozen(), 't-listed==1.0 t-loose==1.0');
});

test('a failure leaves no new environment, and a broken one is not an empty one', async () => {
  await user.refused(pip('name: t-nowhere', '/opt/other'));
  assert.is(await host.sh('ls /opt'), 'my app');
  await host.sh('rm "/opt/my app/bin/python"');
  assert.match(await user.refused(pip('name: t-loose, state: absent')), 'cannot be compared');
});

test.run();
