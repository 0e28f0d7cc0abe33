import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { RunEvent } from '../../src/model/events.ts';
import type { PlaybookOptions } from '../../src/fleet/options.ts';
import { runPlaybook } from '../../src/fleet/run.ts';
import { tempDir } from '../support/index.ts';
import { meet } from '../support/needs.ts';

type Mode = 'apply' | 'plan' | 'check' | 'adopt';

/**
 * A folder that playbooks change through the real local runner, with no root. In a playbook `DIR` is the folder, and
 * `RAN x` is a command that notes that it ran.
 */
export function sandbox() {
  meet(['proc']);
  const dir = tempDir();
  const stateDir = join(dir, 'state');
  const path = (name: string) => join(dir, name);
  const read = (name: string) => readFileSync(path(name), 'utf8');
  const exists = (name: string) => existsSync(path(name));
  const remove = (name: string) => rmSync(path(name), { force: true, recursive: true });

  function write(name: string, text: string | Buffer): string {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
    return path(name);
  }

  function spec(text: string, file = 'site.yml'): string {
    const head = /^plays:/m.test(text) ? '' : 'hosts: local\nsudo: false\n';
    return write(file, head + text.replace(/RAN ([\w.-]+)/g, 'echo $1 >>DIR/trace').replaceAll('DIR', dir));
  }

  function takeTrace(): string[] {
    const ran = exists('trace') ? read('trace').trim().split('\n') : [];
    remove('trace');
    return ran;
  }

  async function run(mode: Mode, text: string, options: PlaybookOptions & { file?: string } = {}) {
    const events: RunEvent[] = [];
    const subscribers = [(event: RunEvent) => events.push(event), ...(options.subscribers ?? [])];
    const result = await runPlaybook(spec(text, options.file), mode, { stateDir, ...options, subscribers });
    const ends = events.filter((event) => event.type === 'step_end');
    return {
      ...result,
      events,
      ends,
      ran: takeTrace(),
      error: result.hosts[0]?.error ?? '',
      notices: events.flatMap((event) => (event.type === 'notice' ? event.message : [])).join('\n'),
      reasons: ends.flatMap(({ reason }) => reason?.type ?? []),
      output: events.flatMap((event) => (event.type === 'output' ? event.text : [])).join(''),
    };
  }

  const stateFiles = (task = '') => (exists(`state/${task}`) ? readdirSync(path(`state/${task}`)).sort() : []);
  const apply = (text: string, options?: Parameters<typeof run>[2]) => run('apply', text, options);
  return { dir, stateDir, path, read, write, exists, remove, spec, takeTrace, run, apply, stateFiles };
}
