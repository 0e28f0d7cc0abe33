import { spy } from '../../cases/writing.ts';
import { settings, type Setting } from '../../runner/index.ts';
import { dpkg, fixture } from '../../support/host.ts';
import type { Rows, Trial } from '../row.ts';

const setting: Setting = {
  ...settings.sshRoot,
  name: 'with packages',
  host: { files: { '/usr/local/bin/debs': fixture('debs.sh') } },
  async prepare(host) {
    await host.sh(`debs t-lib 1; debs t-lib 2; debs t-app 1 'Depends: t-lib'; debs t-new 1; debs t-idle 1; debs t-idle 2
      debs t-never 1; debs t-stuck 1; debs t-stuck 2 'Depends: t-nowhere'
      echo 'deb [trusted=yes] copy:/srv/debs ./' >/etc/apt/sources.list; apt-get -qq update
      apt-get -qq install t-app t-lib=1 t-idle=1 t-stuck=1; apt-mark auto t-lib`);
  },
};

const withSpies = 'env: { PATH: "DIR/bin:/usr/sbin:/usr/bin:/bin" }';
const spied = (tool: string, first: string, step: string, before = ':'): Trial => ({
  before: `${before}; ${spy(tool, first)}`,
  steps: `- ${step}\n  ${withSpies}`,
});
const idleApt = 'case " $* " in *" -y "*) exit 0 ;; esac';
const packages = `dpkg-query -W 't-*'; apt-mark showauto 't-*'`;
const emptyRepo = 'mkdir repo; : >repo/Packages';
const repo = (name: string, url = 'file:DIR/repo') =>
  `repo: { name: ${name}, url: "${url}", suite: ./, insecure: true }`;
const answer = (question: string, rest = 'value: new') =>
  `debconf: { name: t-mail, question: t-mail/${question}, ${rest} }`;

export const rows: Rows = {
  package: {
    setting,
    keeps: { steps: '- package: t-new', same: [dpkg('t-app t-idle'), 'apt-mark showauto t-lib'] },
    refuses: {
      steps: '- package: { name: t-lib, state: absent, remove_others: false }',
      error: 'would also remove t-app',
      same: [packages],
    },
    blind: [
      {
        before: 'mkdir -m 700 d',
        steps: '- package: { name: t-app, path: DIR/d/a.deb }',
        error: 'cannot look into DIR/d',
      },
    ],
    stubborn: spied('apt-get', idleApt, 'package: t-never'),
    guarded: [{ steps: '- package: { path: DIR/app/link/f }' }],
  },
  upgrade: {
    setting,
    keeps: {
      steps: '- upgrade: { packages: t-lib }',
      same: [dpkg('t-idle'), 'apt-mark showauto t-lib'],
      state: { [dpkg('t-lib')]: 'ii 2' },
    },
    refuses: { steps: '- upgrade: { packages: t-stuck }', error: 't-nowhere', same: [packages] },
    blind: [{ steps: '- upgrade: { packages: t-stuck }', error: 'cannot tell what is to be upgraded', root: true }],
    stubborn: spied('apt-get', idleApt, 'upgrade: { packages: t-idle }'),
    guarded: 'It takes no path.',
  },
  repo: {
    setting,
    keeps: {
      before: `${emptyRepo}; printf '%s\\n' '# other' 'deb [trusted=yes] file:DIR/repo ./' >f; ln -s DIR/f /etc/apt/sources.list.d/guide.list`,
      steps: `- ${repo('kept')}`,
      rewrites: ['f'],
      same: ['grep other f'],
    },
    refuses: { steps: `- ${repo('malformed', '/no/scheme')}`, error: 'apt would refuse' },
    blind: [
      {
        before: 'install -m 600 /dev/null /etc/apt/sources.list.d/closed.sources',
        steps: `- ${repo('closed')}`,
        error: 'closed.sources cannot be read',
      },
    ],
    stubborn: spied('mv', 'exit 0', repo('idle'), emptyRepo),
    guarded: 'Its paths are all in folders that only root can write.',
  },
  debconf: {
    setting,
    keeps: {
      before: "echo 't-mail t-mail/other string old' | debconf-set-selections",
      steps: `- ${answer('kept')}`,
      same: ['debconf-show t-mail | grep other'],
    },
    refuses: 'Only a lock makes it refuse, which packages/debian-programs.matrix.ts tries.',
    blind: [
      { steps: `- ${answer('secret', 'state: absent')}`, error: 'only root can read' },
      { steps: `- ${answer('secret', 'type: password, value: x')}`, error: 'only root can read' },
    ],
    stubborn: spied('debconf-set-selections', 'exit 0', answer('idle')),
    guarded: 'It takes no path.',
  },
  alternative: {
    setting,
    keeps: {
      before: 'touch a a.1; update-alternatives --install DIR/kept t-kept DIR/a 7 --slave DIR/page t-kept.1 DIR/a.1',
      steps: '- alternative: { name: t-kept, path: DIR/a }',
      same: ["update-alternatives --query t-kept | sed '/^Status/d'"],
    },
    refuses: {
      before: 'touch a real',
      steps: '- alternative: { name: t-refused, path: DIR/a, link: DIR/real }',
      error: 'is not a link',
    },
    blind: [
      {
        before:
          'touch a; update-alternatives --install DIR/l t-closed DIR/a 1; chmod 600 /var/lib/dpkg/alternatives/t-closed',
        steps: '- alternative: { name: t-closed, path: DIR/a, state: absent }',
        error: 't-closed cannot be read',
      },
    ],
    stubborn: spied(
      'update-alternatives',
      'exit 0',
      'alternative: { name: t-idle, path: DIR/a, link: DIR/l }',
      'touch a',
    ),
    guarded: [{ steps: '- alternative: { name: t-guarded, path: /bin/sh, link: DIR/app/link/new }' }],
  },
};
