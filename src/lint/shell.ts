import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ScalarNode } from '../spec/node.ts';
import type { Place, Problem } from '../model/problem.ts';
import checkScripts from './check-scripts.sh';
import { outline, type Outline } from './shell-outline.ts';

interface Script extends Outline {
  readonly node: ScalarNode;
}

interface Finding {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly level: string;
  readonly code: number;
  readonly message: string;
}

/** Steps run under `-e` (2164), source files that exist only on the host (1090, 1091), and every real `sh` has `local` (3043). */
const NOT_FOR_STEPS = '1090,1091,2164,3043';
/** An unquoted variable: the one note below a warning that often means a real fault. */
const UNQUOTED_VARIABLE = 2086;

/** Syntax errors from `sh -n`, and shellcheck's findings if it is installed for all texts at once. */
export async function shellProblems(nodes: readonly ScalarNode[]): Promise<Problem[]> {
  const scripts = new Map<string, Script>();
  for (const node of nodes) {
    const outlined = typeof node.value === 'string' ? outline(node.value, node.tag === undefined) : undefined;
    if (outlined) scripts.set(`${scripts.size}.${outlined.shell}`, { ...outlined, node });
  }
  if (scripts.size === 0) return [];
  const folder = mkdtempSync(join(tmpdir(), 'urk-lint-'));
  try {
    for (const [name, { code }] of scripts) writeFileSync(join(folder, name), code);
    const { checked, parsed } = await check([...scripts.keys()], folder);
    const errors = syntaxErrors(parsed, scripts);
    const findings = checked.startsWith('{') ? (JSON.parse(checked) as { comments: Finding[] }).comments : [];
    const warnings = findings
      .filter(({ file }) => !errors.has(file))
      .flatMap((finding) => findingProblems(finding, scripts));
    return [...errors.values(), ...warnings];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Through one `sh`, as Node starts a process far more slowly. What is not installed prints nothing. */
function check(files: readonly string[], cwd: string): Promise<{ checked: string; parsed: string }> {
  const options = { cwd, env: { PATH: process.env.PATH, LC_ALL: 'C' }, maxBuffer: Infinity };
  const args = ['-c', checkScripts, 'sh', NOT_FOR_STEPS, ...files];
  return new Promise((resolve) =>
    execFile('sh', args, options, (_error, checked, parsed) => resolve({ checked, parsed })),
  );
}

/** The first of each script, from lines such as `0.sh: 3: Syntax error: ...` or `0.sh: line 3: ...`. */
function syntaxErrors(printed: string, scripts: ReadonlyMap<string, Script>): Map<string, Problem> {
  const errors = new Map<string, Problem>();
  for (const [, name = '', line, reason = ''] of printed.matchAll(/^(\d+\.\w+): (?:line )?(\d+): (?!warning)(.*)$/gm)) {
    const script = scripts.get(name);
    if (!script || errors.has(name)) continue;
    const usesBash = script.shell === 'sh' && /<<<|[<>]\(|\w=\(|^\s*function /m.test(script.code);
    errors.set(name, {
      rule: 'shell-syntax',
      severity: script.exact ? 'error' : 'warning',
      message: `the shell cannot parse this: ${reason.replace(/^syntax error:? /i, '')}`,
      place: placeIn(script, offsetOf(script, Number(line), 1)),
      suggestion: usesBash ? 'Steps run in sh. For bash, make the first line #!/bin/bash.' : undefined,
    });
  }
  return errors;
}

function findingProblems(
  { file, line, column, level, code, message }: Finding,
  scripts: ReadonlyMap<string, Script>,
): Problem[] {
  const script = scripts.get(file);
  if (!script || (level === 'info' && code !== UNQUOTED_VARIABLE)) return [];
  const offset = offsetOf(script, line, column);
  // urk itself keeps a value whole, whatever the quoting around it.
  if (script.values.has(offset) || message.includes('URK_VALUE')) return [];
  return [
    { rule: 'shellcheck', severity: 'warning', message: `${message} (SC${code})`, place: placeIn(script, offset) },
  ];
}

function offsetOf({ code }: Script, line: number, column: number): number {
  const lines = code.trimEnd().split('\n').slice(0, line);
  const before = Array.from(lines.pop() ?? '').slice(0, column - 1);
  return [...lines, before.join('')].join('\n').length;
}

function placeIn({ node, origins }: Script, offset: number): Place {
  return node.placeAt(origins[offset] ?? origins.at(-1) ?? 0);
}
