import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { jinjaFileText } from '../../src/compile/scope/evaluate.ts';
import { playScope } from '../../src/compile/scope/play-scope.ts';
import { newCompilation } from '../../src/compile/scope/scope.ts';
import { entriesOf, keyNode } from '../../src/compile/load/nodes.ts';
import { SpecError } from '../../src/model/problem.ts';
import { PasswordFiles } from '../../src/spec/password-files.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { parseYaml } from '../../src/spec/yaml/parse.ts';
import { host } from '../compile/compile.ts';
import { cached } from '../hosts/cache.ts';
import { assert, run, skip } from '../support/index.ts';
import { mustRun } from '../support/process.ts';

const packages = ['ansible-core=2.20', 'passlib', 'jmespath', 'netaddr'];

/** The Python that has conda-forge's ansible-core 2.20. */
export async function currentAnsible(): Promise<string> {
  if (spawnSync('micromamba', ['--version']).error) skip('needs micromamba');
  const channel = ['--override-channels', '-c', 'conda-forge'];
  const folder = await cached('ansible', packages, (partial) =>
    mustRun('micromamba', ['create', '-qy', '-p', join(partial, 'env'), ...channel, ...packages]),
  );
  return join(folder, 'env/bin/python');
}

/** A `.j2` file, with variables in YAML. `folder` is that of its role, and `beside` its own. */
export interface Case {
  readonly text: string;
  readonly vars: string;
  readonly folder?: string;
  readonly beside?: string;
}

export interface Rendered {
  readonly text?: string;
  readonly error?: string;
}

/** One process renders them all. */
export async function byAnsible(python: string, cases: readonly Case[]): Promise<Rendered[]> {
  const result = await run(python, [join(import.meta.dirname, 'ansible-oracle.py')], { input: JSON.stringify(cases) });
  assert.is(result.exitCode, 0, result.stderr);
  return JSON.parse(result.stdout);
}

export function byUrk(dialect: string, { text, vars, folder = '/nonexistent', beside = folder }: Case): Rendered {
  const context = { host: host(), inputs: new Map(), secrets: new Secrets(), passwords: new PasswordFiles() };
  const compilation = newCompilation({ ...context, connected: true });
  const place = { file: join(beside, 'case.j2'), line: 1, column: 1 };
  compilation.sources.texts.set(place.file, { ...keyNode(text, place), value: text });
  try {
    const file = join(folder, 'site.yml');
    const play = { params: new Map(), vars: entriesOf(parseYaml(vars, file).root), dialect, file };
    return { text: jinjaFileText(place.file, place, playScope(play, compilation).scope) };
  } catch (error) {
    if (error instanceof SpecError) return { error: error.message };
    throw error;
  }
}
