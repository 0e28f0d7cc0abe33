import { chmodSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startHost, users, type HostOptions, type TestHost } from '../../hosts/index.ts';
import { jsonLines, tempDir } from '../../support/index.ts';
import type { Common, Expectations } from './case.ts';

/** One way to reach one sort of host. */
export interface Setting {
  name: string;
  via?: 'ssh' | 'local';
  user?: string;
  host?: HostOptions;
  /** Runs once on the new host. It may return more words to fill in like `DIR`, such as a server's address. */
  prepare?: (host: TestHost) => Promise<Record<string, string> | void>;
}

export const settings = {
  sshRoot: { name: 'ssh as root' },
  sshSudo: { name: 'ssh with sudo', user: users.sudo },
  localRoot: { name: 'local as root', via: 'local' },
  localSudo: { name: 'local with sudo', via: 'local', user: users.sudo },
  busybox: { name: 'BusyBox', host: { kind: 'busybox' } },
} satisfies Record<string, Setting>;

/** How one run differs from the setting. */
interface Call {
  flags?: string[];
  user?: string;
}

export type Stage = Awaited<ReturnType<typeof startStage>>;
const SEPARATOR = '\n--- next script ---\n';

export function suits(setting: Setting): (each: Common) => boolean {
  return (each) => !each.debian || setting.host?.kind !== 'busybox';
}

/** Boots a host and prepares it for the cases, each of which is one task of a playbook. */
export async function startStage(setting: Setting, cases: Common[]) {
  const host = await startHost(setting.host);
  const words = (await setting.prepare?.(host)) ?? {};
  const folder = writeFiles(Object.assign({}, ...cases.map((each) => each.files)));
  const taskOf = (each: Common) => `case${cases.indexOf(each)}`;
  const fill = (each: Common, text: string) =>
    Object.entries({ ...words, DIR: `/srv/${taskOf(each)}` }).reduce(
      (filled, [word, value]) => filled.replace(new RegExp(`\\b${word}\\b`, 'g'), () => value),
      text,
    );

  /** Runs many scripts in one visit. Of one that fails, the exit code is added to what it printed. */
  async function run(scripts: [Common, string][]): Promise<string[]> {
    const parts = scripts.map(
      ([each, script]) =>
        `(set -e; umask 022; ${fill(each, `mkdir -p DIR; cd DIR\n${script}`)}\n) </dev/null 2>&1\n` +
        `code=$?; [ $code = 0 ] || echo "[exit $code]"; printf %s '${SEPARATOR}'\n`,
    );
    const { stdout } = await host.exec('sh', { input: parts.join('') });
    return stdout.split(SEPARATOR).map((printed) => printed.trim());
  }

  async function change(scripts: [Common, string][]): Promise<void> {
    const failed = (await run(scripts)).flatMap((printed, index) =>
      /\[exit \d+\]$/.test(printed) ? [`${scripts[index]![0].name}: ${printed}`] : [],
    );
    if (failed.length > 0) throw new Error(`a script of the test failed:\n${failed.join('\n')}`);
  }

  /** For each case, what its scripts print and what they should. */
  async function look<C extends Common>(chosen: C[], pick: (each: C) => Expectations | undefined) {
    const wanted = chosen.flatMap((each) => Object.entries(pick(each) ?? {}).map((entry) => [each, ...entry] as const));
    const printed = await run(wanted.map(([each, script]) => [each, script]));
    const seen = new Map(chosen.map((each) => [each, { actual: {} as Expectations, expected: {} as Expectations }]));
    wanted.forEach(([each, script, expected], index) => {
      seen.get(each)!.actual[script] = printed[index] ?? '[no output]';
      seen.get(each)!.expected[script] = fill(each, expected);
    });
    return seen;
  }

  async function urk(
    route: string,
    tasks: [Common, string][],
    format = 'json',
    { flags = [], user = setting.user }: Call = {},
  ) {
    const text = tasks.map(([each, steps]) => `  ${taskOf(each)}:\n${indent(fill(each, steps))}\n`).join('');
    const spec = join(folder, 'site.yml');
    writeFileSync(spec, `tasks:\n${text}`);
    const result = await host.urk([route, spec, '-o', format, ...flags], { via: setting.via, user });
    const events = format === 'json' ? jsonLines(result.stdout) : [];
    return { ...result, events, eventsOf: (each: Common) => events.filter(({ task }) => task === taskOf(each)) };
  }

  await change(cases.map((each) => [each, each.before ?? ':']));
  return { host, taskOf, fill, run, change, look, urk };
}

function writeFiles(files: Record<string, string | Uint8Array>): string {
  const folder = tempDir(files);
  for (const [name, content] of Object.entries(files)) {
    if (typeof content !== 'string') continue;
    if (content.startsWith('#!')) chmodSync(join(folder, name), 0o755);
    if (!content.startsWith('-> ')) continue;
    rmSync(join(folder, name));
    symlinkSync(content.slice(3), join(folder, name));
  }
  return folder;
}

function indent(steps: string): string {
  const lines = steps.replace(/^\n+|\s+$/g, '').split('\n');
  const margin = /^ */.exec(lines[0]!)![0].length;
  return lines.map((line) => `    ${line.slice(margin)}`).join('\n');
}
