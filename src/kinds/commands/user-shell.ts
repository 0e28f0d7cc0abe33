import { sh } from '../../model/quote.ts';
import type { ShellText } from '../../model/shell-text.ts';

/**
 * An isolated action that runs a user's script. An interpreter reads it from a pipe: that needs no file, and so works
 * where /tmp is noexec, and keeps the text out of every command line.
 */
export function shellAction(code: string, args: readonly string[] = []): string {
  const interpreter = interpreterOf(code);
  if (!interpreter) return args.length > 0 ? sh`set -- ${args}; ` + code : code;
  return sh`printf %s ${code} | ${interpreter} /proc/self/fd/3 ${args} 3<&0 </dev/null`;
}

/** The first line that says something. It is never cut short, as half a secret would not be masked. */
export function shellLabel({ display }: ShellText): string {
  const lines = display.split('\n').map((line) => line.trim());
  const [first = lines[0] ?? '', ...rest] = lines.filter((line) => line !== '' && !line.startsWith('#'));
  return rest.length > 0 ? `${first} ...` : first;
}

function interpreterOf(code: string): string[] | undefined {
  const [, program, rest = ''] = /^#![ \t]*(\S+)[ \t]*(.*)/.exec(code) ?? [];
  if (program === undefined) return undefined;
  // `env -S` splits its argument by rules of its own.
  const words = [program, ...(rest.startsWith('-S') ? [rest] : rest.split(/\s+/).filter(Boolean))];
  // Node would resolve the pipe's path, and find no file there.
  return /(?:^|\/)node(?:js)?$/.test(words.at(-1) ?? '') ? [...words, '--preserve-symlinks-main'] : words;
}
