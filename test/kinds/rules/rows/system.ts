import { spy } from '../../cases/writing.ts';
import type { Setting } from '../../runner/index.ts';
import { key } from '../../support/host.ts';
import { exempt, type Fails, type Row, type Rows, type Trial } from '../row.ts';

const setting: Setting = { name: 'systemd', host: { kind: 'systemd', installed: ['locales', 'tzdata'] } };
const noPath = 'it takes no path';
const withSpies = 'env: { PATH: "DIR/bin:/usr/sbin:/usr/bin:/bin" }';

const withIdle = (tool: string, step: string, before = ':', script = 'exit 0'): Trial => ({
  before: `${before}; ${spy(tool, script)}`,
  steps: `- ${step}\n  ${withSpies}`,
});
const inClosedFolder = (step: string): Fails => ({
  before: 'mkdir -m 700 d; echo a >d/f',
  steps: `- ${step}`,
  error: 'cannot look into DIR/d',
});
/** The tool fails, for `guest` alone, when its arguments match. */
const withBroken = (tool: string, pattern: string, step: string, error: string): Fails => ({
  before: `${spy(tool, `case "$(id -un) $*" in "guest "${pattern}) exit 1 ;; esac`)}; mv bin/${tool} /usr/local/bin`,
  steps: `- ${step}`,
  error,
});
const unit = (name: string) =>
  `printf '[Service]\\nExecStart=/bin/sleep 1000\\n[Install]\\nWantedBy=multi-user.target\\n' >/etc/systemd/system/${name}.service`;
const table = (user: string) => `useradd ${user}; printf '# mine\\nA=1\\n@daily other\\n' | crontab -u ${user} -`;

function verbRow(verb: string): Row {
  const name = `to-${verb}`;
  return {
    ...exempt('it is a command, and has no check'),
    setting,
    keeps: {
      before: `${unit(name)}; sed -i '2a ExecReload=/bin/true' /etc/systemd/system/${name}.service; systemctl daemon-reload
        ${verb === 'start' ? '' : `systemctl start ${name}`}`,
      steps: `- ${verb}: ${name}`,
      same: [`systemctl is-enabled ${name} || :`, 'systemctl show -P MainPID dbus'],
    },
  };
}

function crontabRow(kind: string, fields: string): Row {
  const step = (user: string, more = fields) => `${kind}: { name: B, user: ${user}, ${more} }`;
  return {
    setting,
    keeps: { before: table(kind), steps: `- ${step(kind)}`, same: [`crontab -u ${kind} -l | grep -v B`] },
    refuses: { steps: `- ${step('ghost')}`, error: 'there is no account ghost' },
    blind: [{ steps: `- ${step('root', 'state: absent')}`, error: 'cannot read the crontab' }],
    stubborn: withIdle('crontab', step('admin'), ':', 'case $* in *-l) ;; *) exec cat >/dev/null ;; esac'),
    guarded: noPath,
  };
}

export const rows: Rows = {
  service: {
    setting,
    keeps: {
      before: unit('kept'),
      steps: '- service: { name: kept, state: running }',
      same: ['systemctl is-enabled kept || :', 'systemctl show -P MainPID dbus'],
    },
    refuses: { steps: '- service: nosuch', error: 'there is no service nosuch' },
    blind: [withBroken('systemctl', 'show*', 'service: { name: cron, enabled: false }', 'cannot tell its state')],
    stubborn: withIdle(
      'systemctl',
      'service: { name: idle, enabled: true }',
      unit('idle'),
      '[ $1 != enable ] || exit 0',
    ),
    guarded: noPath,
  },
  start: verbRow('start'),
  stop: verbRow('stop'),
  restart: verbRow('restart'),
  reload: verbRow('reload'),
  reboot: exempt('it is a command that changes no file'),
  user: {
    setting,
    keeps: {
      before: 'useradd -m -G users -c Kept -p "\\$6\\$a\\$b" -e 2040-01-01 kept',
      steps: '- user: { name: kept, groups: [games], shell: /bin/false }',
      same: ['getent shadow kept', 'getent passwd kept | cut -d: -f1-6', 'getent group users | grep -o kept'],
    },
    refuses: { steps: '- user: { name: twin, uid: 0, group: twin }', error: 'already belongs to root' },
    blind: [{ steps: '- user: { name: guest, locked: false }', error: 'cannot read the shadow database' }],
    stubborn: withIdle('usermod', 'user: { name: admin, comment: Other }'),
    guarded: [
      { before: 'useradd -M -d DIR/app/link/home lodger', steps: '- user: { name: lodger, create_home: true }' },
    ],
  },
  group: {
    setting,
    keeps: {
      before: 'groupadd -g 4300 crew; gpasswd -a admin crew',
      steps: '- group: { name: crew, gid: 4301 }',
      same: ['getent group crew | cut -d: -f4'],
    },
    refuses: { steps: '- group: { name: second, gid: 0 }', error: 'already belongs to root' },
    blind: [withBroken('getent', 'group*', 'group: { name: users, state: absent }', 'cannot read the group database')],
    stubborn: withIdle('groupadd', 'group: never'),
    guarded: noPath,
  },
  authorized_key: {
    setting,
    keeps: {
      before: `echo ${key(1)} >f`,
      steps: `- authorized_key: { user: guest, path: DIR/f, key: ${key(2)} }
- authorized_key: { user: guest, path: DIR/new, key: ${key(2)} }`,
      rewrites: ['f'],
      creates: ['new'],
      same: ['head -n 1 f'],
    },
    refuses: { steps: `- authorized_key: { user: ghost, key: ${key(1)} }`, error: 'there is no account ghost' },
    blind: [inClosedFolder(`authorized_key: { user: guest, path: DIR/d/f, key: ${key(1)}, state: absent }`)],
    stubborn: withIdle('mv', `authorized_key: { user: guest, path: DIR/f, key: ${key(1)} }`),
    guarded: [{ steps: `- authorized_key: { user: guest, path: DIR/app/link/f, key: ${key(1)}, state: absent }` }],
  },
  keypair: {
    setting,
    keeps: {
      before: 'ssh-keygen -q -t ed25519 -N "" -f id; : >id.pub',
      steps: '- keypair: DIR/id\n- keypair: DIR/new',
      rewrites: ['id.pub'],
      creates: ['new', 'new.pub'],
      same: ['sha256sum id'],
    },
    refuses: {
      before: 'ssh-keygen -q -t ed25519 -N "" -f id',
      steps: '- keypair: { path: DIR/id, type: rsa }',
      error: 'is kept',
    },
    blind: [inClosedFolder('keypair: { path: DIR/d/f, state: absent }')],
    stubborn: withIdle('chmod', 'keypair: DIR/id', 'ssh-keygen -q -t ed25519 -N "" -f id; chmod 644 id'),
    guarded: [{ steps: '- keypair: DIR/app/link/id' }],
  },
  cron: crontabRow('cron', 'schedule: "@daily", command: date'),
  cron_variable: crontabRow('cron_variable', 'value: 2'),
  sysctl: {
    setting,
    keeps: {
      before: 'echo other.key = 1 >f',
      steps: '- sysctl: { name: net.ipv4.ip_default_ttl, value: 70, path: DIR/f }',
      rewrites: ['f'],
      same: ['grep other f'],
    },
    refuses: { steps: '- sysctl: { name: net.no.such, value: 1, path: DIR/d/f }', error: 'live: false' },
    blind: [inClosedFolder('sysctl: { name: a.b, path: DIR/d/f, state: absent }')],
    stubborn: withIdle('mv', 'sysctl: { name: a.b, value: 1, live: false, path: DIR/f }'),
    guarded: [{ steps: '- sysctl: { name: a.b, value: 1, live: false, path: DIR/app/link/f }' }],
  },
  mount: {
    setting,
    keeps: {
      before: 'echo "# mine" >>/etc/fstab',
      steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs }',
      rewrites: ['/etc/fstab'],
      same: ['grep mine /etc/fstab'],
    },
    refuses: 'a line that does not mount is written first, and then taken back',
    blind: 'every account can read /etc/fstab and /proc/mounts',
    stubborn: withIdle('umount', 'mount: { path: DIR/m, state: absent }', 'mkdir m; mount -t tmpfs tmpfs m'),
    guarded: [{ steps: '- mount: { path: DIR/app/link, source: tmpfs, type: tmpfs }' }],
  },
  swap: {
    setting,
    keeps: {
      before: 'echo "# for swap" >>/etc/fstab',
      steps: '- swap: { path: DIR/swap, size: 1M, live: false }',
      same: ['grep "for swap" /etc/fstab'],
    },
    refuses: { before: 'echo a >f', steps: '- swap: { path: DIR/f, size: 1M, live: false }', error: 'is not swap' },
    blind: [inClosedFolder('swap: { path: DIR/d/f, state: absent, live: false }')],
    stubborn: withIdle('mkswap', 'swap: { path: DIR/swap, size: 1M, live: false }'),
    guarded: [{ steps: '- swap: { path: DIR/app/link/swap, size: 1M, live: false }' }],
  },
  hostname: {
    setting,
    keeps: {
      before: 'echo "# mine" >>/etc/hostname; echo 127.0.0.1 renamed >>/etc/hosts',
      steps: '- hostname: renamed',
      rewrites: ['/etc/hostname'],
      same: ['grep mine /etc/hostname', 'cat /etc/hosts'],
    },
    refuses: 'a bad name is refused before urk connects',
    blind: 'every account can read the name',
    stubborn: withIdle('hostname', 'hostname: never'),
    guarded: noPath,
  },
  timezone: {
    setting,
    keeps: { before: 'echo Etc/UTC >/etc/timezone', steps: '- timezone: Asia/Tokyo', rewrites: ['/etc/timezone'] },
    refuses: { steps: '- timezone: Mars/Olympus', error: 'there is no time zone' },
    blind: 'every account can read the link',
    stubborn: withIdle('mv', 'timezone: Asia/Seoul'),
    guarded: noPath,
  },
  locale: {
    setting,
    keeps: { steps: '- locale: it_IT', rewrites: ['/etc/locale.gen'], same: ['grep -v it_IT /etc/locale.gen | cksum'] },
    refuses: { steps: '- locale: xx_YY', error: 'there is no locale' },
    blind: [withBroken('locale', '-a', 'locale: { name: de_DE, state: absent }', 'cannot list the locales')],
    stubborn: withIdle('localedef', 'locale: fr_FR'),
    guarded: noPath,
  },
};
