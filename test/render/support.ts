import { join } from 'node:path';
import { JinjaError, renderShell, type LookUp } from '../../src/render/index.ts';
import { fromJson, type Json } from '../../src/spec/value.ts';
import { assert, run, tempDir } from '../support/index.ts';

export function scopeOf(values: Record<string, Json>): LookUp {
  return (name) => (Object.hasOwn(values, name) ? fromJson(values[name]!) : undefined);
}

export function errorOf(action: () => unknown): JinjaError {
  try {
    action();
  } catch (error) {
    if (error instanceof JinjaError) return error;
    throw error;
  }
  throw new Error(`expected a JinjaError from ${String(action)}`);
}

const ORACLE = `
import json, sys, warnings, jinja2
warnings.simplefilter('ignore')
request = json.load(sys.stdin)
env = jinja2.Environment(trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined,
    extensions=['jinja2.ext.do', 'jinja2.ext.loopcontrols'], loader=jinja2.DictLoader(request['files']),
    finalize=lambda value: str(value).lower() if isinstance(value, bool) else value)
if request['ansible']:
    from ansible.plugins.filter import core, mathstuff, urlsplit
    from ansible.plugins.test import core as core_tests, mathstuff as math_tests
    for module in core, mathstuff, urlsplit: env.filters.update(module.FilterModule().filters())
    for module in core_tests, math_tests: env.tests.update(module.TestModule().tests())
def render(source):
    try: return env.from_string(source).render(request['values'])
    except Exception: return None
json.dump([render(source) for source in request['templates']], sys.stdout)
`;

/** What real Jinja2 makes of each template; null for an error. */
export async function jinja2(
  templates: string[],
  values: Record<string, Json>,
  { files = {}, ansible = false } = {},
): Promise<(string | null)[]> {
  const result = await run('/usr/bin/python3', ['-c', ORACLE], {
    input: JSON.stringify({ templates, values, files, ansible }),
  });
  assert.is(result.exitCode, 0, result.stderr);
  return JSON.parse(result.stdout);
}

/** Null for a `JinjaError`; any other error is a bug. */
export function attempt(action: () => string): string | null {
  try {
    return action();
  } catch (error) {
    if (error instanceof JinjaError) return null;
    throw error;
  }
}

export const render = (text: string, values: Record<string, Json> = {}) => renderShell(text, scopeOf(values));

/** Runs a script that has `p`, which prints each of its arguments in angle brackets. */
export function execute(shell: string, script: string, cwd = tempDir({ bait: '' })) {
  const path = join(tempDir({ script: `p() { printf '<%s>' "$@"; }; ${script}` }), 'script');
  return run(shell, shell === 'busybox' ? ['sh', path] : [path], { cwd });
}
