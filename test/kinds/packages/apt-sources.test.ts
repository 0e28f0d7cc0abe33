import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, firstRelease, suite } from '../../support/index.ts';
import { fixture, playbook } from '../support/host.ts';
import { outcome, task } from './outcome.ts';

const test = suite('repo on a host that has sources already', { needs: ['hosts'] });
const PARTS = '/etc/apt/sources.list.d';
const URL = 'copy:/srv/signed/url';
const OLD_KEY = '/usr/share/keyrings/vendor.gpg';
let host: TestHost;
let key: string;

test.before(async () => {
  host = await startHost({ installed: ['gpg-agent'], files: { '/usr/local/bin/debs': fixture('debs.sh') } });
  await host.sh(`debs; cp /srv/signed/key.gpg ${OLD_KEY}`);
  key = JSON.stringify(await host.read('/srv/signed/key.asc'));
});

async function given(files: Record<string, string>): Promise<void> {
  await host.sh(`rm -rf ${PARTS}/* /etc/apt/keyrings/* /etc/apt/sources.list; mkdir -p /etc/apt/keyrings`);
  for (const [name, text] of Object.entries(files)) await host.write(`${PARTS}/${name}`, text);
}
const vendor = (name = 'vendor') => `repo: { name: ${name}, url: "${URL}", suite: ./, key: ${key} }`;
const aptComplaints = () => host.sh('apt-get -qq update 2>&1 && apt-get -qqs install t-url 2>&1 >/dev/null');
const etcApt = () => host.sh('find /etc/apt -type f | sort | xargs sha256sum');

const otherLine = 'deb [trusted=yes] copy:/srv/debs ./\n';
const otherStanza = 'Types: deb\nURIs: copy:/srv/debs\nSuites: ./\nTrusted: yes\n';
const twinLine = `deb [ signed-by=${OLD_KEY} ] ${URL}/ ./ # from the guide\r\n`;
const twinStanza = `types: deb\nURIs: ${URL}\nSuites: ./\nSigned-By:\n ${OLD_KEY}\n`;
for (const [name, before, after] of [
  ['guide.list', twinLine + otherLine, `# ${twinLine}${otherLine}`],
  ['guide.sources', `${otherStanza}\n${twinStanza}`, `${otherStanza}\n${twinStanza.replace(/^(?=.)/gm, '# ')}`],
] as const) {
  test(`an entry in ${name} is taken over, and its neighbours stay`, async () => {
    await given({ [name]: before });
    const tasks = task(vendor());
    assert.match((await outcome(host, tasks, { route: 'plan' })).reasons, `${name} lists it too`);
    assert.match((await outcome(host, tasks)).warnings, name);
    assert.is(await host.read(`${PARTS}/${name}`), after);
    assert.is(await aptComplaints(), '');
    assert.equal((await outcome(host, tasks)).changed, []);
  });
}

test('a renamed repo takes the place of its old self', async () => {
  await given({});
  await outcome(host, task(vendor('before')));
  await outcome(host, task(vendor('after')));
  assert.is(await aptComplaints(), '');
});

test('what apt would refuse changes nothing', async () => {
  await given({ 'guide.list': `deb-src [signed-by=${OLD_KEY}] ${URL} ./\n` });
  const before = await etcApt();
  assert.match((await outcome(host, task(vendor()), { exitCode: 1 })).printed, /Signed-By.*guide.list lists the same/s);
  await outcome(host, task('repo: { name: path, url: /srv/debs, suite: ./, insecure: true }'), { exitCode: 1 });
  assert.is(await etcApt(), before);
});

test('two repos of one playbook never take each other over', async () => {
  await given({});
  await outcome(host, task(vendor('one'), vendor('two')), { exitCode: 1 });
  assert.is(await host.sh(`grep -l ^URIs ${PARTS}/*`), `${PARTS}/one.sources`);
  assert.is(await aptComplaints(), '');
});

test('an empty list of components or architectures means the default', async () => {
  await given({});
  await outcome(host, task('repo: { name: a, url: "file:/a", suite: stable, components: [], architectures: [] }'));
  const targets =
    "apt-get indextargets --no-release-info --format '$(COMPONENT)' 'Release: stable' 'Identifier: Packages'";
  assert.is(await host.sh(`${targets} | sort -u`), 'main');
});

test('a key that another source names stays', async () => {
  const shared = '/etc/apt/keyrings/vendor.gpg';
  await given({ 'second.list': `deb [signed-by=${shared}] copy:/srv/signed/file ./\n` });
  await host.sh(`cp ${OLD_KEY} ${shared}`);
  for (const tasks of [task(vendor()), task('repo: { name: vendor, state: absent }')]) {
    assert.is((await outcome(host, tasks)).changed.length, 1);
    assert.equal((await outcome(host, tasks)).changed, []);
    assert.is(await host.sh('apt-get -qq update 2>&1'), '');
  }
  assert.is(await host.sh('ls /etc/apt/keyrings'), 'vendor.gpg');
});

test('apt, as the first release broke it, is mended without rerunning a command', async () => {
  await given({ 'guide.list': twinLine });
  const tasks = `{ old: [${vendor()}, echo >>/run/ran] }`;
  await (await firstRelease()).urk(['apply', playbook(tasks), '-H', host.name, '--ssh-config', host.sshConfig]);
  assert.match((await host.exec('apt-get update')).stderr, 'Conflicting values');
  assert.equal((await outcome(host, tasks)).changed, ['repo vendor']);
  assert.equal([await aptComplaints(), await host.sh('wc -l </run/ran')], ['', '1']);
});

test.run();
