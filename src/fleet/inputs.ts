import type { ParamInfo } from '../compile/play.ts';
import type { Input, Inputs } from '../spec/input.ts';
import { specError, SpecError, type Problem } from '../model/problem.ts';
import type { Node } from '../spec/node.ts';
import { didYouMean } from '../spec/suggest.ts';
import type { FleetOptions } from './options.ts';
import type { ValuesReader } from './values-file.ts';

/** The values of `--values` and then `--set`. */
export async function readInputs(
  params: readonly ParamInfo[],
  options: FleetOptions,
  readValues: ValuesReader,
  warnings: Problem[],
): Promise<Inputs> {
  const names = new Set(params.map(({ name }) => name));
  const inputs = new Map<string, Input>();
  for (const file of options.values ?? []) {
    const root = await readValues(file, { holdsSecrets: params.some(({ secret }) => secret) });
    if (!root) continue;
    if (root.type !== 'map') throw specError('values-file', 'a values file must map names to values', root.place);
    for (const [name, { node }] of root.entries) {
      inputs.set(name, { type: 'data', origin: file, node });
      if (!names.has(name)) warnings.push(...wrappedValues(name, node, names));
      // One file may serve several playbooks, so only a likely typo is worth a word.
      const suggestion = names.has(name) ? undefined : didYouMean(name, names);
      // Worded and placed as the compiler does it, so that it is said once.
      const message = `the playbook has no parameter "${name}" (from ${file})`;
      const place = { ...node.place, excerpt: undefined };
      if (suggestion) warnings.push({ rule: 'unknown-parameter', severity: 'warning', message, place, suggestion });
    }
  }
  const given = [...(options.inputs ?? []), ...(options.set ?? []).map(parseSet)];
  const unknown = given.filter(([name]) => !names.has(name)).map(([name]) => unknownParam(name, names));
  if (unknown.length > 0) throw new SpecError(unknown);
  warnings.push(...given.flatMap(([name, input]) => joinedSettings(name, input, names)));
  return new Map([...inputs, ...given]);
}

export function parseSet(setting: string): [string, Input] {
  const equals = setting.indexOf('=');
  if (/^[@{]/.test(setting)) {
    throw specError('usage', '--set takes name=value', undefined, 'For a YAML or JSON file, write --values FILE.');
  }
  // The text is not repeated: it may be a secret that lost its name.
  if (equals < 1) throw specError('usage', '--set takes name=value');
  return [setting.slice(0, equals), { type: 'text', origin: '--set', text: setting.slice(equals + 1) }];
}

/** A values file that is laid out like a playbook gives nothing. */
function wrappedValues(key: string, node: Node, names: ReadonlySet<string>): Problem[] {
  const isWrapper = node.type === 'map' && ['params', 'vars', 'with', 'values'].includes(key);
  const inner = isWrapper ? [...node.entries.keys()].find((name) => names.has(name)) : undefined;
  if (inner === undefined) return [];
  const message = `"${inner}" stands under "${key}", so it does not give the parameter a value`;
  const place = { ...node.place, excerpt: undefined };
  const suggestion = 'In a values file, the names stand at the top.';
  return [{ rule: 'mistyped-name', severity: 'warning', message, place, suggestion }];
}

/** Ansible's `-e "a=1 b=2"` gives two values. */
function joinedSettings(name: string, input: Input, names: ReadonlySet<string>): Problem[] {
  const inside = input.type === 'text' ? [...input.text.matchAll(/[\s,](\w+)=/g)] : [];
  const other = inside.map(([, word = '']) => word).find((word) => word !== name && names.has(word));
  if (other === undefined) return [];
  const message = `--set gives all that follows "${name}=" to ${name}, and nothing to ${other}`;
  return [{ rule: 'usage', severity: 'warning', message, suggestion: 'Write one --set for each parameter.' }];
}

function unknownParam(name: string, names: ReadonlySet<string>): Problem {
  const known = names.size > 0 ? `Its parameters: ${[...names].join(', ')}.` : 'It has no `params`.';
  const message = `the playbook has no parameter "${name}"`;
  return { rule: 'unknown-parameter', severity: 'error', message, suggestion: didYouMean(name, names) ?? known };
}
