import { execFile } from 'node:child_process';
import { specError } from '../../../model/problem.ts';
import { environmentWithoutSecrets } from '../../environment.ts';
import { printable } from '../../printable.ts';
import { createThrottle } from '../../throttle.ts';
import type { SshOptions } from './evaluate.ts';

/** `Match exec` may run anything. */
const secondsAtMost = 60;
const algorithmOptions = ['kexalgorithms', 'ciphers', 'macs', 'warnweakcrypto'];
const throttle = createThrottle(8);

/** The options as `ssh -G` resolves them, in the form in which they would be written. */
export async function askOpenSsh(
  args: readonly string[],
  isWritten: (keyword: string) => boolean,
): Promise<SshOptions> {
  const options = new Map<string, string[]>();
  for (const line of (await throttle(() => dump(args))).split('\n')) {
    const [, keyword = '', value = ''] = /^(\S+) (.*)$/.exec(line) ?? [];
    const values = keyword.endsWith('knownhostsfile') ? value.split(/ (?=[/~])/) : [value];
    // ssh has already expanded the tokens in these.
    const isExpanded = ['userknownhostsfile', 'identityagent', 'controlpath'].includes(keyword);
    options.set(keyword, [
      ...(options.get(keyword) ?? []),
      ...values.map((text) => (isExpanded ? text.replaceAll('%', '%%') : text)),
    ]);
  }
  // Defaults are printed like choices: algorithms, the list of usual keys, and Debian's five minutes under BatchMode.
  for (const keyword of algorithmOptions) if (!isWritten(keyword)) options.delete(keyword);
  const keys = options.get('identityfile') ?? [];
  if (keys.includes('~/.ssh/id_ecdsa_sk') && keys.includes('~/.ssh/id_ed25519_sk')) options.delete('identityfile');
  if (options.get('batchmode')?.[0] === 'yes' && options.get('serveraliveinterval')?.[0] === '300') {
    options.delete('serveraliveinterval');
  }
  return options;
}

function dump(args: readonly string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const settings = { env: environmentWithoutSecrets(), timeout: secondsAtMost * 1000 };
    const child = execFile('ssh', ['-G', '-T', ...args], settings, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const why = error.killed ? `no answer in ${secondsAtMost} s` : printable(stderr || error.message);
      reject(specError('ssh-config', `ssh cannot resolve its config: ${why}`));
    });
    child.stdin?.end();
  });
}
