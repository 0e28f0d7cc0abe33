import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type * as Library from '../../../src/index.ts';
import { tempDir } from '../../support/index.ts';
import { killableTarget, killRunner as kill } from '../killable.ts';
import type { Mishap } from './moves.ts';
import type { Project } from './playbook.ts';
import type { Urk } from './releases.ts';
import { folderOf, pathOf } from './render.ts';

export interface Outcome {
  exitCode: number;
  error: string;
  killed: boolean;
  events: Library.RunEvent[];
  trace: { text: string; token: string }[];
}

const countdown = `#!/bin/sh
read -r left <"$COUNTDOWN"; echo $((left - 2)) >"$COUNTDOWN"
[ "$left" != 0 ] || ${kill}
PATH=\${PATH#*:} "\${0##*/}" "$@" || exit
[ "$left" != 1 ] || ${kill}`;
let shims: string | undefined;

/** A folder that stands for a host, with the projects' folders beside it. It is in memory where that is possible. */
export class Host {
  private readonly root = fs.mkdtempSync(join(fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'urk-history-'));
  readonly dir = join(this.root, 'host');
  private readonly loaded = new Map<string, { yaml: string; playbook: Library.Playbook }>();

  constructor(private urk: Urk) {
    fs.mkdirSync(this.dir);
  }

  use(urk: Urk): void {
    if (urk !== this.urk) this.loaded.clear();
    this.urk = urk;
  }

  content(file: string): string | undefined {
    const path = pathOf(this.dir, file);
    return fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : undefined;
  }

  /** What guards look for. */
  made(): Set<string> {
    return new Set(fs.readdirSync(this.dir).flatMap((name) => (name.startsWith('made.') ? name.slice(5) : [])));
  }

  makeFolder(file: string): void {
    fs.mkdirSync(folderOf(this.dir, file), { recursive: true });
  }

  drift(key: string, file?: string): void {
    if (file) write(pathOf(this.dir, file), 'drifted');
    for (const name of this.made()) if (name.split('-')[0] === key) fs.rmSync(join(this.dir, `made.${name}`));
  }

  /** As a long-lived program would, it loads the playbook again only if its YAML has changed. */
  load({ name, home }: Project, files: Record<string, string>): Library.Playbook {
    const folder = join(this.root, `${name}-checkout`, home.folder);
    for (const [file, text] of Object.entries(files)) write(join(folder, file), text);
    const yaml = JSON.stringify([folder, Object.entries(files).filter(([file]) => file.endsWith('.yml'))]);
    if (this.loaded.get(name)?.yaml !== yaml) {
      this.loaded.set(name, { yaml, playbook: this.urk.loadPlaybook(join(folder, home.file)) });
    }
    return this.loaded.get(name)!.playbook;
  }

  async run(mode: 'apply' | 'plan', playbook: Library.Playbook, options: Library.RunOptions, mishap?: Mishap) {
    const outcome: Outcome = { exitCode: 0, error: '', killed: false, events: [], trace: [] };
    const [name, text] = mishap ? this.trap(mishap) : ['no-mishap', ''];
    const [trap, trace] = [join(this.dir, name), join(this.dir, 'trace')];
    write(trap, `${text}\n`);
    write(trace, '');
    const env = { COUNTDOWN: trap, PATH: `${name === 'countdown' ? `${shimFolder()}:` : ''}/usr/bin:/bin` };
    const box = killableTarget(env);
    const { exitCode, hosts } = await this.urk[mode](playbook, {
      ...options,
      targets: { box },
      stateDir: join(this.dir, 'state'),
      onEvent: (event) => outcome.events.push(event),
    });
    outcome.killed = await box.wasKilled();
    fs.rmSync(trap);
    for (const line of fs.readFileSync(trace, 'utf8').split('\n').slice(0, -1)) {
      const [traced = '', token = ''] = line.split(' ');
      outcome.trace.push({ text: traced, token });
    }
    return { ...outcome, exitCode, error: hosts[0]?.error ?? '' };
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  private trap(mishap: Mishap): [file: string, text: string] {
    if (mishap.what === 'kill between') return ['countdown', String(mishap.at)];
    if (mishap.what === 'meddle') return ['meddle', `echo meddled >${pathOf(this.dir, mishap.file)}`];
    if (mishap.what === 'guard hangs') return [`guard.${mishap.step}`, 'sleep 600'];
    if (mishap.what === 'guard is missing') return [`guard.${mishap.step}`, 'no-such-tool'];
    return [`mishap.${mishap.step}`, mishap.what === 'fail' ? 'exit 1' : kill];
  }
}

function shimFolder(): string {
  if (shims) return shims;
  shims = tempDir();
  for (const name of ['mv', 'rm']) fs.writeFileSync(join(shims, name), countdown, { mode: 0o755 });
  return shims;
}

function write(path: string, text: string): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}
