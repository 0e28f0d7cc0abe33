import { specError } from '../../../model/problem.ts';
import { keywords } from './keywords.ts';
import { parseLine, splitArguments, type Directive } from './parse.ts';

const withValue: Readonly<Record<string, string>> = { '-o': '', '-J': 'ProxyJump ' };
const switches = new Map([
  ['-4', ['AddressFamily inet']],
  ['-6', ['AddressFamily inet6']],
  ['-A', ['ForwardAgent yes']],
  ['-C', ['Compression yes']],
  ['-q', []],
]);

/** Arguments for ssh, as an inventory gives them, as the config lines that they stand for. */
export function parseArguments(text = ''): Directive[] {
  const place = { file: 'ssh arguments', line: 1, column: 1, excerpt: text };
  const words = splitArguments(text, place);
  const lines: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const prefix = withValue[word.slice(0, 2)];
    const found = prefix === undefined ? switches.get(word) : [prefix + (word.slice(2) || words.shift() || '=')];
    if (!found)
      throw specError(
        'ssh-config',
        `urk does not take the ssh argument "${word}"`,
        place,
        'Write it as -o Option=value.',
      );
    lines.push(...found);
  }
  return lines.flatMap((line) => {
    const directive = parseLine(line, place);
    if (!directive) return [];
    if (keywords.has(directive.keyword) && !['host', 'match', 'include'].includes(directive.keyword)) {
      return { ...directive, place: { ...place, excerpt: line } };
    }
    throw specError('ssh-config', `"${directive.keyword}" is not an option that can follow -o`, place);
  });
}
