import { compile } from '../../compile/compile.ts';
import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { runLifecycle, runRefusals, settings, type Case, type Refusal } from '../runner/index.ts';
import { play } from '../support/host.ts';

const SLEEPS = 'ExecStart=/bin/sleep 1000';
const INSTALL = '[Install]\nWantedBy=multi-user.target';
const unit = (name: string, text: string) => `printf '%s\\n' '${text}' >/etc/systemd/system/${name}\n`;
const serviceUnit = (name: string, lines = `${SLEEPS}\n${INSTALL}`) => unit(`${name}.service`, `[Service]\n${lines}`);
const status = (name: string) => `echo $(systemctl is-active ${name} || :; systemctl is-enabled ${name})`;

const cases: Case[] = [
  {
    name: 'a name alone means running and enabled',
    before: serviceUnit('plain'),
    steps: '- service: plain.service',
    state: { [status('plain')]: 'active enabled' },
    tamper: 'systemctl disable --now plain',
    drift: 'stopped, not running',
    absent: '- service: { name: plain, state: stopped, enabled: false }',
    gone: { [status('plain')]: 'inactive disabled' },
  },
  {
    name: 'a package and its service are both pending on a fresh host',
    steps: `
      - package: at
      - service: { name: atd, state: running, enabled: false }`,
    state: { [status('atd')]: 'active disabled' },
  },
  {
    name: 'a static unit',
    before: serviceUnit('static', `Type=forking\nExecStart=/bin/sh -c "sleep 1000 &"`),
    steps: '- service: static',
    warns: 'nothing starts static at boot',
    state: { [status('static')]: 'active static' },
  },
  { name: 'a static unit that a target wants', steps: '- service: systemd-journald', unchanged: true, warns: false },
  {
    name: 'the alias that a unit names',
    before: serviceUnit('named', `${SLEEPS}\n${INSTALL}\nAlias=nickname.service`),
    steps: '- service: { name: named, enabled: true }',
    state: { 'ls /etc/systemd/system | grep nickname': 'nickname.service' },
    tamper: 'rm /etc/systemd/system/nickname.service',
    drift: 'every target and alias',
  },
  {
    name: 'an alias',
    before: `${serviceUnit('real')} ln -s real.service /etc/systemd/system/other.service`,
    steps: '- service: { name: other, enabled: true }',
    state: { [status('real')]: 'inactive enabled' },
  },
  {
    name: 'an instance of a template',
    before: `${serviceUnit('many@', `Type=oneshot\nRemainAfterExit=yes\nExecStart=touch DIR/%i\n${INSTALL}`)}`,
    steps: `
      - service: many@one
      - service: many@two`,
    state: { [status('many@two')]: 'active enabled', ls: 'one\ntwo' },
  },
  {
    name: 'a timer, and a job that runs to its end',
    before:
      serviceUnit('job', 'Type=oneshot\nExecStart=touch DIR/ran') +
      unit('job.timer', '[Timer]\nOnCalendar=yearly\n[Install]\nWantedBy=timers.target'),
    steps: `
      - service: job.timer
      - start: job`,
    state: { [status('job.timer')]: 'active enabled', ls: 'ran' },
  },
  {
    name: 'masking',
    before: `${serviceUnit('vendor')} mv /etc/systemd/system/vendor.service /lib/systemd/system; systemctl enable --now vendor`,
    steps: '- service: { name: vendor, state: stopped, masked: true }',
    state: { [status('vendor')]: 'inactive masked' },
    absent: '- service: { name: vendor, state: running, masked: false }',
    gone: { [status('vendor')]: 'active enabled' },
  },
  {
    name: 'a service that does not exist is stopped',
    steps: '- service: { name: nothing, state: stopped, enabled: false }',
    unchanged: true,
  },
  {
    name: 'a unit whose WantedBy changed',
    before: `${serviceUnit('moved')} mkdir -p /etc/systemd/system/graphical.target.wants
      ln -s ../moved.service /etc/systemd/system/graphical.target.wants`,
    steps: '- service: { name: moved, enabled: true }',
    state: { 'ls /etc/systemd/system/multi-user.target.wants | grep moved': 'moved.service' },
    tamper: 'rm /etc/systemd/system/multi-user.target.wants/moved.service',
    drift: 'not linked to every target',
  },
  {
    name: 'a unit that only enables its socket',
    before:
      serviceUnit('spool', `${SLEEPS}\n[Install]\nAlso=spool.socket`) +
      unit('spool.socket', '[Socket]\nListenStream=/run/spool.sock\n[Install]\nWantedBy=sockets.target'),
    steps: '- service: { name: spool, enabled: true }',
    state: { 'systemctl is-enabled spool.socket': 'enabled' },
    absent: '- service: { name: spool, enabled: false }',
    gone: { 'systemctl is-enabled spool.socket || :': 'disabled' },
  },
  {
    name: 'a stopped service that its socket can start again gets a warning',
    before: `${serviceUnit('woken')} ${unit('woken.socket', '[Socket]\nListenStream=/run/woken.sock')}
      systemctl daemon-reload; systemctl start woken.socket woken.service`,
    steps: '- service: { name: woken, state: stopped }',
    prints: 'woken.socket is still active',
  },
];

const refusals: Refusal[] = [
  {
    name: 'a service that dies at once, though it is restarted',
    before: serviceUnit('dies', 'Restart=always\nExecStart=/bin/sh -c "echo the port is taken; sleep 0.2; exit 1"'),
    steps: '- service: dies',
    error: 'the port is taken',
  },
  {
    name: 'a job is no running service',
    before: serviceUnit('once', 'Type=oneshot\nExecStart=true'),
    steps: '- service: once',
    error: 'use a start step',
  },
  { name: 'a masked unit', steps: '- restart: apt-daily.timer', error: 'apt-daily.timer is masked' },
  { name: 'an unknown unit', steps: '- restart: nothing', error: 'there is no service nothing' },
];

const on = [{ ...settings.sshSudo, host: { kind: 'systemd' as const, packages: ['at'] } }];
runLifecycle('systemd', cases, on);
runRefusals('systemd refuses', refusals, on);

const test = suite('systemd: restarts', { needs: ['hosts'] });
let host: TestHost;
test.before(async () => (host = await startHost({ kind: 'systemd' })));

const file = (path: string, content: string) => `file: ${JSON.stringify({ path, content })}`;
const records = (name: string, word: string) =>
  `[Service]\nType=oneshot\nRemainAfterExit=yes\nExecStart=\nExecStart=/bin/sh -c "echo ${word} >>/run/${name}"\n`;

test('systemd reads a changed unit, a new drop-in and a new override before a restart', async () => {
  const places = ['/lib/systemd/system/app.service', '/lib/systemd/system/app.service'];
  places.push('/etc/systemd/system/app.service', '/etc/systemd/system/app.service.d/more.conf');
  for (const [index, path] of places.entries()) {
    await play(host, `{ a: [${file(path, records('app', `v${index}`))}, restart: app] }`);
  }
  assert.is(await host.read('/run/app'), 'v0\nv1\nv2\nv3\n');
});

test('a restart survives the failure of a step before it', async () => {
  await host.sh(`${unit('late.service', records('late', 'started'))} touch /run/fine`);
  const tasks = (text: string) => `{ b: [${file('/etc/late.conf', text)}, test -e /run/fine, restart: late] }`;
  await play(host, tasks('one'));
  await host.sh('rm /run/fine');
  await play(host, tasks('two'), { exitCode: 1 });
  await host.sh('touch /run/fine');
  await play(host, tasks('two'));
  assert.is(await host.read('/run/late'), 'started\nstarted\n');
});

test('two tasks that declare one certificate both restart when it drifts', async () => {
  await host.sh(unit('web.service', records('both', 'web')) + unit('mail.service', records('both', 'mail')));
  const certificate = file('/etc/site.pem', 'certificate');
  const tasks = `{ web: [${certificate}, restart: web], mail: [${certificate}, restart: mail] }`;
  await play(host, tasks);
  await host.sh('echo other >/etc/site.pem; : >/run/both');
  await play(host, tasks);
  assert.is(await host.read('/run/both'), 'web\nmail\n');
});

test('reload starts a stopped service, then reloads it; stop stops it', async () => {
  await host.sh(unit('lazy.service', `${records('lazy', 'started')}ExecReload=/bin/sh -c "echo reloaded >>/run/lazy"`));
  await play(host, '{ c: [reload: lazy, reload: lazy, stop: [lazy, nothing]] }');
  assert.is(await host.sh('cat /run/lazy; systemctl is-active lazy || :'), 'started\nreloaded\ninactive');
});

test("a step's `env` does not reach the service, and urk says so", () => {
  for (const kind of ['service', 'restart']) {
    const { warnings } = compile(`tasks: { a: [{ ${kind}: app, env: { PORT: '80' } }] }`);
    assert.match(JSON.stringify(warnings), 'does not reach the service');
  }
});

test('a run goes on after a reboot, which happens once', async () => {
  const tasks = '{ d: [touch /run/before, reboot: 1m, test ! -e /run/before] }';
  assert.is((await play(host, tasks)).changed.length, 3);
  assert.equal((await play(host, tasks)).changed, []);
});

test.run();
