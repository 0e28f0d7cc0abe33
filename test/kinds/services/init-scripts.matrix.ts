import { runLifecycle, runRefusals, settings, type Case, type Refusal, type Setting } from '../runner/index.ts';

const running = 'pgrep -c -x -r S,R,D cron || :';

const enabled = `find /etc/rc2.d -name "S*cron" | wc -l`;
const sysvCases: Case[] = [
  {
    name: "Debian's own script for cron",
    steps: `
        - service: cron
        - restart: cron
        - reload: cron`,
    state: { [running]: '1', [enabled]: '1' },
    tamper: 'kill $(cat /run/crond.pid); while [ -e /proc/$(cat /run/crond.pid || echo 0) ]; do sleep 0.05; done',
    drift: 'not running',
    absent: '- service: { name: cron, state: stopped, enabled: false }',
    gone: { [running]: '0', [enabled]: '0' },
  },
];

const refusals: Refusal[] = [
  { name: 'an unknown service', steps: '- service: nothing', error: 'there is no service nothing' },
  {
    name: 'a daemon that dies at once',
    before: `printf '#!/bin/sh\\n[ $1 != status ] || { echo it is gone; exit 3; }\\n' >/etc/init.d/dies; chmod +x /etc/init.d/dies`,
    steps: '- start: dies',
    error: 'dies did not keep running after the start',
  },
];

const sysv: Setting = {
  ...settings.localSudo,
  host: { installed: ['cron'] },
  async prepare(host) {
    await host.sh('update-rc.d cron disable');
  },
};
runLifecycle('SysV', sysvCases, [sysv]);
runRefusals('SysV refuses', refusals, [sysv]);

const openrc: Setting = {
  ...settings.sshRoot,
  host: {
    installed: ['openrc'],
    files: {
      '/etc/init.d/napper': `#!/sbin/openrc-run
command=/bin/sleep command_args=1000 command_background=yes pidfile=/run/napper.pid
extra_started_commands=reload
reload() { touch /run/reloaded; }
`,
    },
  },
  // What OpenRC notes when it boots a system.
  async prepare(host) {
    await host.sh('mkdir /run/openrc; echo default >/run/openrc/softlevel; rc-update -u');
  },
};
const napper = 'rc-service napper status >/dev/null 2>&1 && echo started; find /etc/runlevels -name napper';
const openrcCases: Case[] = [
  {
    name: 'a service of openrc-run',
    steps: `
      - service: napper
      - restart: napper
      - reload: napper`,
    state: { [napper]: 'started\n/etc/runlevels/default/napper', 'test -e /run/reloaded': '' },
    tamper: 'rc-service napper stop; rc-update delete napper default',
    drift: 'stopped, not running; not enabled',
    absent: '- service: { name: napper, state: stopped, enabled: false }',
    gone: { [napper]: '' },
  },
];
runLifecycle('OpenRC', openrcCases, [openrc]);
