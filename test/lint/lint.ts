import { jsonLines, tempDir, urk } from '../support/index.ts';

/** Lints a new folder of files. `found` has `file:line rule` for each problem. */
export async function lint(files, args = ['.'], env = {}) {
  const cwd = tempDir(files);
  const result = await urk(['lint', '-o', 'json', ...args], { cwd, env });
  const problems = jsonLines(result.stdout);
  return { ...result, cwd, problems, found: problems.map(({ file, line, rule }) => `${file}:${line} ${rule}`) };
}
