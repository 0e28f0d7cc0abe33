import { existsSync } from 'node:fs';
import { root } from '../../src/cli/routes/index.ts';
import { parse } from '../../src/cli/syntax/parse.ts';
import { scan } from '../../src/cli/syntax/scan.ts';
import { takenOptionsWarning } from '../../src/cli/syntax/taken-options.ts';
import { assert, suite } from '../support/index.ts';
import { local, project } from './project.ts';

const test = suite('habits from Ansible and ssh');
const call = (line: string) =>
  scan(
    root,
    line.split(' ').map((word) => word.replaceAll('~', ' ')),
  );

const hints: Record<string, string> = {
  'apply x --check': 'urk plan',
  'apply x -vC': 'urk plan',
  '--check apply x': 'urk plan',
  'bundle x --dry-run': 'urk plan',
  'plan x -D': '--diff',
  'apply x -e a=1': '--set NAME=VALUE',
  '-e a=1 apply x': '--set NAME=VALUE',
  'check x --extra-vars=a=1': '--values FILE',
  'bundle x -ea=1': '--set NAME=VALUE',
  'apply x -t web': '--tags',
  'apply x -f5': '--parallel',
  'apply x --user deploy': 'USER@HOST',
  'apply x -b': '--sudo',
  'apply x -K': 'URK_SUDO_PASSWORD',
  'apply x --ask-vault-pass': '--vault-password-file',
  'apply x --vault-id prod@key': '--vault-password-file',
  'apply x --private-key id': 'IdentityFile',
  'apply x -c local': '-H local',
  'apply x --timeout 5': '--connect-timeout',
  'apply x --syntax-check': 'urk lint',
  'apply x --list-hosts': 'urk hosts',
  'apply x --start-at-task db': '--only',
  'apply x --step': '--confirm',
  'run all -m ping': 'urk run -H HOSTS -- COMMAND',
  'run -H a ls -a': 'put -- before it',
  'playbook x': 'urk apply',
  'vault edit x': 'urk secrets',
};
for (const [line, hint] of Object.entries(hints)) {
  test(`urk ${line} points to ${hint}`, () =>
    assert.match(call(line).mistakes[0]?.problems[0]?.suggestion ?? '', hint));
}

test('an abbreviation keeps its meaning beside a newer option', () => {
  const read = (line: string) => (({ dryRun, sudo, diff }) => [dryRun, sudo, diff])(parse(call(line)));
  assert.equal(read('apply x --d --no'), [true, false, undefined]);
  assert.equal(read('apply x --di'), [false, undefined, true]);
  assert.equal(read('apply x --no-d'), [false, undefined, false]);
});

const taken: Record<string, string | undefined> = {
  'run -H a grep -v x file': '-v',
  'run grep -i x file -H a': '-i',
  'run -H a grep -v -- x': '-v',
  'run -H a nginx -v': '-v',
  'run -H a df -h': '-h',
  'run python3 --version -H a': '--version',
  'run -H a ls /tmp --color=never': '--color',
  'run -H a make -j 4': '-j',
  'run -H a -- grep -v x file': undefined,
  'run -H a -v grep x file': undefined,
  'run grep~-v~x -H a -v': undefined,
  'run uptime -i hosts.ini -H web -j 4': undefined,
  'run -H a uptime -o json': undefined,
  'run --help': undefined,
  'lint a.yml -v b.yml': undefined,
};
for (const [line, option] of Object.entries(taken)) {
  test(`urk ${line} ${option ? `warns of ${option}` : 'gives no warning'}`, () => {
    assert.is(/takes (.*) for itself/.exec(takenOptionsWarning(call(line))?.message ?? '')?.[1], option);
  });
}

test('the warning goes to standard error, and urk keeps the option', async () => {
  const { stdout, stderr } = await project().urk('run -H local --no-sudo echo one -v two');
  assert.match(stderr, /^warning: urk takes -v for itself.*\n.*put -- before it/);
  assert.match(stdout, /^one two$/m);
  assert.match((await project().urk('run -H local ls -l')).stderr, /needs a value\n.*put -- before it/);
});

test('--check applies nothing, and the forms of -e are explained for --set', async () => {
  const site = project({
    'site.yml': local('\n  t: ["touch made {{ a }} {{ b }}"]', 'params: { a: { default: x }, b: { default: y } }'),
  });
  assert.is((await site.urk('apply site.yml --check')).exitCode, 2);
  assert.not.ok(existsSync(site.path('made')));
  assert.match((await site.urk('plan site.yml --set @vars.yml')).stderr, '--values FILE');
  assert.match(
    (await site.urk(['plan', 'site.yml', '--set', 'a=1 b=2'])).stdout,
    /warning: .*nothing to b\n.*one --set/,
  );
});

test.run();
