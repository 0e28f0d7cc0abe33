import type { HostStatus, HostSummary } from '../../model/events.ts';
import { pathText, type Call, type OptionUse } from '../syntax/route.ts';
import { shellWord } from './shell-word.ts';

const UNFINISHED: ReadonlySet<HostStatus> = new Set(['failed', 'unreachable', 'interrupted', 'skipped']);
const REPLACED = new Set(['limit', 'shard']);

/** The same call, limited to the hosts that did not finish and those whose results they need. Empty if all did. */
export function retryAdvice(
  call: Call,
  hosts: readonly HostSummary[],
  isSecret: (name: string, value: string) => boolean,
  resultSources: readonly string[] = [],
): string {
  if (!hosts.some(({ status }) => UNFINISHED.has(status))) return '';
  const names = hosts
    .filter(({ host, status }) => UNFINISHED.has(status) || resultSources.includes(host))
    .map(({ host }) => host);
  const options = call.uses.filter(({ option }) => !REPLACED.has(option.name)).map((use) => optionText(use, isSecret));
  if (names.length < hosts.length || options.length < call.uses.length)
    options.push(`--limit ${shellWord(names.join(','))}`);
  const positionals = call.positionals.map(shellWord);
  const dashed = call.positionals.some((positional) => positional.startsWith('-'));
  const words = dashed ? [...options, '--', ...positionals] : [...positionals, ...options];
  return `\nTo retry:\n  ${[pathText(call.path), ...words].join(' ')}\n`;
}

function optionText({ option, value, negated }: OptionUse, isSecret: (name: string, value: string) => boolean): string {
  if (value === undefined) return `--${negated ? 'no-' : ''}${option.name}`;
  if (option.form === 'optional') return `--${option.name}=${shellWord(value)}`;
  const [name = ''] = value.split('=', 1);
  if (option.name !== 'set' || !isSecret(name, value.slice(name.length + 1)))
    return `--${option.name} ${shellWord(value)}`;
  // A placeholder such as ***** would become the password if the line were pasted; this makes the shell refuse.
  return `--set ${shellWord(`${name}=`)}"\${${name.replace(/\W|^\d/g, '_').toUpperCase()}:?}"`;
}
