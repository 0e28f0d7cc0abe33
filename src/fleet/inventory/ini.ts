import { valueNode } from '../../spec/node-value.ts';
import type { Place } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import {
  addGroup,
  addHost,
  inventoryError,
  inventoryWarning,
  originAt,
  setVar,
  type ParsedInventory,
  type ParsedGroup,
  type ParsedHost,
} from './parsed.ts';
import { expandHosts } from './host-range.ts';
import { splitIniWords } from './ini-words.ts';
import { pythonLiteral } from './python-literal.ts';

const sectionHeader = /^\[([^:\]\s]+)(?::(\w+))?\]\s*(?:[#;].*)?$/;
const sectionTypes = ['hosts', 'vars', 'children'];

/** Adds an INI inventory to what is parsed. */
export function readIni(text: string, file: string, parsed: ParsedInventory): void {
  /** Groups that were referred to, but have no section of their own yet. */
  const undeclared = new Map<string, Place>();
  const refer = (name: string, place: Place): ParsedGroup => {
    if (!parsed.groups.has(name)) undeclared.set(name, place);
    return addGroup(parsed, name, place);
  };
  let group = addGroup(parsed, 'ungrouped');
  let section = 'hosts';

  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (line === '' || /^[#;]/.test(line)) continue;
    const excerpt = /pass|secret|token/i.test(raw) ? undefined : raw;
    const place = { file, line: index + 1, column: raw.search(/\S/) + 1, excerpt };
    const [, name, type = 'hosts'] = sectionHeader.exec(line) ?? [];
    if (name !== undefined) {
      if (!sectionTypes.includes(type))
        throw inventoryError(
          `a section cannot be of the type "${type}"`,
          place,
          didYouMean(type, sectionTypes) ?? 'Write [name], [name:vars] or [name:children].',
        );
      [group, section] = [refer(name, place), type];
      if (type !== 'vars') undeclared.delete(name);
    } else if (/^\[[^\]]*\]?$/.test(line)) {
      throw inventoryError(
        'this is not a section header',
        place,
        'Write [name], [name:vars] or [name:children], with no spaces.',
      );
    } else if (section === 'hosts') readHostLine(line, place, group, parsed);
    else if (section === 'vars') readVarLine(line, place, group, parsed);
    else {
      const child = /^([^:\]\s]+)\s*(?:#.*)?$/.exec(line)?.[1];
      if (child === undefined) throw inventoryError('a :children section lists one group on each line', place);
      refer(child, place);
      group.children.set(child, place);
    }
  }
  for (const [name, place] of undeclared) {
    const declared = [...parsed.groups.keys()].filter((other) => !undeclared.has(other));
    throw inventoryError(
      `there is no group "${name}"`,
      place,
      didYouMean(name, declared) ?? `Add a [${name}] section, even an empty one.`,
    );
  }
}

function readHostLine(line: string, place: Place, group: ParsedGroup, parsed: ParsedInventory): void {
  const [entry, ...assignments] = splitIniWords(line, place);
  if (!entry) return;
  if (entry.text.includes('=')) {
    throw inventoryError(
      'this line sets a value where a host is expected',
      place,
      'Values for a whole group go in a [name:vars] section.',
    );
  }
  if (/^-|,/.test(entry.text))
    throw inventoryError(
      `"${entry.text}" is not a host name`,
      place,
      'Write one host on each line. If this file is YAML, name it *.yml.',
    );
  const hosts = expandHosts(entry.text, place).map((host) => addHost(parsed, group, host, place));
  for (const { text, offset } of assignments) assign(hosts, text, { ...place, column: place.column + offset });
}

function readVarLine(line: string, place: Place, group: ParsedGroup, parsed: ParsedInventory): void {
  assign([group], line, place);
  if (/\s[#;] /.test(line) && pythonLiteral(line.slice(line.indexOf('=') + 1)) === undefined) {
    const message =
      'as in Ansible, what looks like a comment here is part of the value: move it to a line of its own, or quote the value';
    parsed.warnings.push(inventoryWarning(message, place));
  }
}

function assign(holders: readonly ParsedHost[], assignment: string, place: Place): void {
  const equals = assignment.indexOf('=');
  if (equals < 1)
    throw inventoryError(
      'expected name=value here',
      place,
      'On a host line, put quotes around a value that holds spaces, and no spaces around the =.',
    );
  const [key, text] = [assignment.slice(0, equals).trim(), assignment.slice(equals + 1).trim()];
  const literal = pythonLiteral(text);
  const node = valueNode(literal === undefined ? text : literal, place);
  for (const holder of holders) {
    setVar(holder, key, node, place);
    // To Ansible these are text. They stay so, but can fill a boolean parameter.
    if (literal === undefined && /^(true|false|yes|no|on|off)$/i.test(text)) {
      holder.vars.set(key, { type: 'text', origin: originAt(holder.owner, place), text });
    }
  }
}
