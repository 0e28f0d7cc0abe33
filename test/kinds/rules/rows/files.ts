import { helloDigest } from '../../cases/network.ts';
import { spy, withSpies } from '../../cases/writing.ts';
import type { Fails, Row, Rows, Trial } from '../row.ts';

const old = 'printf "a = 1\\nother\\n" >f; chown guest f; chmod 640 f';
const hello = 'url: "http://SERVER/hello.txt"';
const archive = 'url: "http://SERVER/tool-1.0.tar"';
const repository = 'url: "http://SERVER/app.git"';

const inClosedFolder = (step: string): Fails => ({
  before: 'mkdir -m 700 d; echo a >d/f',
  steps: `- ${step}`,
  error: 'cannot look into DIR/d',
});
const ofClosedFile = (step: string, error = 'cannot read DIR/f'): Fails => ({
  before: 'chown guest .; echo a >f; chmod 600 f',
  steps: `- ${step}`,
  error,
});
const withIdle = (tool: string, step: string, before = old): Trial => ({
  before: `${before}; ${spy(tool, 'exit 0')}`,
  steps: `- ${step}\n  ${withSpies}`,
});
const each = (...steps: string[]): Trial[] => steps.map((step) => ({ steps: `- ${step}` }));

/** The row of a kind that edits part of a file. `absent` are fields that would have nothing to do in an empty one. */
function editRow(kind: string, fields: string, absent: string, creates = true): Row {
  const step = (path: string, more = fields) => `${kind}: { path: ${path}, ${more} }`;
  return {
    keeps: {
      before: old,
      steps: `- ${step('DIR/f')}${creates ? `\n- ${step('DIR/d/new', `${fields}, create: true`)}` : ''}`,
      rewrites: ['f'],
      creates: creates ? ['d', 'd/new'] : [],
      same: ['grep other f'],
    },
    refuses: {
      before: old,
      steps: `- ${step('DIR/f', `${fields}, backup: true, validate: false %s`)}`,
      error: 'validate refused',
    },
    blind: [inClosedFolder(step('DIR/d/f', absent)), ofClosedFile(step('DIR/f', absent))],
    stubborn: withIdle('mv', step('DIR/f')),
    guarded: each(step('DIR/app/link/f'), step('DIR/app/link/f', absent)),
  };
}

export const rows: Rows = {
  file: {
    keeps: {
      before: old,
      steps:
        '- file: { path: DIR/f, content: new }\n- file: { path: DIR/d/e/new, content: new, owner: guest, mode: 0600 }',
      rewrites: ['f'],
      creates: ['d', 'd/e/new'],
    },
    refuses: { steps: '- file: { path: DIR/a/b/f, content: new, validate: false %s }', error: 'validate refused' },
    blind: [
      inClosedFolder('file: { path: DIR/d/f, state: absent }'),
      ofClosedFile('file: { path: DIR/f, content: b }'),
    ],
    stubborn: withIdle('chmod', 'file: { path: DIR/f, mode: 0600 }'),
    guarded: each('file: { path: DIR/app/link/f, content: new }', 'file: { path: DIR/app/link/f, state: absent }'),
  },
  line: editRow('line', 'line: b', 'line: x, state: absent'),
  block: editRow('block', 'content: b', 'state: absent'),
  ini: editRow('ini', 'option: a, value: 2', 'option: x, state: absent'),
  replace: editRow('replace', 'match: ^a|^only, with: b', 'match: none, with: b', false),
  directory: {
    keeps: {
      files: { 'tree/f': 'new', 'tree/d/new': 'new' },
      before: `${old}; touch mine`,
      steps: '- directory: { path: DIR, source: tree }\n- directory: DIR/e',
      rewrites: ['f'],
      creates: ['d', 'd/new', 'e'],
      same: ['stat -c "%a %u %g" . mine'],
    },
    refuses: { steps: '- directory: { path: DIR/a/b, source: tree, owner: nosuch }', error: 'cannot set the owner' },
    blind: [
      inClosedFolder('directory: { path: DIR/d/e, state: absent }'),
      inClosedFolder('directory: { path: DIR/d, source: tree }'),
      { before: 'mkdir -m 711 d; touch d/f', steps: '- directory: { path: DIR/d, purge: true }', error: 'cannot list' },
      {
        before: 'mkdir -p d/e; touch d/e/f; chown guest d d/e; chmod 0 d/e',
        steps: '- directory: { path: DIR/d, owner: guest, recursive: true }',
        error: 'cannot see all',
      },
    ],
    stubborn: withIdle('chown', 'directory: { path: DIR, owner: root, recursive: true }'),
    guarded: [
      ...each('directory: { path: DIR/app/link, purge: true }', 'directory: { path: DIR/app/link, owner: root }'),
      { files: { 'linked/link/f': 'new' }, steps: '- directory: { path: DIR/app, source: linked, purge: true }' },
    ],
  },
  link: {
    keeps: {
      before: old,
      steps: '- link: { path: DIR/d/new, to: ../f }\n- link: { path: DIR/hard, to: f, hard: true }',
      creates: ['d', 'd/new'],
      same: ['stat -c "%a %u %g" f'],
    },
    refuses: { steps: '- link: { path: DIR/a/b, to: /proc/version, hard: true }', error: 'cannot make the link' },
    blind: [inClosedFolder('link: { path: DIR/d/f, state: absent }')],
    stubborn: withIdle('ln', 'link: { path: DIR/l, to: f }'),
    guarded: each('link: { path: DIR/app/link/l, to: f }', 'link: { path: DIR/l, to: app/link/f, hard: true }'),
  },
  download: {
    keeps: {
      before: old,
      steps: `- download: { ${hello}, path: DIR/f, sha256: ${helloDigest} }\n- download: { ${hello}, path: DIR/d/new }`,
      rewrites: ['f'],
      creates: ['d', 'd/new'],
    },
    refuses: { steps: '- download: { url: "http://127.0.0.1:2/f", path: DIR/a/f }', error: 'was not changed' },
    blind: [
      inClosedFolder('download: { path: DIR/d/f, state: absent }'),
      ofClosedFile(`download: { ${hello}, path: DIR/f, sha256: ${helloDigest} }`),
    ],
    stubborn: withIdle('mv', `download: { ${hello}, path: DIR/new }`),
    guarded: each(`download: { ${hello}, path: DIR/app/link/f }`),
  },
  extract: {
    keeps: {
      before: 'echo old >.rc; chown guest .rc; touch mine',
      steps: `- extract: { ${archive}, path: DIR, strip: 1 }`,
      rewrites: ['.rc'],
      creates: ['bin', 'bin/tool', 'bin/alias'],
      same: ['stat -c "%a %u %g" . mine'],
    },
    refuses: {
      steps: '- extract: { url: "http://SERVER/damaged.tar.gz", path: DIR/a/b }',
      error: 'nothing was extracted',
    },
    blind: [inClosedFolder('extract: { archive: DIR/d/f, path: /home/guest/out }')],
    stubborn: 'it is a command, and has no check',
    guarded: each(`extract: { ${archive}, path: DIR/app/link }`, 'extract: { archive: DIR/app/link/f, path: DIR/d }'),
  },
  git: {
    keeps: {
      before: 'git clone -q -b next http://SERVER/app.git app; echo mine >app/untracked; git -C app config my.key kept',
      steps: `- git: { ${repository}, path: DIR/app, ref: main }\n- git: { ${repository}, path: DIR/new }`,
      creates: ['new', 'new/version'],
      same: ['cat app/untracked; git -C app config my.key; git -C app rev-parse next'],
    },
    refuses: { steps: `- git: { ${repository}, path: DIR/a/app, ref: abcdef0123 }`, error: 'has no commit' },
    blind: [
      inClosedFolder('git: { path: DIR/d/app, state: absent }'),
      {
        root: true,
        before: 'git clone -q http://SERVER/app.git app; git -C app remote set-url origin http://127.0.0.1:2/app.git',
        steps: '- git: { url: "http://127.0.0.1:2/app.git", path: DIR/app }',
        error: 'cannot reach',
      },
    ],
    stubborn: {
      before: `git clone -q -b next http://SERVER/app.git app; ${spy('git', '[ "$1" != checkout ] || exit 0')}`,
      steps: `- git: { ${repository}, path: DIR/app, ref: main }\n  ${withSpies}`,
    },
    guarded: each(`git: { ${repository}, path: DIR/app/link }`),
  },
  fetch: {
    keeps: 'it changes nothing on the host',
    refuses: 'it changes nothing on the host',
    blind: [
      inClosedFolder('fetch: { path: DIR/d/f, to: out }'),
      ofClosedFile('fetch: { path: DIR/f, to: out }', 'can be read'),
    ],
    stubborn: 'it is a query, and has no check',
    guarded: each('fetch: { path: DIR/app/link/f, to: out }'),
  },
};
