import { loadPlaybook } from '../../compile/playbook.ts';
import { stockNames } from '../../compile/load/stock.ts';
import { jsonLine } from '../../report/json.ts';
import { painter } from '../../report/style.ts';
import { linesText } from '../../report/details.ts';
import { wrap } from '../../report/width.ts';
import { readText } from '../../spec/decode.ts';
import type { Node } from '../../spec/node.ts';
import { child, nodeValue, stringOf } from '../../spec/node-value.ts';
import { toJson } from '../../spec/value.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { parameterRow } from '../help/parameters.ts';
import { pageWidth, sectionLines } from '../help/text.ts';
import { stdout, wantsColor } from '../session/streams.ts';
import type { Call } from '../syntax/route.ts';
import { stockFile } from './stock.ts';

export function listTemplates(format: 'text' | 'json', call: Call): number {
  const templates = stockNames().map((name) => ({ name, description: descriptionOf(readStock(name)) }));
  const rows = templates.map(({ name, description }) => ({
    term: name,
    text: description.split(/(?<=\.)\s/)[0] ?? '',
  }));
  const lines = sectionLines(
    { title: 'Stock templates', rows },
    pageWidth(stdout.columns),
    painter(wantsColor(call, stdout)),
  );
  stdout.write(format === 'json' ? templates.map(jsonLine).join('') : linesText(lines));
  return 0;
}

export function showTemplate(name: string, format: 'text' | 'json', call: Call): number {
  const root = readStock(name);
  const description = descriptionOf(root);
  const outputs = keysOf(child(root, 'outputs'));
  if (format === 'json') {
    const params = child(root, 'params');
    stdout.write(jsonLine({ name, description, params: (params && toJson(nodeValue(params))) ?? {}, outputs }));
    return 0;
  }
  const paint = painter(wantsColor(call, stdout));
  const columns = pageWidth(stdout.columns);
  const { params } = loadPlaybook(stockFile(name));
  const rows = params.flatMap((param) => [
    parameterRow(param),
    ...memberRows(param.name, child(child(root, 'params'), param.name)),
  ]);
  const needed = params.filter(({ required }) => required).map((param) => `        ${param.name}: ...`);
  const usage = [
    '  tasks:',
    `    ${name.replace(/@.*/, '')}:`,
    `      use: ${name}`,
    ...(needed.length > 0 ? ['      with:', ...needed] : []),
  ];
  const blocks = [
    [paint('bold', name), ...wrap(description, columns)],
    rows.length > 0 ? sectionLines({ title: 'Parameters', rows }, columns, paint) : [],
    outputs.length > 0 ? [paint('bold', 'Outputs:'), `  ${outputs.join(', ')}`] : [],
    [paint('bold', 'Usage:'), ...usage],
  ];
  stdout.write(
    blocks
      .map((lines) => linesText(lines))
      .filter(Boolean)
      .join('\n'),
  );
  return 0;
}

/** The keys inside a parameter that is a map, a list of maps, or a map of maps. */
function memberRows(path: string, schema: Node | undefined): { term: string; text: string }[] {
  if (schema?.type !== 'map') return [];
  const list = child(schema, 'required');
  const required = list?.type === 'list' ? list.items.map(stringOf) : [];
  const own = keysOf(child(schema, 'properties')).flatMap((key) => {
    const member = child(child(schema, 'properties'), key);
    const json = (field: string): string | undefined => {
      const node = child(member, field);
      return node && (stringOf(node) ?? JSON.stringify(toJson(nodeValue(node))));
    };
    const choices = child(member, 'enum');
    const row = parameterRow({
      name: `${path}.${key}`,
      type: json('type'),
      description: json('description'),
      default: json('default'),
      choices: choices?.type === 'list' ? choices.items.map((item) => toJson(nodeValue(item))) : undefined,
      required: required.includes(key),
      secret: false,
    });
    return [row, ...memberRows(`${path}.${key}`, member)];
  });
  return [
    ...own,
    ...memberRows(`${path}[]`, child(schema, 'items')),
    ...memberRows(`${path}.*`, child(schema, 'additionalProperties')),
  ];
}

function readStock(name: string): Node | undefined {
  const file = stockFile(name);
  return parseYaml(readText(file), file).root;
}

function descriptionOf(root: Node | undefined): string {
  return stringOf(child(root, 'description'))?.trim() ?? '';
}

function keysOf(node: Node | undefined): string[] {
  return node?.type === 'map' ? [...node.entries.keys()] : [];
}
