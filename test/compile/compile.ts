import { basename, join } from 'node:path';
import { loadPlaybook } from '../../src/compile/playbook.ts';
import { SpecError } from '../../src/model/problem.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { parseYaml } from '../../src/spec/yaml/parse.ts';
import { assert, tempDir } from '../support/index.ts';

export const facts: any = {
  os: {
    id: 'debian',
    id_like: '',
    name: 'Debian',
    pretty_name: '',
    version_id: '12',
    version_codename: 'bookworm',
    family: 'debian',
  },
  kernel: '6.1',
  arch: 'x86_64',
  hostname: 'one',
  cpus: 2,
  memory_mb: 1024,
  addresses: ['192.0.2.1'],
  user: 'root',
  home: '/root',
  ssh_port: 22,
  package_manager: 'apt',
  init: 'systemd',
};

/** YAML as the values of an inventory (`template`) or a values file (`data`). `secret` names values that were decrypted. */
export function values(yaml: string, type: 'jinja' | 'data' = 'jinja', secret: string[] = []): Map<string, any> {
  const root: any = parseYaml(yaml, 'values.yml').root;
  return new Map(
    [...root.entries].map(([name, { node }]: any) => [
      name,
      { type, origin: 'values.yml', node: secret.includes(name) ? { ...node, tag: '!secret' } : node },
    ]),
  );
}

export function set(texts: Record<string, string>): Map<string, any> {
  return new Map(Object.entries(texts).map(([name, text]) => [name, { type: 'text', origin: '--set', text }]));
}

export function host(name = 'web1', extra: object = {}): any {
  return { name, address: `${name}.example`, port: 22, user: 'root', groups: [], vars: new Map(), ...extra };
}

export type Spec = string | Record<string, any>;

export function write(spec: Spec): string {
  return join(tempDir(typeof spec === 'string' ? { 'site.yml': spec } : spec), 'site.yml');
}

/** Compiles for a host that has been reached, unless `connected` is false. */
export function compile(spec: Spec, context: any = {}): any {
  const { connected = true, vars = new Map(), play = 0, kinds } = context;
  const view = host('web1', { vars, facts: connected ? facts : undefined });
  const playbook = loadPlaybook(write(spec), { kinds });
  return playbook.plays[play]!.compile({
    host: view,
    inputs: new Map(),
    secrets: new Secrets(),
    connected,
    ...context,
  });
}

/** Compiles every play for one host, each knowing those before it. */
export function compileAll(spec: Spec, context: any = {}): any[] {
  const compiled: any[] = [];
  const shared = { host: host('web1', { facts }), inputs: new Map(), secrets: new Secrets(), connected: true };
  for (const play of loadPlaybook(write(spec)).plays) {
    compiled.push(play.compile({ ...shared, earlierPlays: compiled.map(({ outline }) => outline), ...context }));
  }
  return compiled;
}

export const warnings = (spec: Spec, context?: any): string[] =>
  shown(compileAll(spec, context).flatMap((play) => play.warnings));

export const names = (spec: Spec, context?: any): string[] =>
  compile(spec, context).tasks.map((task: any) => task.name);
export const steps = (spec: Spec, context?: any): any[] =>
  compile(spec, context).tasks.flatMap((task: any) => task.steps);
export const labels = (spec: Spec, context?: any): string[] => steps(spec, context).map((step) => step.label);
export const hashes = (spec: Spec, context?: any): string[] => steps(spec, context).map((step) => step.hash);

/** Takes each step at its turn, as the executor does. A step that registers prints its label's last word, or `outputs[label]`. */
export function walk(play: any, outputs: Record<string, string | undefined> = {}): any[] {
  const done: any[] = [];
  for (const step of play.tasks.flatMap((task: any) => [...task.pre, ...task.steps, ...task.post])) {
    for (const command of step.type === 'deferred'
      ? (step.resolve() ?? [{ label: `pending: ${step.label}` }])
      : [step]) {
      const stdout = command.label in outputs ? outputs[command.label] : `${command.label.split(' ').at(-1)}\n`;
      command.register?.accept(stdout === undefined ? undefined : { stdout, stderr: '', exitCode: 0 });
      done.push(command);
    }
  }
  return done;
}

export const walked = (spec: Spec, outputs?: any): string[] =>
  walk(compile(spec), outputs).map((command) => command.label);

export function problemsOf(action: () => unknown): any[] {
  try {
    action();
  } catch (error) {
    if (error instanceof SpecError) return [...error.problems];
    throw error;
  }
  return assert.unreachable('no problem was found') as never;
}

/** Each problem as `file:line:column message | suggestion`, without the temporary folder. */
export function shown(problems: readonly any[]): string[] {
  return problems.map(({ place, message, suggestion }) => {
    const where = place ? `${basename(place.file)}:${place.line}:${place.column} ` : '';
    return `${where}${message}${suggestion ? ` | ${suggestion}` : ''}`.replaceAll(/\/\S*\/(?=[\w-]+\.(yml|j2))/g, '');
  });
}

export const errors = (spec: Spec, context?: any): string[] =>
  shown(problemsOf(() => compile(spec, { connected: false, ...context })));
