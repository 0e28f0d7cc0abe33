import { resolve } from 'node:path';
import { checkLimit } from '../../spec/limits.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import { validateDocument } from '../schema/validate.ts';
import { checkWrittenName } from './task-names.ts';
import { phases, type Entries, type Template, type WrittenTask } from './documents.ts';
import { entriesOf, itemsOf, nodesOf, writtenText } from './nodes.ts';
import { readOwnKinds } from './own-kinds.ts';
import { readParams } from './params.ts';
import type { Loader, OwnKinds } from './loader.ts';
import { readStep } from './step.ts';
import { checkUse, usedFile } from './use.ts';
import { builtInKinds } from '../../kinds/index.ts';
import { isStockFile } from './stock.ts';

const NO_KINDS: OwnKinds = new Map();

/** `layers` are a file's root, or a playbook's root and one of its plays. `users` led here through `use`. */
export function readTemplate(
  layers: readonly [Node, ...Node[]],
  inherited: OwnKinds,
  users: readonly string[],
  outer: Loader,
): Template {
  const { file } = layers[0].place;
  const dialect =
    layers.map((layer) => writtenText(child(layer, 'dialect'))).findLast(Boolean) ??
    (isStockFile(file) ? 'urk' : outer.dialect);
  const loader = { ...outer, dialect };
  const merged = (key: string): Entries => new Map(layers.flatMap((layer) => [...entriesOf(child(layer, key))]));
  const defined = readOwnKinds(merged('kinds'), loader);
  const ownKinds = defined.size === 0 ? inherited : new Map([...inherited, ...defined]);
  const tasks = [...merged('tasks')].map(([name, { keyPlace, node }]) =>
    readTask(name, keyPlace, node, ownKinds, [...users, file], loader),
  );
  const registers = tasks.flatMap((task) => task.steps.flatMap((step) => step.register ?? []));
  return {
    file,
    dialect,
    params: readParams(merged('params'), loader.problems),
    vars: merged('vars'),
    requires: itemsOf(child(layers.at(-1), 'requires')).map(nodesOf),
    env: child(layers.at(-1), 'env'),
    outputs: merged('outputs'),
    ownKinds: [...defined.values()],
    tasks,
    results: new Map(registers.map(({ name, place }) => [name, place])),
  };
}

function readTask(
  name: string,
  place: Place,
  node: Node,
  ownKinds: OwnKinds,
  users: readonly string[],
  loader: Loader,
): WrittenTask {
  const { problems } = loader;
  problems.attempt(() => checkWrittenName(name, 'task name', place));
  const options = node.type === 'list' ? new Map([['steps', node]]) : nodesOf(node);
  const steps = phases
    .flatMap((phase) => itemsOf(options.get(phase)).map((step) => ({ phase, step })))
    .flatMap(({ phase, step }, position) => readStep(step, phase, position, ownKinds, loader) ?? []);
  const target = options.get('use');
  const use = target && problems.attempt(() => readUsed(target, ownKinds, users, loader));
  const task = { name, place, options, steps, use };
  if (use) checkUse(task, use, problems);
  return task;
}

function readUsed(target: Node, offered: OwnKinds, users: readonly string[], outer: Loader): Template {
  const file = usedFile(target);
  // A stock template means the built-in kinds, whatever its user has named alike.
  const [ownKinds, loader] = isStockFile(file) ? [NO_KINDS, { ...outer, kinds: builtInKinds }] : [offered, outer];
  const start = users.findIndex((user) => resolve(user) === resolve(file));
  if (start !== -1) {
    throw specError('use-cycle', `a template uses itself: ${[...users.slice(start), file].join(' -> ')}`, target.place);
  }
  checkLimit('useDepth', users.length, 'templates that use one another', target.place);
  const read = loader.templates.get(ownKinds) ?? new Map<string, Template>();
  loader.templates.set(ownKinds, read);
  const key = `${loader.dialect} ${resolve(file)}`;
  const known = read.get(key);
  if (known) return known;
  const root = loader.sources.document(file, loader.problems, target.place);
  loader.problems.add(validateDocument(root, 'template', loader.kinds, [...ownKinds.keys()]));
  const template = readTemplate([root], ownKinds, users, loader);
  read.set(key, template);
  return template;
}
