import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestHost } from '../../hosts/index.ts';
import { assert, jsonLines, tempDir } from '../../support/index.ts';

export function fixture(name: string): string {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
}

export function playbook(tasks: string): string {
  return join(tempDir({ 'site.yml': `tasks: ${tasks}\n` }), 'site.yml');
}

/** Runs a playbook, given as the YAML of its tasks, and requires its exit code. */
export async function play(host: TestHost, tasks: string, { route = 'apply', exitCode = 0, env = {} } = {}) {
  const via = Object.keys(env).length > 0 ? 'local' : 'ssh';
  const result = await host.urk([route, playbook(tasks), '-o', 'json'], { via, env });
  assert.is(result.exitCode, exitCode, result.output);
  return digest(result.stdout);
}

export function digest(stdout: string) {
  const events = jsonLines(stdout);
  const labels = (status: string): string[] =>
    events.filter((event) => event.type === 'step_end' && event.status === status).map(({ step }) => step.label);
  const printed: string = events.map((event) => (event.type === 'output' ? event.text : '')).join('');
  return { events, printed, changed: labels('changed'), pending: labels('pending') };
}

/** A script that prints dpkg's state and version of a package. */
export const dpkg = (name: string) => `dpkg-query -W -f '\${db:Status-Abbrev}\${Version}' ${name} 2>/dev/null || :`;

/** A well-formed public key. */
export function key(seed: number): string {
  const strings = [Buffer.from('ssh-ed25519'), Buffer.alloc(32, seed)];
  const data = Buffer.concat(strings.flatMap((bytes) => [Buffer.of(0, 0, 0, bytes.length), bytes]));
  return `ssh-ed25519 ${data.toString('base64')}`;
}
