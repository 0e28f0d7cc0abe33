import { startHost } from '../../hosts/index.ts';
import { assert, firstRelease, suite } from '../../support/index.ts';
import { key, play, playbook } from '../support/host.ts';

const test = suite('accounts, services and settings that the first release left', { needs: ['hosts'] });

const unit = (name: string, text: string) => `printf '${text}\\n' >/etc/systemd/system/${name}`;
const service = (name: string, install: string) =>
  unit(`${name}.service`, `[Service]\\nExecStart=/bin/sleep 1000\\n[Install]\\n${install}`);

interface Row {
  readonly step: object;
  /** Runs before the first release does. */
  readonly before?: string;
  /** Runs after it, and is nothing that it could see. */
  readonly unseen?: string;
  /** A script, with what it prints before the repair and after it. */
  readonly look: readonly [string, string, string];
}

const rows: Record<string, Row> = {
  size: {
    step: { mount: { path: '/srv/size', source: 'tmpfs', type: 'tmpfs', options: ['size=16m'] } },
    unseen: 'mount -o remount,size=1m /srv/size',
    look: ['findmnt -no SIZE /srv/size | xargs', '1M', '16M'],
  },
  frozen: {
    step: { mount: { path: '/srv/frozen', source: 'tmpfs', type: 'tmpfs' } },
    unseen: 'mount -o remount,ro /srv/frozen',
    look: ['findmnt -no OPTIONS /srv/frozen | cut -d, -f1', 'ro', 'rw'],
  },
  also: {
    before: `${service('spool', 'Also=spool.socket')}
      ${unit('spool.socket', '[Socket]\\nListenStream=/run/spool.sock\\n[Install]\\nWantedBy=sockets.target')}`,
    step: { service: { name: 'spool', enabled: true } },
    look: ['systemctl is-enabled spool.socket || :', 'disabled', 'enabled'],
  },
  wanted: {
    before: `${service('moved', 'WantedBy=graphical.target')}; systemctl enable moved
      ${service('moved', 'WantedBy=multi-user.target')}`,
    step: { service: { name: 'moved', enabled: true } },
    look: ['ls /etc/systemd/system/multi-user.target.wants | grep -c moved || :', '0', '1'],
  },
  alias: {
    before: `${service('named', 'WantedBy=multi-user.target')}; systemctl enable named
      echo Alias=nickname.service >>/etc/systemd/system/named.service`,
    step: { service: { name: 'named', enabled: true } },
    look: ['ls /etc/systemd/system | grep -c nickname || :', '0', '1'],
  },
  doubled: {
    before: `printf '#Ansible: bills\\n30 2 * * * bill\\n' | crontab -`,
    step: { cron: { name: 'bills', schedule: '45 2 * * *', command: 'bill' } },
    look: [`crontab -l | awk '/^[0-9].* bill/ { print $1 }' | xargs`, '30 45', '45'],
  },
  options: {
    step: { authorized_key: { user: 'guest', path: '/srv/keys', key: [`from="a" ${key(1)}`, `from="b" ${key(1)}`] } },
    look: [`cut -d'"' -f2 /srv/keys | sort | xargs`, 'b', 'a b'],
  },
};

test('are repaired, and no command below them or watching them runs again', async () => {
  const [first, host] = await Promise.all([firstRelease(), startHost({ kind: 'systemd', installed: ['cron'] })]);
  const all = Object.entries(rows);
  const tasks = JSON.stringify(
    Object.fromEntries(
      all.flatMap(([name, { step }]) => [
        [name, [step, `echo ${name} >>/run/trace`]],
        [`after-${name}`, { watch: name, steps: [`echo after-${name} >>/run/trace`] }],
      ]),
    ),
  );
  const takeTrace = async () => (await host.sh('touch /run/trace; sort /run/trace; rm /run/trace')).split('\n');
  const look = async (stage: 1 | 2) => {
    for (const [name, row] of all) assert.is(await host.sh(row.look[0]), row.look[stage], name);
  };
  const runFirst = async (route: string) => {
    const { exitCode, output } = await first.urk([
      route,
      playbook(tasks),
      '-H',
      host.name,
      '--ssh-config',
      host.sshConfig,
    ]);
    assert.is(exitCode, 0, output);
  };

  await host.sh([...all.map(([, row]) => row.before ?? ''), 'systemctl daemon-reload'].join('\n'));
  await runFirst('apply');
  assert.is((await takeTrace()).length, 2 * all.length);
  await host.sh(all.map(([, row]) => row.unseen ?? '').join('\n'));
  await runFirst('check');
  await look(1);

  assert.is((await play(host, tasks, { route: 'plan' })).pending.length, all.length);
  assert.is((await play(host, tasks)).changed.length, all.length);
  await look(2);
  assert.equal((await play(host, tasks)).changed, []);
  assert.equal(await takeTrace(), ['']);

  // What the first release would have repaired too still reruns them.
  await host.sh('umount /srv/size');
  await play(host, tasks);
  assert.equal(await takeTrace(), ['after-size', 'size']);
});

test.run();
