import type { Case, Refusal } from '../runner/index.ts';

export const asTester = 'git -c user.name=test -c user.email=test@example.com';
const local = '-c protocol.file.allow=always';
const allowLocal = 'env: { GIT_ALLOW_PROTOCOL: file }';
const withSubmodule = `git clone -q http://SERVER/app.git lib; git init -q -b main top
  git -C top ${local} submodule -q add DIR/lib lib; ${asTester} -C top commit -qm one`;
const moveSubmodule = `echo 4 >lib/version; ${asTester} -C lib commit -qam 4
  git -C top/lib ${local} pull -q; ${asTester} -C top commit -qam two`;

export const gitCases: Case[] = [
  {
    name: 'git: follows a branch, also after a force-push',
    debian: true,
    before: 'git clone -q http://SERVER/app.git upstream',
    steps: '- git: { url: "file://DIR/upstream", path: DIR/app, depth: 1 }',
    state: { 'cd app; cat version; git branch --show-current; git rev-list --count HEAD': '3\nmain\n1' },
    tamper: `cd upstream; echo 4 >version; ${asTester} commit -qa --amend -m 4; touch ../app/untracked`,
    drift: 'wanted',
    repaired: { 'cat app/version; ls app': '4\nuntracked\nversion' },
    absent: '- git: { path: DIR/app, state: absent, force: true }',
    gone: { ls: 'upstream' },
  },
  {
    name: 'git: a tag, a commit and a branch, with a password that is not stored',
    debian: true,
    before: 'chown guest .',
    steps: `
      - git: { url: "http://me:p%40ss@SERVER/private/app.git", path: DIR/tag, ref: v1.0 }
      - git: { url: "http://SERVER/app.git", path: DIR/commit, ref: "COMMIT" }
      - git: { url: "http://SERVER/app.git", path: DIR/next, ref: next }
        as: guest`,
    state: {
      'cat tag/version commit/version next/version; stat -c %U next/version': '1\n2\nnext\nguest',
      'grep -rlE "p(%40|@)ss" tag || :': '',
    },
    tamper: 'git -C commit checkout -q HEAD~1',
  },
  {
    name: 'git: force discards local changes, and without it they stay',
    debian: true,
    steps: `
      - git: { url: "http://SERVER/app.git", path: DIR/forced, force: true }
      - git: { url: "http://SERVER/app.git", path: DIR/gentle }`,
    tamper: 'echo mine | tee forced/version gentle/version',
    drift: 'has local changes',
    repaired: { 'cat forced/version gentle/version': '3\nmine' },
  },
  {
    name: 'git: another branch at the same commit, where changed files stay',
    debian: true,
    before:
      'git clone -q http://SERVER/app.git upstream; git -C upstream branch release; git clone -q DIR/upstream app; echo mine >app/version',
    steps: '- git: { url: DIR/upstream, path: DIR/app, ref: release }',
    state: { 'cd app; git branch --show-current; cat version': 'release\nmine' },
    tamper: 'git -C app checkout -q --detach',
    drift: 'not on the branch release',
  },
  {
    name: 'git: a shallow checkout goes back to a commit given by its short id',
    debian: true,
    before: 'git clone -q http://SERVER/app.git upstream; git clone -q --depth 1 file://DIR/upstream app',
    steps: `- git: { url: "file://DIR/upstream", path: DIR/app, ref: "{{ 'COMMIT'[:10] }}", depth: 1 }`,
    state: { 'cat app/version': '2' },
  },
  {
    name: 'git: force discards changes in a submodule, whether or not that moves',
    debian: true,
    before: `${withSubmodule}; git ${local} clone -q --recursive DIR/top app; echo mine >app/lib/version; ${moveSubmodule}`,
    steps: `- git: { url: DIR/top, path: DIR/app, submodules: true, force: true }\n  ${allowLocal}`,
    state: { 'cat app/lib/version': '4' },
    tamper: 'echo mine >app/lib/version',
    drift: 'a submodule has local changes',
  },
];

export const gitRefusals: Refusal[] = [
  {
    name: 'git: changes in a submodule that would move',
    debian: true,
    before: `${withSubmodule}; git ${local} clone -q --recursive DIR/top app; echo mine >app/lib/version; ${moveSubmodule}`,
    steps: `- git: { url: DIR/top, path: DIR/app, submodules: true }\n  ${allowLocal}`,
    error: 'in a submodule',
    state: { 'cat app/lib/version; git -C app log -1 --format=%s': 'mine\none' },
  },
  {
    name: "git: another account's checkout",
    debian: true,
    before: 'git clone -q http://SERVER/app.git app; chown -R guest app',
    steps: '- git: { url: "http://SERVER/app.git", path: DIR/app }',
    error: 'as: guest',
  },
  {
    name: 'git: a refusal keeps the origin',
    debian: true,
    before:
      'git clone -q -b next http://SERVER/app.git app; git clone -q http://SERVER/app.git other; echo mine >app/version',
    steps: '- git: { url: DIR/other, path: DIR/app }',
    error: 'local changes',
    state: { 'git -C app config remote.origin.url': 'http://SERVER/app.git' },
  },
];
