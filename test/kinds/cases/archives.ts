import type { Case, Refusal } from '../runner/index.ts';

const extract = (archive: string, more = '') => `- extract: { url: "http://SERVER/${archive}", path: DIR/d${more} }`;

export const archiveCases: Case[] = [
  {
    name: "extract: a setuid bit stays only on root's program",
    steps: extract('setuid.tar'),
    state: { "stat -c '%n %a %U' d/*": 'd/roots 4755 root\nd/theirs 755 root' },
    warns: 'theirs could not keep the setuid',
  },
  {
    name: 'extract: read-only folders as an ordinary account, twice',
    debian: true,
    before: 'chown guest .',
    steps: `${extract('locked.tar')}\n  as: guest\n${extract('locked.tar?again')}\n  as: guest`,
    state: { 'find d | xargs; stat -c %a d/locked': 'd d/locked d/locked/code\n555' },
  },
  {
    name: 'extract: strip says what it leaves out',
    steps: extract('dotted.tar', ', strip: 1'),
    state: { 'ls -A d | xargs': 'alias tool' },
    warns: 'leaves out .rc',
  },
  {
    name: 'extract: strip says which files come to share a name',
    steps: extract('twins.tar', ', strip: 1'),
    state: { 'cat d/f': 'b' },
    warns: 'only the last stays: f',
  },
  {
    name: 'extract: a zip with backslashes',
    steps: extract('backslash.zip'),
    state: { 'find d -type f': 'd/css/main.css' },
  },
  {
    name: 'extract: replaced files keep their owners',
    before: 'mkdir -p d/bin; touch d/bin/tool d/.rc; chown guest:guest d/bin/tool; chown nobody d/.rc',
    steps: extract('tool-1.0.tar', ', strip: 1'),
    state: { "stat -c '%a %U %G' d/bin/tool d/.rc": '755 guest guest\n644 nobody root' },
    warns: false,
  },
];

export const archiveRefusals: Refusal[] = [
  {
    name: 'one compressed file',
    steps: extract('hello.gz'),
    error: 'one compressed file',
    state: { 'ls -A': '' },
  },
];
