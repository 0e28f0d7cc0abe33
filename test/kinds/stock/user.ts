import { join } from 'node:path';
import type { TestHost } from '../../hosts/index.ts';
import { assert, tempDir } from '../../support/index.ts';
import { digest } from '../support/host.ts';

/** Runs steps on a host from a playbook that takes `kinds` from the stock file `file`. */
export function stockUser(host: TestHost, file: string, kinds: string[]) {
  const head = `kinds: { ${kinds.map((kind) => `${kind}: { use: ${file} }`).join(', ')} }`;

  async function run(route: string, steps: string[], exitCode: number) {
    const spec = join(tempDir({ 'site.yml': `${head}\ntasks: { a: [${steps.join(', ')}] }\n` }), 'site.yml');
    const result = await host.urk([route, spec, '-o', 'json']);
    assert.is(result.exitCode, exitCode, result.output);
    return { ...digest(result.stdout), output: result.output };
  }

  return {
    /** Every step differs, as the plan says, and one apply ends that. Gives all that the plan and the apply printed. */
    async converge(...steps: string[]): Promise<string> {
      const plan = await run('plan', steps, 0);
      const apply = await run('apply', steps, 0);
      assert.is(apply.changed.length, steps.length, apply.output);
      assert.equal(plan.pending, apply.changed);
      await run('check', steps, 0);
      return plan.output + apply.output;
    },
    satisfied: (...steps: string[]) => run('check', steps, 0),
    refused: async (...steps: string[]) => (await run('apply', steps, 1)).output,
  };
}

export type StockUser = ReturnType<typeof stockUser>;
