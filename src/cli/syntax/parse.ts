import { Parser } from 'yargs/helpers';
import { acceptedOptions } from './options.ts';
import { assignWords, pathText, type Call, type Collected, type Option, type OptionUse } from './route.ts';
import { usageError } from './usage-error.ts';
import { usageLine } from './usage-line.ts';

/** The typed value of each option and argument, under the key that the route declares it with. */
export function parse(call: Call): Record<string, unknown> {
  const accepted = acceptedOptions(call.route);
  const given = collect(call.uses, accepted);
  const values = new Map(accepted.map((option) => [option.name, option.read(given[option.name])]));
  const options = Object.entries(call.route.options).map(([key, { name }]) => [key, values.get(name)] as const);
  return { ...Object.fromEntries(options), ...readArguments(call) };
}

function collect(uses: readonly OptionUse[], options: readonly Option[]): Record<string, Collected> {
  const named = (...forms: Option['form'][]): string[] =>
    options.filter(({ form }) => forms.includes(form)).map(({ name }) => name);
  const valued = named('value', 'list', 'optional');
  // A value is a word of its own, since yargs strips the quotes from one that follows `=`.
  const words = uses.flatMap(({ option, value, negated }) =>
    value === undefined ? [`--${negated ? 'no-' : ''}${option.name}`] : [`--${option.name}`, value],
  );
  return Parser(words, {
    boolean: named('flag', 'toggle'),
    count: named('count'),
    string: valued,
    narg: Object.fromEntries(valued.map((name) => [name, 1])),
    configuration: {
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'nargs-eats-options': true,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    },
  });
}

function readArguments(call: Call): Record<string, unknown> {
  const { path } = call;
  const usage = `Usage: ${usageLine(path)}`;
  const { assigned, extra: rest } = assignWords(call);
  const values: Record<string, unknown> = {};
  for (const { key, argument, words } of assigned) {
    if (argument.required && words.length === 0) throw usageError(`${pathText(path)} needs ${argument.name}`, usage);
    if (words[0] === '') throw usageError(`${argument.name} is empty`, usage);
    values[key] = argument.read(words);
  }
  const [extra] = rest;
  if (extra === undefined) return values;
  // What looks like a parameter that lost its --set may be a secret.
  const name = /^(\w+)=/.exec(extra)?.[1];
  if (name) throw usageError(`unexpected argument "${name}=..."`, `To give a parameter, write --set ${name}=VALUE.`);
  const bare = call.uses.find(({ option, value }) => option.name === 'set' && /^\w+$/.test(String(value)));
  if (bare) throw usageError('--set takes one word, NAME=VALUE', `Write --set ${String(bare.value)}=VALUE.`);
  throw usageError(`unexpected argument "${extra}"`, usage);
}
