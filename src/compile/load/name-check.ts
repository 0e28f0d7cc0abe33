import { child } from '../../spec/node-value.ts';
import type { Place } from '../../model/problem.ts';
import { stepOptionNames } from '../schema/keys.ts';
import { hostFields, loopVariable } from './built-in-names.ts';
import type { Entries, Nodes, OwnKind, Template, WrittenStep, WrittenTask } from './documents.ts';
import { entriesOf, isConstant, writtenText } from './nodes.ts';
import { besides } from './sources.ts';
import { fieldJinja, optionJinja, jinjaIn, type JinjaText } from './jinja-texts.ts';
import {
  checkText,
  factShape,
  markUsed,
  resultShape,
  type NameDefinition,
  type NameCheck,
  type Names,
  type Shape,
  type NameRole,
} from './undefined-names.ts';
import { reservedValues } from '../schema/first-release.ts';
import { dirname } from 'node:path';
import { dialectNamed } from '../../render/index.ts';

const TASK_TEXTS = ['when', 'with', 'after', 'before', 'watch', 'moved_from', 'tags', 'as', 'env'];
const STEP_TEXTS = stepOptionNames.filter((name) => !['for_each', 'each_as', 'register'].includes(name));
const GLOBALS: Names = new Map<string, NameDefinition>([
  ['facts', { shape: factShape }],
  ['host', { shape: new Map(hostFields.map((field) => [field, undefined])) }],
  ['groups', {}],
  ['omit', {}],
]);

/**
 * Finds undefined names and syntax errors without rendering anything, so also in branches that no host takes.
 * `extra` are further texts that see the template's names. `earlier` are the results of earlier plays.
 */
export function checkNames(
  template: Template,
  outer: NameCheck,
  extra: readonly JinjaText[] = [],
  earlier: Template['results'] = new Map(),
): void {
  const check = { ...outer, dialect: template.dialect, folders: [dirname(template.file), ...(outer.folders ?? [])] };
  if (check.checked.has(template)) return;
  check.checked.add(template);
  const names = new Map(GLOBALS).set('outputs', { shape: outputsShape(template) });
  for (const [name, place] of earlier) names.set(name, { place, shape: resultShape });
  const local = new Map<string, NameDefinition>();
  for (const [what, places] of [
    ['parameter', keyPlaces(template.params)],
    ['variable', keyPlaces(template.vars)],
    ['result', template.results],
  ] as const) {
    for (const [name, place] of places) {
      const other = local.get(name)?.what;
      if (other)
        check.problems.error(
          'duplicate-name',
          `"${name}" is a ${other} already`,
          place,
          `Give the ${what} another name.`,
        );
      local.set(name, define(name, what, place, check));
    }
  }
  const all = new Map([...names, ...local]);
  // Under a dialect, the inventory and other templates may read them too.
  if (dialectNamed(template.dialect ?? 'urk')) for (const definition of local.values()) markUsed(definition, check);
  const values = [...template.vars.values(), ...template.outputs.values()].flatMap(({ node }) => jinjaIn(node));
  checkAll([...extra, ...defaultTexts(template.params), ...values, ...jinjaIn(template.env)], all, check);
  for (const required of template.requires) {
    checkAll([...jinjaIn(required.get('that'), 'condition'), ...jinjaIn(required.get('message'))], all, check);
  }
  for (const kind of template.ownKinds) checkOwnKind(kind, kind.imported ? GLOBALS : all, check);
  for (const task of template.tasks) checkTask(task, all, check);
}

function checkTask(task: WrittenTask, outer: Names, check: NameCheck): void {
  checkAll(optionJinja(task.options, ['for_each']), outer, check);
  const names = withLoop(task.options, outer, check);
  checkAll(optionJinja(task.options, TASK_TEXTS), names, check);
  for (const step of task.steps) checkStep(step, names, check);
  if (task.use) checkNames(task.use, check);
}

function checkStep({ options, fields, kind }: WrittenStep, outer: Names, check: NameCheck): void {
  const withVars = withEntries(entriesOf(options.get('vars')), 'variable', outer, check);
  checkAll(optionJinja(options, ['for_each']), withVars, check);
  const names = withLoop(options, withVars, check);
  checkAll([...optionJinja(options, STEP_TEXTS), ...fieldJinja(fields, kind)], names, check);
  for (const [name, node] of fields) {
    const path = kind.fields[name]?.syntax === 'template-file' ? writtenText(node) : undefined;
    if (path === undefined) continue;
    if (isConstant(node)) {
      const file = check.problems.attempt(() => check.sources.text(besides(node.place.file, path), node.place));
      if (file)
        checkText(
          {
            node: file,
            syntax: 'text',
            include: check.sources.includer(file, node.place, dialectNamed(check.dialect ?? 'urk') && check.folders),
          },
          names,
          check,
        );
    } else {
      // Which file it will be is open, so any name may be in use.
      for (const definition of names.values()) markUsed(definition, check);
    }
  }
}

function checkOwnKind(kind: OwnKind, outer: Names, check: NameCheck): void {
  const body = new Map([...kind.body].filter(([name]) => name !== 'params'));
  const names = withEntries(kind.params, 'parameter', outer, check);
  checkAll([...defaultTexts(kind.params), ...fieldJinja(body, kind.inside)], names, check);
}

function checkAll(texts: readonly JinjaText[], names: Names, check: NameCheck): void {
  for (const text of texts) checkText(text, names, check);
}

function define(name: string, what: NameRole, place: Place, check: NameCheck): NameDefinition {
  refuseReserved(name, place, check);
  if (!check.definitions.has(place)) check.definitions.set(place, { name, what, used: false });
  return { what, place, shape: what === 'result' ? resultShape : undefined };
}

function refuseReserved(name: string, place: Place, check: NameCheck): void {
  if (!reservedValues.has(name)) return;
  check.problems.error('reserved-name', `"${name}" is a name that urk itself defines`, place, 'Choose another name.');
}

function withEntries(entries: Entries, what: NameRole, outer: Names, check: NameCheck): Names {
  if (entries.size === 0) return outer;
  return new Map([
    ...outer,
    ...[...entries].map(([name, { keyPlace }]) => [name, define(name, what, keyPlace, check)] as const),
  ]);
}

function withLoop(options: Nodes, outer: Names, check: NameCheck): Names {
  const loop = options.get('each_as') ?? options.get('for_each');
  if (loop) refuseReserved(loopVariable(options), loop.place, check);
  return loop ? new Map(outer).set(loopVariable(options), {}) : outer;
}

function defaultTexts(params: Entries): JinjaText[] {
  return [...params.values()].flatMap(({ node }) => jinjaIn(child(node, 'default')));
}

function keyPlaces(entries: Entries): ReadonlyMap<string, Place> {
  return new Map([...entries].map(([name, { keyPlace }]) => [name, keyPlace]));
}

function outputsShape({ tasks }: Template): Shape {
  const namesOf = ({ use, options }: WrittenTask): Shape | undefined =>
    use && !options.has('for_each') ? new Map([...use.outputs.keys()].map((name) => [name, undefined])) : undefined;
  return new Map(tasks.filter((task) => task.options.has('use')).map((task) => [task.name, namesOf(task)]));
}
