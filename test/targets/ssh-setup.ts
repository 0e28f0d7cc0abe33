import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSshPool, type Destination, type SshPool, type SshPoolOptions } from '../../src/targets/ssh/index.ts';
import type { TestHost } from '../hosts/index.ts';
import { eventually, start, tempDir } from '../support/index.ts';
import { mustRun } from '../support/process.ts';
import { talk } from './talk.ts';

export const transports = ['ssh2', 'openssh'] as const;

/** A config that names no key, so that each test brings its own. The host is `h`. */
export function configFor(host: Pick<TestHost, 'address' | 'port' | 'hostKey'>, lines = '', known?: string) {
  const name = host.port === 22 ? host.address : `[${host.address}]:${host.port}`;
  const knownHosts = join(tempDir({ known: known ?? `${name} ${host.hostKey}\n` }), 'known');
  const usual = [
    `HostName ${host.address}`,
    `Port ${host.port}`,
    'User root',
    `UserKnownHostsFile ${knownHosts}`,
    'GlobalKnownHostsFile none',
    'IdentityAgent none',
    'UpdateHostKeys no',
  ];
  const noUsualKeys = /IdentityFile/.test(lines) ? [] : ['IdentityFile none'];
  const sshConfig = join(tempDir({ config: [lines, 'Host *', ...usual, ...noUsualKeys].join('\n') }), 'config');
  return { sshConfig, knownHosts };
}

export async function withPool<T>(options: SshPoolOptions, work: (pool: SshPool) => Promise<T>) {
  const pool = createSshPool(options);
  return work(pool).finally(() => pool.close());
}

/** Logs in that many times at once, and gives the account's name. */
export function whoAmI(options: SshPoolOptions, destination: Partial<Destination> = {}, times = 1) {
  return withPool(options, async (pool) => {
    const results = await Promise.all(
      Array.from({ length: times }, () => talk(pool.target({ host: 'h', ...destination }), 'id -un')),
    );
    return [...new Set(results.map(({ stdout }) => stdout.trim()))].join();
  });
}

export type Key = Awaited<ReturnType<typeof makeKey>>;

export async function makeKey(...args: string[]) {
  const file = join(tempDir(), 'key');
  await mustRun('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-a', '1', '-C', '', '-f', file, ...args]);
  return { file, publicKey: readFileSync(`${file}.pub`, 'utf8').trim() };
}

export async function authorize(host: TestHost, ...keys: { publicKey: string }[]) {
  await host.exec('mkdir -p /root/.ssh; cat >> /root/.ssh/authorized_keys', {
    input: keys.map(({ publicKey }) => `${publicKey}\n`).join(''),
  });
}

export async function withAgent<T>(keyFiles: string[], work: (socket: string) => Promise<T>) {
  const socket = join(tempDir(), 'agent');
  const agent = start('ssh-agent', ['-D', '-a', socket]);
  try {
    await agent.waitFor('Agent pid');
    await mustRun('ssh-add', keyFiles, { env: { SSH_AUTH_SOCK: socket } });
    return await work(socket);
  } finally {
    agent.child.kill();
  }
}

let nextPort = 2200;

/** A further sshd on the host, with a log and a memory of failed logins of its own. */
export async function startSshd(host: TestHost, ...options: string[]) {
  const port = nextPort++;
  const flags = ['LogLevel=DEBUG1', ...options].map((option) => `-o ${option}`).join(' ');
  await host.sh(`/usr/sbin/sshd -p ${port} -E /var/log/sshd.${port} ${flags} >/dev/null 2>&1`);
  await eventually('sshd', async () => (await host.read(`/var/log/sshd.${port}`)).includes('Server listening'));
  /** The first group of each match in its log. */
  const logged = async (pattern: RegExp) =>
    [...(await host.read(`/var/log/sshd.${port}`)).matchAll(pattern)].map(([, found]) => found);
  return { ...host, port, logged };
}
