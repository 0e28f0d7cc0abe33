import { runLifecycle, runRefusals, settings, type Case, type Refusal, type Setting } from '../runner/index.ts';

const swapFile = (name: string) => `stat -c '%s %a' ${name}; blkid -p -o value -s TYPE ${name}`;
const entry = 'grep DIR/ /etc/fstab || :';
const matching = '[ "$(ssh-keygen -y -f k/id | cut -d" " -f2)" = "$(cut -d" " -f2 k/id.pub)" ]';

const cases: Case[] = [
  {
    name: 'a time zone',
    before: 'echo Etc/UTC >/etc/timezone',
    steps: '- timezone: Asia/Kolkata',
    diff: '+Asia/Kolkata',
    state: { 'date +%z; cat /etc/timezone': '+0530\nAsia/Kolkata' },
    tamper: 'ln -sf /usr/share/zoneinfo/Etc/UTC /etc/localtime',
    drift: 'the time zone is Etc/UTC',
  },
  {
    name: 'a locale, beside one that was made by hand',
    before: 'localedef -i it_IT -f ISO-8859-1 it_IT',
    steps: '- locale: de_DE@euro',
    diff: '+de_DE@euro in /etc/locale.gen',
    state: {
      'LC_ALL=de_DE@euro locale decimal_point; locale -a | grep -x it_IT': ',\nit_IT',
      'grep "de_DE@euro" /etc/locale.gen': 'de_DE@euro ISO-8859-15',
    },
    tamper: 'sed -i /de_DE@euro/d /etc/locale.gen',
    drift: 'is not in /etc/locale.gen',
    absent: '- locale: { name: de_DE@euro, state: absent }',
    gone: { 'locale -a | grep -x "de_DE@euro\\|it_IT"; grep -c "^de_DE" /etc/locale.gen || :': 'it_IT\n0' },
  },
  {
    name: 'the default locale',
    before: 'printf "export LANG=POSIX\\nLC_ALL=C\\n" >/etc/default/locale',
    steps: '- locale: { name: C.UTF-8, default: true }',
    warns: 'sets LC_ALL=C',
    state: { 'cat /etc/default/locale': 'export LANG=C.UTF-8\nLC_ALL=C' },
  },
  {
    name: 'a locale that is listed without its character set',
    steps: '- locale: de_BE.ISO-8859-1',
    state: { 'LC_ALL=de_BE.ISO-8859-1 locale charmap; grep ^de_BE /etc/locale.gen': 'ISO-8859-1\nde_BE ISO-8859-1' },
  },
  {
    name: 'swap that /etc/fstab has by its label is not entered twice',
    before: `umask 077; head -c 1048576 /dev/zero >swap; mkswap -L spare swap; echo 'LABEL=spare none swap sw' >>/etc/fstab`,
    steps: '- swap: { path: DIR/swap, live: false }',
    unchanged: true,
  },
  {
    name: 'a comment that is not ASCII',
    steps: '- keypair: { path: DIR/id, comment: Zürich (old) }',
    state: { 'cut -d" " -f3- id.pub': 'Zürich (old)' },
  },
  {
    name: 'a swap file',
    steps: '- swap: { path: DIR/swap, size: 2M, live: false }',
    diff: '+DIR/swap none swap',
    state: { [swapFile('swap')]: '2097152 600\nswap', [entry]: 'DIR/swap none swap sw,nofail 0 0' },
    tamper: 'truncate -s 1M swap',
    drift: 'its size differs',
    absent: '- swap: { path: DIR/swap, state: absent, live: false }',
    gone: { ls: '', [entry]: '' },
  },
  {
    name: 'a swap file that is there keeps its entry',
    before: `umask 077; head -c 1048576 /dev/zero >swap; mkswap swap; echo 'DIR/swap  swap  swap  pri=5 0 0' >>/etc/fstab`,
    steps: '- swap: { path: DIR/swap, size: 1M, live: false }',
    unchanged: true,
  },
  {
    name: 'a pair of keys',
    steps: '- keypair: { path: DIR/k/id, owner: guest, comment: a b }',
    diff: '+a new key of the type ed25519',
    state: {
      'stat -c %U:%a k k/*; ls -A k | wc -l': 'guest:700\nguest:600\nguest:644\n2',
      [`${matching}; cut -d" " -f1,3- k/id.pub`]: 'ssh-ed25519 a b',
    },
    tamper: 'cp k/id first; cp /etc/ssh/ssh_host_ed25519_key.pub k/id.pub; chmod 644 k/id',
    drift: 'its public half differs',
    repaired: { [`${matching}; cmp k/id first; stat -c %a k/id`]: '600' },
    absent: '- keypair: { path: DIR/k/id, state: absent }',
    gone: { 'ls k': '' },
  },
  {
    name: 'a key with a passphrase is taken as it is',
    before: 'ssh-keygen -q -t ecdsa -N phrase -f id',
    steps: '- keypair: DIR/id',
    unchanged: true,
  },
  {
    name: 'a key of another type is replaced on request',
    before: 'mkdir k; ssh-keygen -q -t ed25519 -N "" -f k/id',
    steps: '- keypair: { path: DIR/k/id, type: ecdsa, bits: 384, replace: true }',
    state: { [`${matching}; cut -d" " -f1 k/id.pub`]: 'ecdsa-sha2-nistp384' },
  },
];

const refusals: Refusal[] = [
  { name: 'an unknown time zone', steps: '- timezone: Europe', error: 'there is no time zone Europe' },
  { name: 'an unknown locale', steps: '- locale: xx_YY.UTF-8', error: 'there is no locale xx_YY.UTF-8' },
  ...['size: 1M', 'state: absent'].map((field) => ({
    name: `a file that is not swap, with ${field}`,
    before: 'echo data >file',
    steps: `- swap: { path: DIR/file, ${field}, live: false }`,
    error: 'is not swap',
    state: { 'cat file': 'data', [entry]: '' },
  })),
  {
    name: 'removing swap that /etc/fstab has by another name',
    before: `head -c 1048576 /dev/zero >swap; mkswap -L old swap; echo 'LABEL=old none swap sw' >>/etc/fstab`,
    steps: '- swap: { path: DIR/swap, state: absent, live: false }',
    error: 'as LABEL=old',
    state: { ls: 'swap' },
  },
  {
    name: 'a key of another type',
    before: 'ssh-keygen -q -t ed25519 -N "" -f id; cp id first',
    steps: '- keypair: { path: DIR/id, type: rsa }',
    error: '"replace: true" makes a new one',
    state: { 'cmp id first': '' },
  },
];

const setting: Setting = { ...settings.sshRoot, host: { installed: ['locales', 'tzdata'] } };
runLifecycle('zones, locales, swap and keys', cases, [setting]);
runRefusals('zones, locales, swap and keys refuse', refusals, [setting]);
