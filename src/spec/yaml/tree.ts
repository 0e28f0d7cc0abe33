import {
  EVENT_ID,
  getScalarValue,
  SCALAR_STYLE,
  type Event,
  type MappingEvent,
  type ScalarEvent,
  type SequenceEvent,
} from 'js-yaml';
import { checkLimit } from '../limits.ts';
import type { MapNode, Node } from '../node.ts';
import { SpecError, specError, type Place, type Problem } from '../../model/problem.ts';
import { scalarText } from '../value.ts';
import { scalarNode } from './scalar.ts';
import type { Source } from './source.ts';
import { quotingAdvice, unquotedJinjaError } from './syntax-error.ts';
import { emptyValueTraps, scalarTraps } from './traps.ts';

type NodeEvent = ScalarEvent | SequenceEvent | MappingEvent;
type Entries = Map<string, { readonly keyPlace: Place; readonly node: Node }>;

/** What a node amounts to with its aliases written out. Aliases share nodes, but later stages walk every copy. */
interface Size {
  values: number;
  characters: number;
  depth: number;
}

interface Reader {
  readonly source: Source;
  readonly events: Iterator<Event, undefined>;
  /** Undefined while the anchored node is still open. */
  readonly anchors: Map<string, { readonly node: Node; readonly size: Size } | undefined>;
  readonly total: Size;
  readonly warnings: Problem[];
  readonly errors: Problem[];
}

interface Position {
  readonly role: 'key' | 'value' | 'item';
  readonly near: Place;
  readonly depth: number;
  /** Inside a list or map tagged `!unsafe`. */
  readonly unsafe: boolean;
}

const SCALAR_TAGS = ['!vault', '!unsafe', '!!str', '!!int', '!!float', '!!bool', '!!null'];
const COLLECTION_TAGS = ['!unsafe', '!!map', '!!seq'];

export function buildTree(source: Source, events: readonly Event[]): { root: Node | undefined; warnings: Problem[] } {
  const total = { values: 0, characters: 0, depth: 0 };
  const reader: Reader = { source, events: events.values(), anchors: new Map(), total, warnings: [], errors: [] };
  const top: Position = { role: 'value', near: source.placeOf(0), depth: 0, unsafe: false };
  const documents: Node[] = [];
  try {
    while (reader.events.next().value) {
      for (const event of members(reader)) documents.push(readNode(reader, event, top));
    }
  } catch (error) {
    throw error instanceof SpecError ? new SpecError([...reader.errors, ...error.problems]) : error;
  }
  if (reader.errors.length > 0) throw new SpecError(reader.errors);
  const [root, second] = documents.filter((node) => node.type !== 'scalar' || node.value !== null);
  if (second) {
    const advice = 'Remove the "---" above, or move the rest to a file of its own.';
    throw specError('syntax', 'a second YAML document starts here, and a file may hold only one', second.place, advice);
  }
  return { root, warnings: reader.warnings };
}

/** The first event of each node in the open document, list or map. */
function* members({ events }: Reader): Generator<Event, undefined> {
  for (let event = events.next().value; event && event.type !== EVENT_ID.POP; event = events.next().value) yield event;
}

function readNode(reader: Reader, event: Event | undefined, position: Position): Node {
  if (!event || event.type === EVENT_ID.DOCUMENT || event.type === EVENT_ID.POP)
    throw new Error('expected a YAML node');
  const { source, total, anchors } = reader;
  const anchor = event.anchorStart === -1 ? undefined : source.text.slice(event.anchorStart, event.anchorEnd);
  if (event.type === EVENT_ID.ALIAS)
    return readAlias(reader, anchor ?? '', source.placeOf(event.anchorStart - 1), position);
  if (anchor === undefined) return readContent(reader, event, position);
  const before = { ...total };
  anchors.set(anchor, undefined);
  total.depth = position.depth;
  const node = readContent(reader, event, position);
  const [values, characters] = [total.values - before.values, total.characters - before.characters];
  anchors.set(anchor, { node, size: { values, characters, depth: total.depth - position.depth } });
  total.depth = Math.max(total.depth, before.depth);
  return node;
}

function readAlias(reader: Reader, name: string, place: Place, position: Position): Node {
  const target = reader.anchors.get(name);
  if (!target) {
    if (reader.anchors.has(name)) throw specError('syntax', 'this alias is inside the value that it stands for', place);
    const message = 'YAML takes "*" for an alias, but no anchor above has this name';
    throw specError('syntax', message, place, quotingAdvice(place, reader.source));
  }
  count(reader, { ...target.size, depth: position.depth + target.size.depth }, place);
  return target.node;
}

function count({ total }: Reader, size: Size, place: Place): void {
  total.values += size.values;
  total.characters += size.characters;
  total.depth = Math.max(total.depth, size.depth);
  checkLimit('values', total.values, 'values in one file, with its aliases written out', place);
  checkLimit('expandedCharacters', total.characters, 'characters in one file, with its aliases written out', place);
  checkLimit('nesting', size.depth, 'levels of nesting', place);
}

function readContent(reader: Reader, event: NodeEvent, position: Position): Node {
  const { source } = reader;
  const tag = readTag(reader, event);
  if (event.type === EVENT_ID.SCALAR) {
    const node = scalarNode(event, tag, source, position.near);
    count(reader, { values: 1, characters: event.valueEnd - event.valueStart, depth: position.depth }, node.place);
    reader.warnings.push(...scalarTraps(event, position.role, source));
    return position.unsafe && !node.tag ? { ...node, tag: '!unsafe' } : node;
  }
  const place = source.placeOf(event.start);
  const inner = { near: place, depth: position.depth + 1, unsafe: position.unsafe || tag === '!unsafe' };
  count(reader, { values: 1, characters: 0, depth: inner.depth }, place);
  if (event.type === EVENT_ID.MAPPING) {
    if (source.text.startsWith('{{', event.start)) throw unquotedJinjaError(place, source);
    return readMap(reader, { ...inner, role: 'key' });
  }
  const items = Array.from(members(reader), (item) => readNode(reader, item, { ...inner, role: 'item' }));
  return { type: 'list', items, place };
}

function readTag({ source, errors }: Reader, event: NodeEvent): string | undefined {
  if (event.tagStart === -1) return undefined;
  const tag = source.text.slice(event.tagStart, event.tagEnd);
  if ((event.type === EVENT_ID.SCALAR ? SCALAR_TAGS : COLLECTION_TAGS).includes(tag)) return tag;
  const place = source.placeOf(event.tagStart);
  const message =
    tag === '!'
      ? 'YAML drops a "!" that starts unquoted text'
      : 'YAML takes "!" for a tag, and urk knows only !vault and !unsafe';
  errors.push({ rule: 'yaml-tag', severity: 'error', message, place, suggestion: quotingAdvice(place, source) });
  return undefined;
}

/** Keys keep their order. Written keys win over merged ones, and an earlier `<<` source over a later one. */
function readMap(reader: Reader, position: Position): MapNode {
  const entries: Entries = new Map();
  const written = new Map<string, Place>();
  for (const event of members(reader)) {
    const keyNode = readNode(reader, event, position);
    const keyPlace = keyNode.place;
    if (keyNode.type !== 'scalar') {
      throw specError(
        'syntax',
        'a key must be text, not a list or a map',
        keyPlace,
        quotingAdvice(keyPlace, reader.source),
      );
    }
    const scalar = event.type === EVENT_ID.SCALAR ? event : undefined;
    const key = scalar ? getScalarValue(reader.source.text, scalar) : (scalarText(keyNode.value) ?? '');
    const node = readNode(reader, reader.events.next().value, { ...position, role: 'value', near: keyPlace });
    if (scalar && node.place === keyPlace) reader.warnings.push(...emptyValueTraps(scalar.valueEnd, reader.source));
    const first = written.get(key);
    if (key === '<<' && scalar?.style === SCALAR_STYLE.PLAIN) merge(entries, node, keyPlace);
    else if (first) reader.errors.push(duplicateKey(reader.source.secret ? 'this key' : `"${key}"`, keyPlace, first));
    else {
      written.set(key, keyPlace);
      entries.set(key, { keyPlace, node });
    }
  }
  return { type: 'map', entries, place: position.near };
}

function merge(entries: Entries, node: Node, place: Place): void {
  for (const map of node.type === 'list' ? node.items : [node]) {
    if (map.type !== 'map') throw specError('syntax', '"<<" takes a map or a list of maps', place);
    for (const [key, entry] of map.entries) if (!entries.has(key)) entries.set(key, entry);
  }
}

function duplicateKey(name: string, place: Place, first: Place): Problem {
  const related = [{ message: 'first written here', place: first }];
  return { rule: 'duplicate-key', severity: 'error', message: `${name} is written twice in one map`, place, related };
}
