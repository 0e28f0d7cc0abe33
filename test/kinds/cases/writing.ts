import type { Case, Refusal } from '../runner/index.ts';

/** Prepares `bin/TOOL`, which runs `first` and then the real tool. `withSpies` makes a step use it. */
export const spy = (tool: string, first: string, then = ':'): string =>
  `mkdir -p bin; printf '%s\\n' '#!/bin/sh' '${first}' "$(which ${tool})"' "$@" || exit' '${then}' >bin/${tool}; chmod +x bin/${tool}`;
export const withSpies = 'env: { PATH: "DIR/bin:/usr/bin:/bin" }';

export const intact = { before: 'echo old >f', state: { 'ls -A; cat f': 'f\nold' } };
export const planted = {
  before:
    'mkdir app secret; echo secret >secret/f; chmod 600 secret/f; ln -s ../secret/f app/f; ln -s ../secret app/d; chown -hR guest app',
  error: 'not following the link',
  state: { "ls -A secret; stat -c '%a %U' secret secret/f; cat secret/f": 'f\n755 root\n600 root\nsecret' },
};

const many = Object.fromEntries(Array.from({ length: 210 }, (_, index) => [`many/${index}`, '']));

/** How a write is done, beyond what it leaves. */
export const writingCases: Case[] = [
  {
    name: 'write: whoever has the old file open reads all of it',
    before: 'echo old >f',
    steps: `
      - shell: |
          exec 7<DIR/f
          (until [ -e DIR/go ]; do sleep 0.1; done; cat <&7 >DIR/part; mv DIR/part DIR/seen) >/dev/null 2>&1 &
      - file: { path: DIR/f, content: new }
      - touch DIR/go
      - wait: { path: DIR/seen }`,
    state: { 'cat seen f': 'old\nnew' },
  },
  {
    name: 'write: a mount point has its tighter mode before the content arrives',
    debian: true,
    before: `echo old >behind; touch f; mount -o bind behind f; ${spy('cat', 'stat -c %a DIR/behind >DIR/seen')}`,
    steps: `- file: { path: DIR/f, content: new, mode: 0600 }\n  ${withSpies}`,
    state: { 'cat seen behind': '600\nnew' },
  },
  {
    name: 'write: a private directory is private from the start',
    debian: true,
    before: spy('chmod', 'stat -c %a DIR/d >DIR/seen'),
    steps: `- directory: { path: DIR/d, mode: 0710 }\n  ${withSpies}`,
    state: { 'cat seen; stat -c %a d': '700\n710' },
  },
  {
    name: 'write: two backups of one second are both kept',
    debian: true,
    before: `echo one >f; ${spy('date', 'echo NOW; exit')}`,
    steps: `
      - line: { path: DIR/f, line: two, backup: true }
        ${withSpies}
      - line: { path: DIR/f, line: three, backup: true }
        ${withSpies}`,
    state: { 'ls -d f.*; cat f.NOW~ f.NOW~~': 'f.NOW~\nf.NOW~~\none\none\ntwo' },
  },
  {
    name: "write: an account's link to its own file is followed",
    before: 'mkdir home; echo old >home/real; ln -s real home/f; chown -hR guest home',
    steps: '- file: { path: DIR/home/f, content: new }',
    state: { 'readlink home/f; cat home/real': 'real\nnew' },
  },
  {
    name: 'write: a tree with many files, and a name that starts with two dots',
    files: { ...many, 'many/..data': 'dots' },
    steps: '- directory: { path: DIR/d, source: many }',
    state: { 'ls -A d | wc -l; cat d/..data': '211\ndots' },
  },
  {
    name: 'write: purging spares lost+found',
    before: 'mkdir lost+found; touch stray',
    steps: '- directory: { path: DIR, purge: true }',
    state: { 'ls -A': 'lost+found' },
  },
];

export const writingRefusals: Refusal[] = [
  {
    name: 'a link that takes the name of the temporary file',
    debian: true,
    before: `echo precious >victim; touch .f.urk~; ${spy('rm', ':', '[ -e DIR/once ] || ln -s victim DIR/.f.urk~; : >DIR/once')}`,
    steps: `- file: { path: DIR/f, content: new }\n  ${withSpies}`,
    error: '.f.urk~',
    state: { 'cat victim; ls': 'precious\nbin\nonce\nvictim' },
  },
  {
    name: 'a new folder that is swapped for a link',
    debian: true,
    before: `mkdir secret; ${spy('mkdir', ':', 'rmdir DIR/d; ln -s secret DIR/d')}`,
    steps: `- file: { path: DIR/d/f, content: new }\n  ${withSpies}`,
    error: 'was replaced by a link',
    state: { 'ls -A secret': '' },
  },
  {
    name: 'a pipe where the file should be',
    before: 'mkfifo f',
    steps: '- file: { path: DIR/f, content: new }',
    error: 'is not a regular file',
    state: { 'stat -c %F f': 'fifo' },
  },
  {
    name: 'a circle of links',
    before: 'ln -s a b; ln -s b a',
    steps: '- file: { path: DIR/a, content: new }\n  timeout: 60',
    error: 'too many levels of symbolic links',
  },
  { name: 'a removal through a planted link', ...planted, steps: '- file: { path: DIR/app/d/f, state: absent }' },
  {
    name: 'a tree through a planted link',
    ...planted,
    files: { 'through/d/f': 'new' },
    steps: '- directory: { path: DIR/app, source: through }',
  },
  {
    name: 'a file of a tree where a directory is',
    files: { 'flat/d': 'new' },
    before: 'mkdir d; touch d/data',
    steps: '- directory: { path: DIR, source: flat }',
    error: 'is a directory, where a file has to go',
    state: { 'ls d': 'data' },
  },
  {
    name: 'a tree that arrives in part',
    debian: true,
    files: { 'two/a': 'a', 'two/b': 'b' },
    before: spy('tar', ':', 'rm tree/b complete'),
    steps: `- directory: { path: DIR/d, source: two }\n  ${withSpies}`,
    error: 'not all of its new files arrived',
    state: { 'ls -A': 'bin' },
  },
  {
    name: 'an archive with another digest',
    ...intact,
    steps: `- extract: { url: "http://SERVER/tool-1.0.tar", path: DIR, sha256: ${'a'.repeat(64)} }`,
    error: 'it is not the expected archive',
  },
  {
    name: 'a block whose markers are the wrong way round',
    before: "printf '# END urk\\nmine\\n# BEGIN urk\\n' >f",
    steps: '- block: { path: DIR/f, content: new }',
    error: 'not one pair',
    state: { 'cat f': '# END urk\nmine\n# BEGIN urk' },
  },
  {
    name: "the disk fills under an edit by BusyBox's awk",
    debian: true,
    before: `mkdir d; mount -t tmpfs -o size=64k none d; seq 9000 >d/f; ${spy('awk', 'exec busybox awk "$@"')}`,
    steps: `- line: { path: DIR/d/f, line: new }\n  ${withSpies}`,
    error: 'is the disk full?',
    state: { 'ls -A d; wc -l <d/f': 'f\n9000' },
  },
];
