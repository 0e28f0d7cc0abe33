import type { Case, Refusal } from '../runner/index.ts';

/** Root's link `d/l`, which leads out of a folder that `open` has opened to others. */
const movable = (name: string, open: string, error: string, debian?: true): Refusal => ({
  name: `root's link in ${name}`,
  debian,
  before: `mkdir -p d/sub; echo kept >f; ln -s DIR/f d/sub/l; ${open}`,
  steps: '- file: { path: DIR/d/sub/l, content: new }',
  error,
  state: { 'cat f': 'kept' },
});

export const guardRefusals: Refusal[] = [
  movable("an account's folder", 'chown guest d/sub', 'guest can rename what is in DIR/d/sub'),
  movable("a folder below an account's", 'chown guest d', 'guest can rename what is in DIR/d,'),
  movable("a group's folder", 'chgrp guest d/sub; chmod g+w d/sub', 'the group guest can rename'),
  movable("everyone's folder", 'chmod 777 d/sub', 'other accounts can rename'),
  movable('a folder with an ACL', 'setfacl -m u:guest:rwx d/sub', 'other accounts can rename', true),
  {
    name: 'a planted link to a file that is right already',
    before: 'mkdir app; printf same >f; ln -s ../f app/f; chown -hR guest app',
    steps: '- file: { path: DIR/app/f, content: same }',
    error: 'not following the link',
  },
];

export const guardCases: Case[] = [
  {
    name: "guard: root's links that give nobody anything are followed",
    before: `mkdir -p app/releases/1 app/shared theirs sticky; chmod 1777 sticky; chown guest app app/releases theirs
      ln -s releases/1 app/current; ln -s ../../shared app/releases/1/log; ln -s ../theirs app/data; ln -s ../outside sticky/l`,
    steps: `
      - file: { path: DIR/app/current/log/f, content: a }
      - file: { path: DIR/app/data/f, content: b }
      - file: { path: DIR/sticky/l, content: c }`,
    state: { 'cat app/shared/f theirs/f outside': 'abc' },
  },
  {
    name: 'guard: a planted link can be replaced or removed, and its target is in no diff',
    before: 'mkdir app; echo secret >f; ln -s ../f app/a; ln -s ../f app/b; chown -hR guest app',
    steps: `
      - file: { path: DIR/app/a, content: "new\\n", follow: false }
      - file: { path: DIR/app/b, state: absent }`,
    diff: '@@ -0,0 +1,1 @@\n+new',
    state: { 'ls app; cat f app/a': 'a\nsecret\nnew' },
  },
];
