import { chmodSync, existsSync } from 'node:fs';
import { assert, suite } from '../support/index.ts';
import { project } from './project.ts';
import { inTerminal } from './terminal.ts';

const test = suite('completion');

function site(files: Record<string, string> = {}) {
  return project({
    'site.yml': `hosts: web
params:
  domain: { type: string, required: true, description: 'Public name: of the site' }
  size: { enum: [small, large], default: small }
  token: { type: string, secret: true, from: { command: touch ran } }
tasks:
  proxy: { use: ./proxy.yml }
  verify: { tags: [smoke], steps: ['echo {{ domain }} {{ token }}'] }
`,
    'proxy.yml': 'tasks: { install: [echo a], config: [echo b] }',
    'hosts.ini': '[web]\nweb1\nweb2\n[db]\nprimary\n',
    dynamic: '#!/bin/sh\ntouch ran; echo {}\n',
    'my dir/a b.yml': 'tasks: {}',
    'broken.yml': 'tasks: [',
    ...files,
  });
}

test('candidates follow what is typed, and nothing runs', async () => {
  const here = site();
  chmodSync(here.path('dynamic'), 0o755);
  const cases: [string, string[]][] = [
    ['urk c', ['check', 'cache', 'completion']],
    ['urk -i hosts.ini cache l', ['list', 'log']],
    ['urk apply --d', ['--dry-run', '--diff']],
    ['urk apply ', ['broken.yml', 'my dir/', 'proxy.yml', 'site.yml']],
    ['urk apply site.yml ', []],
    ['urk plan site.yml -o j', ['json', 'junit']],
    ['urk graph site.yml -od', ['-odot']],
    ['urk a site.yml --set ', ['domain=', 'size=', 'token=']],
    ['urk a --set d^ site.yml', ['domain=']],
    ['urk a site.yml --set size=', ['size=small', 'size=large']],
    ['urk a site.yml --only ', ['proxy', 'proxy.install', 'proxy.config', 'verify']],
    ['urk a site.yml --skip-tags ', ['smoke']],
    ['urk a site.yml -i hosts.ini --limit db:!w', ['db:!web', 'db:!web1', 'db:!web2']],
    ['urk cache clear site.yml v', ['verify']],
    ['urk a site.yml -i dynamic --limit w', []],
    ['urk a broken.yml --only ', []],
    ['urk completion ', ['bash', 'zsh', 'fish']],
  ];
  for (const [line, wanted] of cases) {
    const point = line.includes('^') ? line.indexOf('^') : line.length;
    const { stdout, stderr, exitCode } = await here.urk([], {
      COMP_LINE: line.replace('^', ''),
      COMP_POINT: `${point}`,
    });
    assert.equal([line, stdout.split('\n').filter(Boolean), stderr, exitCode], [line, wanted, '', 0]);
  }
  assert.not(existsSync(here.path('ran')));
});

const completions = [
  ['urk ap', 'urk apply X'],
  ['urk apply my\\ dir/a', 'urk apply my\\ dir/a\\ b.yml X'],
  ['urk apply --output=ju', 'urk apply --output=junit X'],
  ['urk apply --inventory=hos', 'urk apply --inventory=hosts.ini X'],
  ['urk apply site.yml --only verify,proxy.c', 'urk apply site.yml --only verify,proxy.config X'],
  ['urk apply -i hosts.ini -l web:pr', 'urk apply -i hosts.ini -l web:primary X'],
];
const unfinished = ['urk apply site.yml --set do', 'urk apply site.yml --set domain=X'];

const shells = [
  { name: 'bash', command: 'bash --rcfile rc', rc: "source <(urk completion bash); PS1='ready> '" },
  { name: 'bash', command: 'bash --rcfile rc', rc: "complete -C urk urk; PS1='ready> '", scriptless: true },
  {
    name: 'zsh',
    command: 'zsh -d',
    rc: "autoload compinit; compinit -u -D; source <(urk completion zsh); PS1='ready> '",
  },
  {
    name: 'fish',
    command: "fish --no-config -C 'source rc'",
    rc: "urk completion fish | source; set fish_autosuggestion_enabled 0; function fish_prompt; echo 'ready> '; end",
  },
];
for (const { name, command, rc, scriptless } of shells) {
  test(
    `works in ${name}${scriptless ? ' with complete -C' : ''}`,
    async () => {
      await inTerminal(site({ rc, '.zshrc': rc }), command, async (terminal) => {
        for (const [typed = '', wanted = ''] of scriptless ? completions : [...completions, unfinished]) {
          await terminal.type(`\x15${typed}\tX`);
          await terminal.waitFor(`ready> ${wanted}`);
        }
      });
    },
    { needs: ['tmux', name] },
  );
}

test.run();
