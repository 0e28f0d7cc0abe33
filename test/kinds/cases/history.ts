import type { Case, Refusal } from '../runner/index.ts';
import { spy, withSpies } from './writing.ts';

const decorate = (path: string) =>
  `setfacl -m u:deploy:rw ${path}; setfattr -n user.origin -v vendor ${path}; setcap cap_net_raw=ep ${path}`;
const extras = (path: string) =>
  `getfacl -cE ${path} | grep -e deploy -e group; getfattr --only-values -n user.origin ${path}; echo; getcap ${path}`;
const kept = (path: string, group: string) => `user:deploy:rw-\ngroup::${group}\nvendor\n${path} cap_net_raw=ep`;
const busyBoxCp = spy('cp', 'exec busybox cp "$@"');

/** Files and folders that have more than content, an owner and a mode. */
export const historyCases: Case[] = [
  {
    name: 'history: new content with another mode keeps the ACL, attributes and capabilities',
    debian: true,
    before: `echo old >f; chown guest f; chmod 755 f; ${decorate('f')}`,
    steps: '- file: { path: DIR/f, content: new, mode: 0750 }',
    state: { [extras('f')]: kept('f', 'r-x'), "stat -c '%a %U' f": '750 guest' },
    warns: false,
  },
  {
    name: "history: they stay with BusyBox's cp, in a file and in a tree",
    debian: true,
    files: { 'one/f': 'new' },
    before: `mkdir d; for f in f d/f; do echo old >$f; chmod 600 $f; ${decorate('$f')}; done; ${busyBoxCp}`,
    steps: `
      - line: { path: DIR/f, line: new }
        ${withSpies}
      - directory: { path: DIR/d, source: one }
        ${withSpies}`,
    state: { [extras('f')]: kept('f', '---'), [extras('d/f')]: kept('d/f', '---'), 'cat d/f': 'new' },
    warns: false,
  },
  {
    name: 'history: a default ACL reaches new files, but not old ones, and no file while it is written',
    debian: true,
    files: { 'acl/sub/new': 'new', 'acl/plain/new': 'new', 'acl/replaced': 'secret' },
    before: `${spy('chmod', 'su guest -c "grep -rls secret DIR/d" >>DIR/seen')}
      mkdir -p d/plain e/sub; echo old | tee d/old >d/replaced; chmod 640 d/old d/replaced; setfacl -d -m u:guest:rw d e/sub`,
    steps: `
      - file: { path: DIR/d/key, content: secret, mode: 0600 }
        ${withSpies}
      - file: { path: DIR/d/old, content: secret }
        ${withSpies}
      - file: { path: DIR/d/shared, content: shared }
      - directory: { path: DIR/d, source: acl }
      - directory: { path: DIR/e, source: acl }`,
    state: {
      'cat seen; su guest -c "grep -rls secret d; test -w d/shared"': '',
      'getfacl -sR d e | awk \'$2 == "file:" { name = $3 } /^user:guest/ { print name }\' | sort | xargs':
        'd/key d/shared d/sub d/sub/new e/sub/new',
    },
  },
  {
    name: 'history: an owner and a group that are right cost a program nothing',
    before: 'touch f g; chown guest:guest f g; chmod 4775 f g',
    steps: `
      - file: { path: DIR/f, owner: guest, mode: g-w }
      - file: { path: DIR/g, group: root }`,
    state: { "stat -c '%a %U %G' f g": '4755 guest guest\n4775 guest root' },
    warns: false,
  },
  {
    name: 'history: a setuid bit does not pass to a new owner',
    files: { 'one/f': 'new' },
    before: 'mkdir d; for f in f g d/f; do echo old >$f; chown guest $f; chmod 4644 $f; done',
    steps: `
      - file: { path: DIR/f, owner: root, content: new }
      - file: { path: DIR/g, owner: root }
      - directory: { path: DIR/d, owner: root, source: one }`,
    state: { "stat -c '%a %U' f g d/f | uniq": '644 root' },
    warns: 'DIR/d/f could not keep its setuid',
  },
  {
    name: 'history: a tree with the same owner keeps a setuid bit',
    files: { 'one/f': 'new' },
    before: 'mkdir d; echo old >d/f; chown -R guest d; chmod 4644 d/f',
    steps: '- directory: { path: DIR/d, owner: guest, source: one }',
    state: { "stat -c '%a %U' d/f": '4644 guest' },
    warns: false,
  },
  {
    name: 'history: a recursive owner touches only what is wrong, and says what that costs',
    debian: true,
    before: `mkdir -p d/sub; cd d; touch runas server moved; chmod 755 *; chown guest runas server; chmod u+s runas
      setcap cap_net_raw=ep server cap_net_raw=ep moved; touch "sub/a
b" sub/-c`,
    steps: '- directory: { path: DIR/d, owner: guest, recursive: true }',
    state: { 'cd d; find ! -user guest; stat -c %a runas; getcap server moved': '4755\nserver cap_net_raw=ep' },
    warns: 'DIR/d/moved could not keep its capabilities',
  },
  {
    name: 'history: a recursive owner and group, beside a program that has them',
    before: 'mkdir -p d/sub; touch d/runas d/sub/a d/b; chown guest:guest d/runas; chgrp guest d/b; chmod 4755 d/runas',
    steps: '- directory: { path: DIR/d, owner: guest, group: guest, recursive: true }',
    state: { 'stat -c %U:%G d d/* d/sub/a | uniq; stat -c %a d/runas': 'guest:guest\n4755' },
  },
  {
    name: 'history: what is made in a setgid folder gets its group',
    files: { 'deep/sub/new': 'new', 'deep/plain/new': 'new' },
    before: 'mkdir -p d/plain e/sub; chgrp guest d e/sub; chmod g+s d e/sub',
    steps: `
      - file: { path: DIR/d/a/f, owner: nobody, mode: 0600 }
      - directory: { path: DIR/d, source: deep }
      - directory: { path: DIR/e, source: deep }`,
    state: {
      'find d e -group guest | sort | xargs': 'd d/a d/a/f d/sub d/sub/new e/sub e/sub/new',
      'stat -c %a d/sub': '2755',
    },
  },
  {
    name: 'history: names with a space or a dot',
    before:
      "echo 'domain users:x:5513:' >>/etc/group; echo 'first.last:x:5514:5513::/:/bin/false' >>/etc/passwd; mkdir d; touch d/f",
    steps: `
      - file: { path: DIR/f, content: a, owner: first.last, group: domain users }
      - directory: { path: DIR/d, owner: first.last, group: domain users, recursive: true }`,
    state: { 'stat -c %u:%g f d d/f | uniq': '5514:5513' },
  },
  {
    name: 'history: symbolic modes, and a file that must be there',
    before: 'touch f g; chmod 666 f; chmod 744 g; mkdir d; chmod 2700 d',
    steps: `
      - file: { path: DIR/f, mode: "go-w,a+X", create: false }
      - file: { path: DIR/g, content: new, mode: "g=u,o=X" }
      - file: { path: DIR/h, mode: +x }
      - directory: { path: DIR/d, mode: g+rX }
      - directory: { path: DIR/e, mode: o-rx }`,
    state: { 'stat -c %a f g h d e | xargs': '644 771 755 2750 750' },
    tamper: 'chmod 664 f',
    drift: 'mode 0664, wanted 0644',
  },
  {
    name: 'history: an empty name leaves a folder that is right as it is',
    steps: '- directory: { path: "DIR/{{ name }}", owner: root, mode: 0755 }\n  vars: { name: "" }',
    unchanged: true,
  },
  {
    name: 'history: validate gets the name inside any quotes, whatever it holds',
    steps: `
      - file:
          path: "DIR/{{ item }}"
          content: good
          validate: |
            x='c=%s' y="c=%s"; grep good "\${x#c=}"; grep good "\${y#c=}"; sh -c 'grep good %s'
            awk 'BEGIN { getline line <"%s"; exit line != "good" }'
        for_each: [f, "a b'$c"]`,
    state: { 'cat *': 'goodgood' },
  },
];

export const historyRefusals: Refusal[] = [
  {
    name: 'a missing file that is not to be made',
    steps: '- file: { path: DIR/f, mode: 0600, create: false }',
    error: 'there is no file DIR/f',
    state: { 'ls -A': '' },
  },
  {
    name: "an empty name that would change its parent's owner",
    steps: '- directory: { path: "DIR/{{ name }}", owner: guest }\n  vars: { name: "" }',
    error: 'because {{ name }} is empty',
    state: { 'stat -c %U .': 'root' },
  },
  {
    name: 'an ACL that no tool can keep',
    debian: true,
    before: `echo old >f; chmod 600 f; setfacl -m u:guest:rw f; ${busyBoxCp}; for tool in stat ls rm awk tr cat; do ln -s $(which $tool) bin; done`,
    steps: '- line: { path: DIR/f, line: new }\n  env: { PATH: DIR/bin }',
    error: 'needs getfacl and setfacl',
    state: { 'su guest -c "cat f"': 'old' },
  },
  {
    name: 'a tree that is refused half way',
    files: { 'late/a/f': 'new', 'late/z/f': 'new' },
    before: 'mkdir -p a z/f',
    steps: '- directory: { path: DIR, source: late }',
    error: 'is a directory, where a file has to go',
    state: { 'ls -A a': '' },
  },
];
