import { mustRun } from '../../support/process.ts';

export async function ageKey(): Promise<{ identity: string; recipient: string }> {
  const identity = await mustRun('age-keygen', []);
  return { identity, recipient: /age1\w+/.exec(identity)![0] };
}

export function ansibleVault(args: string[], cwd: string): Promise<string> {
  // Ansible refuses to start on pipes that do not block, or in a locale that is not UTF-8.
  return mustRun(
    'sh',
    ['-c', 'ansible-vault "$@" </dev/null >.out 2>&1; code=$?; cat .out; exit $code', 'sh', ...args],
    { cwd, env: { HOME: cwd, LC_ALL: 'C.UTF-8' } },
  );
}
