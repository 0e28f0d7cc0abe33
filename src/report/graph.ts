import type { Task } from '../model/task.ts';
import { jsonLine } from './json.ts';
import { safeLine } from './safe-text.ts';
import type { Paint } from './style.ts';
import { linesText } from './details.ts';

type Plays = readonly { readonly name?: string; readonly tasks: readonly Task[] }[];

export function graphText(plays: Plays, paint: Paint): string {
  const blocks = plays.map(({ name, tasks }, index) => {
    const { length: width } = String(tasks.length);
    const lines = tasks.flatMap((task, position) => [
      `${String(position + 1).padStart(width)}. ${paint('bold', safeLine(task.name))}${task.handler ? ' (handler)' : ''}`,
      ...notesOf(task).map((note) => `${' '.repeat(width + 4)}${safeLine(note)}`),
      ...task.edges.map(
        ({ after, type, reason }) =>
          `${' '.repeat(width + 4)}after ${safeLine(after)}: ${safeLine(reason)} ${paint('dim', `(${type})`)}`,
      ),
    ]);
    return linesText(plays.length > 1 ? [`${playTitle(name, index)}:`, ...lines] : lines);
  });
  return blocks.join('\n');
}

function notesOf(task: Task): string[] {
  const { movedFrom = [] } = task;
  return [
    ...(movedFrom.length > 0 ? [`moved from ${movedFrom.join(' or ')}`] : []),
    ...(flushes(task) ? ['runs the handlers that are due'] : []),
  ];
}

function flushes({ steps }: Task): boolean {
  return steps.some((step) => (step.type === 'command' ? step.flush : step.kind === 'flush'));
}

export function graphJson(plays: Plays): string {
  const lines = plays.flatMap(({ tasks }, index) =>
    tasks.map((task) =>
      jsonLine({
        play: index + 1,
        task: task.name,
        file: task.place.file,
        line: task.place.line,
        tags: task.tags,
        ...(task.handler && { handler: true }),
        ...(flushes(task) && { flush: true }),
        ...(task.movedFrom?.length && { moved_from: task.movedFrom }),
        edges: task.edges.map(({ after, type, reason }) => ({ after, type, reason })),
      }),
    ),
  );
  return lines.join('');
}

export function graphMermaid(plays: Plays): string {
  const quoted = (text: string): string =>
    `"${safeLine(text).replace(/["#&<>`|\\]|%(?=%)/g, (character) => `#${character.charCodeAt(0)};`)}"`;
  const lines = drawing(plays, {
    node: (id, name) => `${id}[${quoted(name)}]`,
    edge: (from, to, reason, inferred) => `${from} ${inferred ? '-.->' : '-->'}|${quoted(reason)}| ${to}`,
    group: (id, title) => [`subgraph ${id}[${quoted(title)}]`, 'end'],
  });
  return `flowchart TD\n${linesText(lines, '  ')}`;
}

export function graphDot(plays: Plays): string {
  const quoted = (text: string): string => `"${safeLine(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
  const lines = drawing(plays, {
    node: (id, name) => `${id} [label=${quoted(name)}];`,
    edge: (from, to, reason, inferred) =>
      `${from} -> ${to} [label=${quoted(reason)}${inferred ? ', style=dashed' : ''}];`,
    group: (id, title) => [`subgraph cluster_${id} { label=${quoted(title)};`, '}'],
  });
  return `digraph tasks {\n${linesText(['node [shape=box];', ...lines], '  ')}}\n`;
}

interface Notation {
  node(id: string, name: string): string;
  edge(from: string, to: string, reason: string, inferred: boolean): string;
  group(id: string, title: string): [string, string];
}

/** Ids are numbers, so that names appear only inside quotes. */
function drawing(plays: Plays, notation: Notation): string[] {
  return plays.flatMap(({ name, tasks }, index) => {
    const ids = new Map(tasks.map((task, position) => [task.name, `t${index + 1}_${position + 1}`]));
    const nodes = tasks.map((task) =>
      notation.node(ids.get(task.name) ?? '', task.handler ? `${task.name} (handler)` : task.name),
    );
    const edges = tasks.flatMap((task) =>
      task.edges.flatMap(({ after, reason, type }) => {
        const [from, to] = [ids.get(after), ids.get(task.name)];
        return from && to ? [notation.edge(from, to, reason, type === 'inferred')] : [];
      }),
    );
    if (plays.length === 1) return [...nodes, ...edges];
    const [open, close] = notation.group(`play${index + 1}`, playTitle(name, index));
    return [open, ...[...nodes, ...edges].map((line) => `  ${line}`), close];
  });
}

function playTitle(name: string | undefined, index: number): string {
  return `play ${index + 1}${name === undefined ? '' : ` (${safeLine(name)})`}`;
}
