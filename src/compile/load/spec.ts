import { builtInKinds } from '../../kinds/index.ts';
import type { Kind } from '../../kinds/fields/kind.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { specError, type Place } from '../../model/problem.ts';
import type { Problems } from '../../model/problems.ts';
import { validateDocument } from '../schema/validate.ts';
import type { Template } from './documents.ts';
import { checkNames } from './name-check.ts';
import { itemsOf, writtenText } from './nodes.ts';
import type { Sources } from './sources.ts';
import type { Loader } from './loader.ts';
import { readTemplate } from './template.ts';
import { jinjaIn } from './jinja-texts.ts';
import type { NameCheck } from './undefined-names.ts';
import { reservedKinds } from '../schema/first-release.ts';
import { joinNames } from './task-names.ts';
import { dialectNamed } from '../../render/index.ts';

export interface WrittenPlay {
  readonly node: Node;
  readonly template: Template;
  /** The names that earlier plays register. */
  readonly earlier: ReadonlyMap<string, Place>;
  /** The names that earlier plays write under `tasks`. */
  readonly earlierTasks: ReadonlySet<string>;
  /** The parameters of all plays. */
  readonly allParams: ReadonlySet<string>;
  readonly sources: Sources;
  /** Whether any file of the playbook has one of Ansible's. */
  readonly hasDialect: () => boolean;
}

export interface Spec {
  readonly plays: readonly WrittenPlay[];
  readonly names: NameCheck;
}

const SETTINGS = ['hosts', 'sudo', 'namespace', 'serial', 'max_failures'];

/** Reads and checks all that is the same for every host. It goes on after a problem wherever it can. */
export function readSpec(root: Node, extraKinds: readonly Kind[], sources: Sources, problems: Problems): Spec {
  const loader: Loader = { kinds: allKinds(extraKinds), sources, problems, templates: new Map() };
  problems.add(validateDocument(root, 'playbook', loader.kinds));
  const names: NameCheck = { sources, problems, checked: new Set(), definitions: new Map() };
  const listed = child(root, 'plays');
  const hasDialect = (): boolean => [...names.checked].some(({ dialect = 'urk' }) => dialectNamed(dialect));
  const noKinds = new Map();
  const allParams = new Set<string>();
  let earlier: ReadonlyMap<string, Place> = new Map();
  let earlierTasks: ReadonlySet<string> = new Set();
  const plays = (listed ? itemsOf(listed) : [root]).map((node): WrittenPlay => {
    const template = readTemplate(listed ? [root, node] : [root], noKinds, [], loader);
    const play = { node, template, earlier, earlierTasks, allParams, sources, hasDialect };
    checkNames(
      template,
      names,
      SETTINGS.flatMap((key) => jinjaIn(child(node, key))),
      earlier,
    );
    for (const name of template.params.keys()) allParams.add(name);
    earlier = new Map([...earlier, ...template.results]);
    const namespace = writtenText(child(node, 'namespace')) ?? '';
    const written = template.tasks.flatMap(({ name }) => [name, joinNames(namespace, name)]);
    earlierTasks = new Set([...earlierTasks, ...written]);
    return play;
  });
  return { plays, names };
}

function allKinds(extra: readonly Kind[]): ReadonlyMap<string, Kind> {
  const kinds = new Map(builtInKinds);
  for (const kind of extra) {
    if (reservedKinds.has(kind.name) || kinds.get(kind.name) !== builtInKinds.get(kind.name))
      throw specError('reserved-name', `there is a kind "${kind.name}" already`);
    kinds.set(kind.name, kind);
  }
  return kinds;
}
