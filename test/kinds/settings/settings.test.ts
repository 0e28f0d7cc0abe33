import { slow } from '../../support/index.ts';
import { runLifecycle, runRefusals, settings, type Case, type Refusal, type Setting } from '../runner/index.ts';
import { fullBusybox } from '../support/busybox.ts';

const live = (path: string) => `awk '$2 == "${path}" { print $3, $4 }' /proc/mounts`;
const table = 'grep DIR/ /etc/fstab || :';
const crontab = (user: string) => `crontab -u ${user} -l | grep -v '^# DO NOT\\|^# ('`;
const tableOf = (user: string, lines: string) =>
  `useradd -m ${user} 2>/dev/null || adduser -D ${user}; printf '${lines}\\n' | crontab -u ${user} -`;

const cases: Case[] = [
  {
    name: 'a sysctl of several words',
    steps: '- sysctl: { name: net.ipv4.ip_local_port_range, value: 20000  60000 }',
    state: {
      'cat /proc/sys/net/ipv4/ip_local_port_range': '20000\t60000',
      'grep port_range /etc/sysctl.d/99-urk.conf': 'net.ipv4.ip_local_port_range = 20000 60000',
    },
    tamper: 'echo 20000 60001 >/proc/sys/net/ipv4/ip_local_port_range',
    drift: 'the live value is 20000 60001',
    absent: '- sysctl: { name: net.ipv4.ip_local_port_range, state: absent }',
    gone: { 'grep -c port_range /etc/sysctl.d/99-urk.conf || :': '0' },
  },
  {
    name: 'a sysctl replaces its other spelling',
    before: `printf '# ttl\\n net/ipv4/ip_default_ttl=5\\n' >conf`,
    steps: '- sysctl: { name: net.ipv4.ip_default_ttl, value: 100, path: DIR/conf }',
    diff: '+net.ipv4.ip_default_ttl = 100',
    state: { 'cat conf /proc/sys/net/ipv4/ip_default_ttl': '# ttl\nnet.ipv4.ip_default_ttl = 100\n100' },
    tamper: 'sed -i s/100/7/ conf',
  },
  {
    name: 'a sysctl for the next boot only',
    steps: '- sysctl: { name: net.later.setting, value: 1, live: false, path: DIR/conf }',
    state: { 'cat conf': 'net.later.setting = 1' },
  },
  {
    name: 'a mount',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: [size=1m, noexec] }',
    state: {
      [table]: 'tmpfs DIR/m tmpfs size=1m,noexec 0 0',
      [`${live('DIR/m')} | grep -c '^tmpfs .*noexec.*size=1024k'`]: '1',
    },
    tamper: 'mount -o remount,exec DIR/m',
    drift: 'mounted without noexec',
    absent: '- mount: { path: DIR/m, state: absent }',
    gone: { [table]: '', [live('DIR/m')]: '' },
  },
  {
    name: 'changed options keep what is mounted',
    before:
      'mkdir m; echo "tmpfs  DIR/m/  tmpfs size=1m 0 0" >>/etc/fstab; mount -t tmpfs -o size=1m tmpfs m; echo kept >m/file',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: size=2m }',
    state: {
      [table]: 'tmpfs DIR/m tmpfs size=2m 0 0',
      [`${live('DIR/m')} | grep -c size=2048k; cat m/file`]: '1\nkept',
    },
  },
  {
    name: 'a bind mount with a space in its path',
    before: 'mkdir from; echo bound >from/file',
    steps: '- mount: { path: DIR/to here, source: DIR/from, type: none, options: bind }',
    state: { [table]: 'DIR/from DIR/to\\040here none bind 0 0', 'cat "to here/file"': 'bound' },
    tamper: 'umount "DIR/to here"',
    drift: 'not mounted',
    absent: '- mount: { path: DIR/to here, source: DIR/from, type: none, options: bind, state: unmounted }',
    gone: { [table]: 'DIR/from DIR/to\\040here none bind 0 0', 'ls "to here"': '' },
  },
  {
    name: 'a host name, which cloud-init may set back',
    before: 'mkdir /etc/cloud; echo "preserve_hostname: false" >/etc/cloud/cloud.cfg',
    steps: '- hostname: web1.example.test',
    warns: 'cloud-init may set the name back',
    state: { 'uname -n; cat /etc/hostname': 'web1.example.test\nweb1.example.test' },
    tamper: 'hostname localhost',
    drift: 'the live name is localhost',
  },
  {
    name: 'a cron entry among others',
    before: `printf 'MAILTO=ops\\n1 1 * * * mine\\n' | crontab -u guest -`,
    steps: '- cron: { name: tidy up, user: guest, schedule: "*/5 2  * * mon-fri", command: echo done }',
    state: { [crontab('guest')]: 'MAILTO=ops\n1 1 * * * mine\n*/5 2 * * mon-fri echo done # urk: tidy up' },
    tamper: `${crontab('guest')} | sed s/done/other/ >table; crontab -u guest table`,
    drift: 'its schedule or command differs',
    absent: '- cron: { name: tidy up, user: guest, state: absent }',
    gone: { [crontab('guest')]: 'MAILTO=ops\n1 1 * * * mine' },
  },
  {
    name: 'a sysctl that a later file overrides gets a warning',
    before: `mkdir -p /etc/sysctl.d /run/sysctl.d; echo 'net/ipv4/tcp_fin_timeout=70' >/run/sysctl.d/zz.conf`,
    steps: '- sysctl: { name: net.ipv4.tcp_fin_timeout, value: 30 }',
    prints: '/run/sysctl.d/zz.conf sets this to 70',
  },
  {
    name: 'the live size of a mount',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: [size=3000001, nr_inodes=2k] }',
    state: { [`${live('DIR/m')} | grep -o size=.*2048`]: 'size=2932k,nr_inodes=2048' },
    tamper: 'mount -o remount,size=1m DIR/m',
    drift: 'mounted without size=2930k',
  },
  {
    name: 'a size as a share of the memory, and the last of two rival flags',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: [size=50%, noexec, exec] }',
    state: { [`${live('DIR/m')} | grep -c noexec || :`]: '0' },
    tamper: 'mount -o remount,noexec DIR/m',
    drift: 'mounted without exec',
  },
  {
    name: 'a mount that hides files gets a warning',
    before: 'mkdir m; touch m/file',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs }',
    prints: 'hides the files',
  },
  {
    name: "Ansible's job is taken over",
    before: tableOf('ansible', '#Ansible: bills\\n30 2 * * * bill\\n#Ansible: other\\n0 4 * * * other'),
    steps: '- cron: { name: bills, user: ansible, schedule: 45 2 * * *, command: bill }',
    diff: '-30 2 * * * bill\n+45 2 * * * bill',
    state: { [crontab('ansible')]: '#Ansible: bills\n45 2 * * * bill\n#Ansible: other\n0 4 * * * other' },
    absent: '- cron: { name: bills, user: ansible, state: absent }',
    gone: { [crontab('ansible')]: '#Ansible: other\n0 4 * * * other' },
  },
  {
    name: "Ansible's job is left alone where it is right",
    before: tableOf('adopted', '#Ansible: bills\\n30  2 * * MON bill'),
    steps: '- cron: { name: bills, user: adopted, schedule: 30 2 * * mon, command: bill }',
    unchanged: true,
  },
  {
    name: 'the same job without a name is taken over, and blank lines stay',
    before: tableOf('nameless', '\\n# note\\n\\n@daily  tidy\\n@hourly tidy'),
    steps: '- cron: { name: tidy, user: nameless, schedule: "@daily", command: tidy }',
    state: { [`echo top; ${crontab('nameless')}`]: 'top\n\n# note\n\n@daily tidy # urk: tidy\n@hourly tidy' },
    tamper: `{ ${crontab('nameless')}; echo '@daily tidy'; } >table; crontab -u nameless table`,
    drift: 'the job is there twice',
  },
  {
    name: 'a renamed job gets a warning',
    before: tableOf('renamed', '@daily bill # urk: job'),
    steps: '- cron: { name: bills, user: renamed, schedule: "@daily", command: bill }',
    prints: 'would run twice: the entry "job"',
  },
  {
    name: 'variables of a crontab',
    before: tableOf('varied', '@daily first\\nMAILTO = old\\n@daily second'),
    steps: `
      - cron_variable: { name: MAILTO, value: '', user: varied }
      - cron_variable: { name: GREETING, value: 'a "b" $c #d', user: varied }`,
    diff: '-MAILTO = old\n+MAILTO=""',
    state: { [crontab('varied')]: 'GREETING=a "b" $c #d\n@daily first\nMAILTO=""\n@daily second' },
    tamper: `${crontab('varied')} | sed s/=a/=z/ >table; crontab -u varied table`,
    drift: 'its value differs',
    absent: '- cron_variable: { name: GREETING, state: absent, user: varied }',
    gone: { [crontab('varied')]: '@daily first\nMAILTO=""\n@daily second' },
  },
  {
    name: "Ansible's job is taken over under a name with punctuation",
    before: `useradd -m renewer 2>/dev/null || adduser -D renewer
      printf '%s\\n' "#Ansible: [tls] Let's renew & reload" '@daily renew' | crontab -u renewer -`,
    steps: `- cron: { name: "[tls] Let's renew & reload", user: renewer, schedule: "@weekly", command: renew }`,
    state: { [crontab('renewer')]: "#Ansible: [tls] Let's renew & reload\n@weekly renew" },
  },
  ...Object.entries({ named: '#Ansible: named\\n@daily root old', same: '1  2 * * *\\troot same job' }).map(
    ([name, lines]) => ({
      name: `a job that /etc/cron.d has too gets a warning: ${name}`,
      before: `mkdir -p /etc/cron.d; printf '${lines}\\n' >/etc/cron.d/${name}`,
      steps: `- cron: { name: ${name}, schedule: 1 2 * * *, command: ${name} job }`,
      warns: `/etc/cron.d/${name} has this job too`,
    }),
  ),
  {
    name: 'a sysctl that ufw overrides gets a warning',
    before: 'mkdir -p /etc/ufw; echo ENABLED=yes >/etc/ufw/ufw.conf; echo net/ipv4/tcp_sack=1 >/etc/ufw/sysctl.conf',
    steps: '- sysctl: { name: net.ipv4.tcp_sack, value: 0, live: false }',
    warns: '/etc/ufw/sysctl.conf sets this to 1',
  },
  ...['source: tmpfs, type: tmpfs', 'source: DIR/from, type: none, options: bind'].map((fields) => ({
    name: `a mount that was made read-only: ${fields}`,
    before: 'mkdir from',
    steps: `- mount: { path: DIR/m, ${fields} }`,
    warns: false as const,
    state: { 'touch m/file': '' },
    tamper: 'mount -o remount,bind,ro DIR/m',
    drift: 'mounted read-only',
  })),
  {
    name: 'a mode that no remount applies gets a warning',
    before: 'mkdir m; mount -t tmpfs -o mode=755 tmpfs m',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: mode=0700 }',
    warns: 'no remount can give DIR/m mode=700',
  },
  {
    name: 'a noexec that the options lack gets a warning, and stays',
    before: 'mkdir m; echo "tmpfs DIR/m tmpfs defaults 0 0" >>/etc/fstab; mount -t tmpfs -o noexec tmpfs m',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs }',
    unchanged: true,
    warns: 'is mounted noexec',
  },
];

const refusals: Refusal[] = [
  {
    name: 'a value that the kernel refuses is not kept',
    steps: '- sysctl: { name: net.ipv4.ip_default_ttl, value: many, path: DIR/conf }',
    error: 'the kernel did not take',
    state: { ls: '' },
  },
  { name: 'an unknown sysctl', steps: '- sysctl: { name: net.no.such, value: 1 }', error: 'live: false' },
  {
    name: 'a line that does not mount is taken back',
    steps: '- mount: { path: DIR/m, source: tmpfs, type: tmpfs, options: size=wrong }',
    error: '/etc/fstab is as it was',
    state: { [table]: '', ls: '' },
  },
  {
    name: 'a crontab for no account',
    steps: '- cron: { name: a, user: ghost, schedule: "@daily", command: "true" }',
    error: 'there is no account ghost',
  },
];

// sudo looks up the host's name.
const files = { '/etc/hosts': '127.0.0.1 localhost web1.example.test\n' };
const debian = (setting: Setting): Setting => ({ ...setting, host: { installed: ['cron'], files } });
runLifecycle('settings', cases, [debian(settings.sshSudo), ...slow(debian(settings.localRoot), fullBusybox)]);
runRefusals('settings refuse', refusals, [debian(settings.sshRoot)]);
