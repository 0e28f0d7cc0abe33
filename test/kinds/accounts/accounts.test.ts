import { slow } from '../../support/index.ts';
import { runLifecycle, runRefusals, settings, type Case, type Refusal } from '../runner/index.ts';
import { fullBusybox } from '../support/busybox.ts';
import { key } from '../support/host.ts';

const entry = (name: string, fields: string, file = 'passwd') => `grep ^${name}: /etc/${file} | cut -d: -f${fields}`;
const addUser = (name: string) => `useradd -m ${name} 2>/dev/null || adduser -D ${name}`;
const hash = '$6$salt$0123/abc.def';

const cases: Case[] = [
  {
    name: 'a group',
    steps: '- group: { name: crew, gid: 4000 }',
    state: { [entry('crew', '3', 'group')]: '4000' },
    tamper: 'sed -i s/:4000:/:4001:/ /etc/group',
    drift: 'gid 4001, wanted 4000',
    absent: '- group: { name: crew, state: absent }',
    gone: { [entry('crew', '1', 'group')]: '' },
  },
  {
    name: 'a user gets a home and a group',
    steps: '- user: plain',
    state: { 'stat -c %U:%G /home/plain': 'plain:plain' },
    tamper: 'rm -r /home/plain',
    drift: 'the home /home/plain is missing',
    absent: '- user: { name: plain, state: absent, remove_home: true }',
    gone: { [entry('plain', '1')]: '', 'test ! -e /home/plain': '' },
  },
  {
    name: 'a system user gets no home and no shell',
    steps: '- user: { name: daemonic, system: true }',
    state: {
      'test ! -e /home/daemonic; test $(id -u daemonic) -lt 1000; id -gn daemonic': 'daemonic',
      [`${entry('daemonic', '7')} | grep -cE 'nologin|false'`]: '1',
    },
  },
  {
    name: 'every field of a user',
    steps: `
      - group: { name: primary, gid: 4100 }
      - user:
          { name: full, uid: 4200, group: primary, comment: "-O'Neil \\\\ $x", home: DIR/a b/full, shell: /bin/sh, password: "${hash}" }`,
    state: {
      [entry('full', '3-')]: "4200:4100:-O'Neil \\ $x:DIR/a b/full:/bin/sh",
      [entry('full', '2', 'shadow')]: hash,
      'stat -c %u "a b/full"': '4200',
    },
    tamper: `sed -i 's|^full:.*|full:x:4201:0:other:DIR/a b/full:/bin/false|' /etc/passwd; chown 4201 "a b/full"
      echo 'full:$6$other$x' | chpasswd -e`,
    drift: 'uid 4201, wanted 4200',
  },
  {
    name: 'groups are added to',
    before: `${addUser('member')}; grep -q ^sudo: /etc/group || addgroup sudo; usermod -aG sudo member || addgroup member sudo`,
    steps: `
      - group: app
      - user: { name: member, groups: [app] }`,
    state: { 'id -Gn member | xargs -n1 | sort | xargs': 'app member sudo' },
    tamper: 'gpasswd -d member app || delgroup member app',
    drift: 'not in the group app',
  },
  {
    name: 'a lock keeps the password',
    before: `${addUser('barred')}; echo 'barred:${hash}' | chpasswd -e`,
    steps: '- user: { name: barred, locked: true }',
    state: { [entry('barred', '2', 'shadow')]: `!${hash}` },
    tamper: `echo 'barred:${hash}' | chpasswd -e`,
    drift: 'not locked',
    absent: '- user: { name: barred, locked: false }',
    gone: { [entry('barred', '2', 'shadow')]: hash },
  },
  {
    name: 'unlocking never leaves an empty password',
    before: addUser('bare'),
    steps: '- user: { name: bare, locked: false }',
    state: { [entry('bare', '2', 'shadow')]: '*' },
  },
  { name: 'an account of the system gets no home', steps: '- user: nobody', unchanged: true },
  {
    name: 'keys for a new account',
    files: { 'team.pub': `\uFEFF# the team\r\n${key(2)} two\r\n` },
    steps: `
      - user: keyed
      - authorized_key: { user: keyed, key: ${key(1)} one, options: [no-pty, 'command="echo a b"'] }
      - authorized_key: { user: keyed, source: team.pub }`,
    state: {
      'cat /home/keyed/.ssh/authorized_keys': `no-pty,command="echo a b" ${key(1)} one\n${key(2)} two`,
      'cd /home/keyed; stat -c %U:%a .ssh .ssh/*': 'keyed:700\nkeyed:600',
    },
    tamper: 'sed -i s/no-pty,// /home/keyed/.ssh/authorized_keys',
    drift: 'has other options',
    absent: `- authorized_key: { user: keyed, key: ${key(1)}, state: absent }`,
    gone: { 'cat /home/keyed/.ssh/authorized_keys': `${key(2)} two` },
  },
  {
    name: 'a key in a comment is not there, and other lines stay',
    before: `printf '# ${key(1)}\\n${key(2)} old comment\\n${key(3)}' >keys`,
    steps: `- authorized_key: { user: guest, path: DIR/keys, key: [${key(1)}, ${key(2)} new comment] }`,
    state: { 'cat keys': `# ${key(1)}\n${key(2)} old comment\n${key(3)}\n${key(1)}` },
  },
  {
    name: 'exclusive keys',
    steps: `- authorized_key: { user: guest, path: DIR/keys, key: [${key(1)}, ${key(2)}], exclusive: true }`,
    state: { 'cat keys': `${key(1)}\n${key(2)}` },
    tamper: `echo ${key(3)} >>keys; echo no-pty ${key(1)} >>keys`,
    drift: 'holds a key that is not listed',
  },
  {
    name: "an empty home that is there already becomes the new account's",
    before: 'mkdir -p volume/lost+found',
    steps: '- user: { name: shop, home: DIR/volume }',
    state: { 'stat -c %U volume volume/lost+found': 'shop\nroot' },
  },
  {
    name: 'a home that holds files stays with its owner, and urk says so',
    before: 'mkdir site; touch site/index',
    steps: '- user: { name: tenant, home: DIR/site }',
    prints: 'stays with its owner root',
    state: { 'stat -c %U site site/index': 'root\nroot' },
  },
  {
    name: "a home that the playbook keeps as root's stays so",
    steps: `
      - directory: { path: DIR/jail, owner: root }
      - user: { name: confined, home: DIR/jail }`,
    state: { 'stat -c %U jail; ls -A jail': 'root' },
  },
  {
    name: 'locking and unlocking keep the duty to change the password',
    before: `${addUser('novice')}; sed -i 's|^novice:[^:]*:[^:]*|novice:${hash}:0|' /etc/shadow`,
    steps: '- user: { name: novice, locked: true }',
    state: { [entry('novice', '2,3', 'shadow')]: `!${hash}:0` },
    absent: '- user: { name: novice, locked: false }',
    gone: { [entry('novice', '2,3', 'shadow')]: `${hash}:0` },
  },
  {
    name: 'a group with a space in its name',
    before: 'echo "domain users:x:5513:" >>/etc/group; [ ! -e /etc/gshadow ] || echo "domain users:!::" >>/etc/gshadow',
    steps: `
      - group: domain users
      - user: { name: joined, groups: [domain users] }`,
    state: { 'grep :5513: /etc/group': 'domain users:x:5513:joined' },
  },
  {
    name: 'an account expires',
    steps: '- user: { name: temp, expires: 2031-12-31 }',
    state: { [entry('temp', '8', 'shadow')]: '22644' },
    tamper: 'sed -i s/:22644:/:22645:/ /etc/shadow',
    drift: 'its day of expiry differs',
    absent: '- user: { name: temp, expires: never }',
    gone: { [entry('temp', '8', 'shadow')]: '' },
  },
  {
    name: 'one key with two sets of options',
    before: `printf 'from="c" ${key(1)}\\nfrom="b" ${key(1)}\\n' >keys`,
    steps: `- authorized_key: { user: guest, path: DIR/keys, key: ['from="a" ${key(1)}', 'from="b" ${key(1)}'] }`,
    state: { 'cat keys': `from="a" ${key(1)}\nfrom="b" ${key(1)}` },
    tamper: `sed -i 1d keys`,
    repaired: { 'cat keys': `from="b" ${key(1)}\nfrom="a" ${key(1)}` },
  },
  {
    name: "a key inside another's options or comment is not that key",
    before: `printf '%s\\n' 'command="grep \\" ${key(1)} \\"" ${key(2)}' '${key(3)} was ${key(1)}' >keys; cp keys old`,
    steps: `- authorized_key: { user: guest, path: DIR/keys, key: ${key(1)} }`,
    state: { 'head -n 2 keys | cmp - old; tail -n +3 keys': key(1) },
  },
  {
    name: 'keys that sshd would ignore get a warning',
    before: `${addUser('sharer')}; chgrp root /home/sharer; chmod 775 /home/sharer`,
    steps: `- authorized_key: { user: sharer, key: ${key(1)} }`,
    prints: '/home/sharer is writable by its group',
  },
  {
    name: 'the keys of a whole company',
    files: { keys: Array.from({ length: 250 }, (_, seed) => `${key(seed)}\n`).join('') },
    steps: '- authorized_key: { user: guest, path: DIR/keys, source: keys, exclusive: true }',
    state: { 'sort -u keys | wc -l': '250' },
    tamper: 'sed -i 100d keys',
  },
  {
    name: 'an account that moves into an empty folder gets it',
    before: `${addUser('mover')}; mkdir volume`,
    steps: '- user: { name: mover, home: DIR/volume }',
    state: { 'stat -c %U volume': 'mover' },
  },
  {
    name: 'a new uid clears a setuid bit in the home, and urk says so',
    before: `${addUser('tooled')}; cd /home/tooled; touch tool roots; chown tooled tool; chmod 4755 tool roots`,
    steps: '- user: { name: tooled, uid: 4300 }',
    warns: 'capabilities of /home/tooled/tool',
    state: { 'stat -c %u:%a /home/tooled/tool /home/tooled/roots': '4300:755\n0:4755' },
  },
  {
    name: 'keys and commands for an account with a space in its name',
    before: 'mkdir home; chown 5514 home; echo "jo doe:x:5514:100::DIR/home:/bin/sh" >>/etc/passwd',
    steps: `
      - authorized_key: { user: jo doe, key: ${key(1)} }
      - { shell: touch DIR/home/own, as: jo doe }`,
    state: { 'stat -c %u home/.ssh/authorized_keys home/own': '5514\n5514' },
  },
  {
    name: 'a removed key that the second file still holds gets a warning',
    before: `${addUser('leaver')}; cd /home/leaver; mkdir .ssh; echo ${key(1)} | tee .ssh/authorized_keys >.ssh/authorized_keys2`,
    steps: `- authorized_key: { user: leaver, key: ${key(1)}, state: absent }`,
    warns: 'authorized_keys2 holds a key',
  },
  {
    name: 'keys in a file that sshd does not read get a warning',
    debian: true,
    before: `${addUser('central')}; printf 'Match User central\\nAuthorizedKeysFile DIR/%%u\\n' >>/etc/ssh/sshd_config`,
    steps: `- authorized_key: { user: central, key: ${key(1)} }`,
    warns: 'its AuthorizedKeysFile is DIR/%u',
  },
  {
    name: 'keys in the file that sshd is told to read get none',
    debian: true,
    before: `${addUser('told')}; printf 'Match User told\\nAuthorizedKeysFile /none .ssh/%%u\\n' >>/etc/ssh/sshd_config
      chmod 755 /home/told; mkdir /home/told/.ssh`,
    steps: `- authorized_key: { user: told, path: /home/told/.ssh/told, key: ${key(1)} }`,
    warns: false,
  },
];

const refusals: Refusal[] = [
  {
    name: 'a group that does not exist',
    steps: '- user: { name: lost, groups: [nowhere] }',
    error: 'there is no group nowhere',
    state: { [entry('lost', '1')]: '' },
  },
  {
    name: 'a uid that is taken',
    steps: '- user: { name: twin, uid: 0 }',
    error: '0 ',
    state: { [entry('twin', '1')]: '' },
  },
  {
    name: "a home that is another account's is not removed",
    before: `useradd -M -d DIR lodger || adduser -D -H -h DIR lodger; echo data >file`,
    steps: '- user: { name: lodger, state: absent, remove_home: true }',
    error: 'belongs to another account',
    state: { 'cat file': 'data' },
  },
  {
    name: "a link in place of .ssh, to root's folder",
    before: `${addUser('first')}; ln -s DIR /home/first/.ssh; chown -h first /home/first/.ssh`,
    steps: `- authorized_key: { user: first, key: ${key(1)} }`,
    error: 'not following the link',
    state: { 'ls -A; stat -c %U .': 'root' },
  },
  {
    name: "a link in place of authorized_keys, to root's file",
    before: `${addUser('second')}; echo private >file; cd /home/second; mkdir .ssh
      ln -s DIR/file .ssh/authorized_keys; chown -Rh second .ssh`,
    steps: `- authorized_key: { user: second, key: ${key(1)} }`,
    error: 'not following the link',
    state: { 'cat file; stat -c %U file': 'private\nroot' },
  },
  {
    name: "a home that holds another account's is not removed",
    before: `${addUser('outer')}; useradd -M -d /home/outer/in inner || adduser -D -H -h /home/outer/in inner`,
    steps: '- user: { name: outer, state: absent, remove_home: true }',
    error: 'holds the home of inner',
    state: { 'stat -c %U /home/outer': 'outer' },
  },
  {
    name: 'a home with a file system mounted inside is not removed',
    before: `${addUser('mounter')}; echo data >file; mkdir /home/mounter/share; mount -o bind DIR /home/mounter/share`,
    steps: '- user: { name: mounter, state: absent, remove_home: true }',
    error: 'a file system is mounted at /home/mounter/share',
    state: { 'cat file': 'data' },
  },
  {
    name: 'a new account with a space in its name',
    steps: '- user: no body',
    error: 'no body',
    state: { 'cat /etc/passwd /etc/group | grep -c "^no body" || :': '0' },
    debian: true,
  },
  { name: 'a day that does not exist', steps: '- user: { name: a, expires: 2031-02-30 }', error: 'a day', exitCode: 2 },
];

runLifecycle('accounts', cases, [settings.sshSudo, settings.localRoot, ...slow(fullBusybox)]);
runRefusals('accounts refuse', refusals, [settings.sshRoot, ...slow(fullBusybox)]);
