import { join } from 'node:path';
import { sshConfigFor, startHosts, type TestHost } from '../hosts/index.ts';
import { assert, checkout, jsonLines, suite, tempDir, urk } from '../support/index.ts';

const test = suite('plays, rollouts and delegation', { needs: ['hosts'] });
let hosts: TestHost[];

const inventory = '[lb]\nnode1\n[web]\nnode2 weight=2\nnode3 weight=3\nnode4 weight=4\n';

async function run(spec: string, args: string[] = [], route = 'apply', moreHosts = '') {
  const cwd = tempDir({ 'site.yml': spec, hosts: inventory + moreHosts });
  const result = await urk([route, 'site.yml', '-i', 'hosts', '--ssh-config', sshConfigFor(hosts), '-ojson', ...args], {
    cwd,
  });
  const events = jsonLines(result.stdout);
  const statuses = events.at(-1).hosts?.map(({ status }: { status: string }) => status);
  return { ...result, events, statuses };
}

const reset = () => Promise.all(hosts.map((host) => host.sh('rm -rf /out /var/lib/urknall; mkdir /out')));

test.before(async () => void (hosts = await startHosts(4, (index) => ({ name: `node${index + 1}` }))));

test('the cluster example forms a cluster with a secret made on the first node', async () => {
  const cwd = join(checkout, 'specs/examples/cluster');
  const call = (route: string, ...args: string[]) =>
    urk([route, 'site.yml', '-i', 'inventory.ini', '--ssh-config', sshConfigFor(hosts), '-v', ...args], { cwd });
  const [plan, first, second] = [await call('plan'), await call('apply'), await call('check')];
  assert.equal([plan.exitCode, first.exitCode, second.exitCode], [0, 0, 0], plan.output + first.output + second.output);
  const token = await hosts[0]!.sh('cat /var/lib/cluster/token');
  const members = hosts.slice(0, 3).map(({ name, address }) => `${name} ${address}\n`);
  assert.is(await hosts[0]!.read('/var/lib/cluster/members'), members.join(''));
  assert.is(await hosts[2]!.read('/etc/cluster.conf'), `leader=${hosts[0]!.address}\ntoken=${token}\n`);
  assert.not.match(first.output + second.output, token);
  const holders = (host: TestHost) => host.sh(`grep -rlF '${token}' /var/lib/urknall || true`);
  assert.match(await holders(hosts[0]!), /^\S+\.stdout$/);
  assert.is(await holders(hosts[1]!), '');

  await hosts[2]!.sh('rm /etc/cluster.conf');
  const partial = await call('apply', '--only', 'follower');
  assert.is(partial.exitCode, 0, partial.output);
  assert.match(await hosts[2]!.read('/etc/cluster.conf'), token);
});

const rollout = (keys: string) => `plays:
  - { hosts: web, ${keys}, tasks: { deploy: [test ! -e /out/fail; touch /out/deployed] } }
  - { hosts: lb, tasks: { switch: [touch /out/switched] } }`;

test('a rollout stops at a failed canary, with the other hosts untouched', async () => {
  await reset();
  await hosts[1]!.sh('touch /out/fail');
  const others = [hosts[0]!, hosts[2]!, hosts[3]!];
  const before = others.map((host) => host.snapshot());
  const { exitCode, statuses } = await run(rollout('serial: [1, 100%]'));
  assert.equal([exitCode, statuses], [1, ['failed', 'skipped', 'skipped', 'skipped']]);
  assert.equal(
    others.map((host) => host.snapshot()),
    before,
  );
});

test('max_failures lets that many fail', async () => {
  assert.equal((await run(rollout('serial: 1, max_failures: 34%'))).statuses, [
    'failed',
    'changed',
    'changed',
    'changed',
  ]);
});

const drained = (version: number) => `
hosts: web
serial: 1
tasks:
  app:
    pre: [{ shell: "echo drain {{ host.name }} >>/out/lb", delegate: "lb[0]" }]
    post: [{ shell: "echo enable {{ host.name }} >>/out/lb", delegate: node1 }]
    steps:
      - file: { path: /out/version, content: "{{ ${version} if host.name == 'node3' else 1 }}" }
  listed:
    - { line: { path: /out/members, line: "{{ host.name }} {{ host.vars.weight }}", create: true }, delegate: node1 }
    - { shell: hostname; echo once >>/out/once, delegate: node1, register: made }
    - { probe: hostname, delegate: node1, register: asked }
    - { shell: echo never >>/out/lb, delegate: node1, creates: /out/members }
    - file: { path: /out/seen, content: "{{ made.stdout }} {{ asked.stdout }}" }`;

test('a delegate drains a host only when it changes, and its steps are cached on that host', async () => {
  await reset();
  const lb = hosts[0]!;
  const first = await run(drained(1));
  assert.is(first.exitCode, 0, first.output);
  assert.is(
    await lb.read('/out/lb'),
    ['node2', 'node3', 'node4'].map((name) => `drain ${name}\nenable ${name}\n`).join(''),
  );
  assert.is(await lb.read('/out/members'), 'node2 2\nnode3 3\nnode4 4\n');
  assert.is(await hosts[1]!.read('/out/seen'), 'node1 node1');
  await lb.sh('rm /out/lb; test ! -e /var/lib/urknall');
  assert.equal((await run(drained(2), [], 'plan')).statuses, ['ok', 'pending', 'ok']);
  assert.equal((await run(drained(2))).statuses, ['ok', 'changed', 'ok']);
  assert.equal(
    [await lb.read('/out/lb'), await lb.read('/out/once')],
    ['drain node3\nenable node3\n', 'once\n'.repeat(3)],
  );
});

test('a step that is done warns on every run once its delegate has another address', async () => {
  await reset();
  const spec = 'hosts: node2\ntasks: { t: [{ shell: touch /out/joined, delegate: front }] }';
  const warns = async (node: string) =>
    (await run(spec, [], 'apply', `[other]\nfront ansible_host=${node}\n`)).stdout.includes('but front is now');
  assert.equal([await warns('node1'), await warns('node3'), await warns('node3')], [false, true, true]);
  await hosts[0]!.sh('test -e /out/joined');
  await hosts[2]!.sh('test ! -e /out/joined');
});

test('a delegated failure fails this host, with the output from there', async () => {
  const { events } = await run('hosts: node2\ntasks: { t: [{ shell: hostname; exit 6, delegate: node1 }] }');
  const { status, exit_code, output } = events.find(({ type }) => type === 'step_end');
  assert.equal([status, exit_code, output], ['failed', 6, 'node1\n']);
});

test('templates read the facts of hosts that --limit leaves out', async () => {
  await reset();
  const content =
    '{% for web in groups.web %}{{ web.name }}={{ web.facts.addresses[0] }}*{{ web.vars.weight }} {% endfor %}';
  await run(`hosts: all\ntasks: { t: [file: { path: /out/pool, content: "${content}" }] }`, ['-l', 'lb']);
  assert.is(
    await hosts[0]!.read('/out/pool'),
    hosts
      .slice(1)
      .map((host, index) => `${host.name}=${host.address}*${index + 2} `)
      .join(''),
  );
  await hosts[1]!.sh('test ! -e /var/lib/urknall');
});

test('plays share a connection, and see the facts as earlier ones left them', async () => {
  await reset();
  const note = 'echo $SSH_CONNECTION {{ facts.hostname }} >>/out/plays';
  await run(`plays:
    - { hosts: node4, tasks: { one: ["${note}", hostname renamed] } }
    - { hosts: node4, tasks: { two: ["${note}"] } }`);
  const [one, two] = (await hosts[3]!.read('/out/plays')).split('\n');
  assert.is(two, one!.replace('node4', 'renamed'));
});

test('what is wrong for any host stops the run before any connection', async () => {
  await reset();
  const cases: [string, string[], RegExp][] = [
    ['hosts: all\ntasks: { t: ["echo {{ host.vars.weight }}"] }', [], /weight/],
    [
      'plays: [{ hosts: web, tasks: { t: [id] } }, { hosts: node3, tasks: { t: [id] } }]',
      [],
      /two plays run a task named/,
    ],
    ['hosts: wbe\ntasks: { t: [id] }', [], /no host or group .*wbe.*Did you mean .*web/],
    ['tasks: { t: [id] }', [], /no hosts/],
    ['hosts: web\ntasks: { t: [id] }', ['-l', 'lb'], /leaves no host/],
    ['hosts: web\nparams: { port: { default: 1 } }\ntasks: { t: [id] }', ['--set', 'prot=2'], /Did you mean .*port/],
  ];
  for (const [spec, args, message] of cases) {
    const { exitCode, output } = await run(spec, args);
    assert.is(exitCode, 2, output);
    assert.match(output, message);
  }
  for (const host of hosts) await host.sh('test ! -e /var/lib/urknall');
});

test('shards split an inventory whole, and a host keeps its shard when others go', async () => {
  const shard = async (range: string, index: number) =>
    jsonLines((await urk(['hosts', '-i', `web[${range}],`, '--shard', `${index}/3`, '-ojson'])).stdout).map(
      ({ name }) => name,
    );
  const shards = await Promise.all([1, 2, 3].map((index) => shard('01:60', index)));
  assert.equal([shards.flat().length, new Set(shards.flat()).size], [60, 60]);
  assert.ok(shards.every(({ length }) => length > 10));
  assert.equal(
    await shard('11:60', 2),
    shards[1]!.filter((name) => name > 'web10'),
  );
});

test.run();
