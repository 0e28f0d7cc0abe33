import type { Kind } from '../../kinds/fields/kind.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import type { Problem } from '../../model/problem.ts';
import { checkNode, keyPlace, schemaProblem } from './check-node.ts';
import { fileHints, stepHints, type Hints } from './ansible-hints.ts';
import { playbookKeys, stepListKeys, stepOptionNames, taskKeys } from './keys.ts';
import { levelSchemas } from './levels.ts';
import { validateAnyStep, type KnownKinds } from './step.ts';

export { unknownKind, validateStep } from './step.ts';
import { reservedOptions } from './first-release.ts';

type Level = keyof typeof levelSchemas;

/**
 * Checks the structure of a file, down to the fields of every step of a known kind. A step with exactly one unknown key
 * may be of the spec's own kinds, and is left to the compiler; parameters are left to `checkParamSchema`.
 */
export function validateDocument(
  root: Node,
  role: 'playbook' | 'template',
  kinds: ReadonlyMap<string, Kind>,
  inheritedKinds: readonly string[] = [],
): Problem[] {
  return inOrder(documentProblems(root, role, { kinds, ownNames: inheritedKinds }));
}

function documentProblems(root: Node, role: 'playbook' | 'template', kinds: KnownKinds): Problem[] {
  if (root.type !== 'map') {
    const suggestion =
      root.type === 'list' ? 'Write one play without the dash, or put the list under "plays".' : undefined;
    return [
      schemaProblem(
        `a ${role} must be a map with "tasks", not ${root.type === 'list' ? 'a list' : 'text'}`,
        root.place,
        suggestion,
      ),
    ];
  }
  if (role === 'playbook' && root.entries.has('plays')) {
    const advise = (key: string): string | undefined =>
      playbookKeys.includes(key) ? 'With "plays", this goes in each play.' : fileHints.get(key);
    const plays = child(root, 'plays');
    return [
      ...checkLevel(root, 'plays', 'a playbook', advise),
      ...(plays?.type === 'list' ? plays.items : []).flatMap((play) => [
        ...checkLevel(play, 'play', 'a play', from(fileHints)),
        ...bodyProblems(play, kinds),
      ]),
    ];
  }
  const advise = (key: string): string | undefined =>
    playbookKeys.includes(key) || key === 'plays'
      ? 'Only a playbook takes this, and a playbook cannot be used as a template.'
      : fileHints.get(key);
  const problems = checkLevel(root, role, `a ${role}`, advise);
  if (
    !root.entries.has('tasks') &&
    !root.entries.has('kinds') &&
    !problems.some(({ suggestion }) => suggestion?.includes('"tasks"'))
  ) {
    problems.push(schemaProblem(`a ${role} needs "tasks"`, root.place));
  }
  return [...problems, ...bodyProblems(root, kinds)];
}

function checkLevel(node: Node, level: Level, label: string, advise?: (key: string) => string | undefined): Problem[] {
  const tasks = child(node, 'tasks');
  return checkNode(node, levelSchemas[level], { label, schemaName: level, advise }).map((problem) =>
    tasks?.type === 'list' && problem.place === tasks.place
      ? { ...problem, suggestion: 'Give the list a task name: "tasks: { setup: [...] }".' }
      : problem,
  );
}

function bodyProblems(body: Node, { kinds, ownNames }: KnownKinds): Problem[] {
  const ownKinds = child(body, 'kinds');
  const known = { kinds, ownNames: [...ownNames, ...entriesOf(ownKinds).map(([name]) => name)] };
  return [
    ...entriesOf(ownKinds).flatMap(([name, node]) => ownKindProblems(name, node, ownKinds ?? body)),
    ...entriesOf(child(body, 'tasks')).flatMap(([name, node]) => taskProblems(name, node, known)),
  ];
}

function ownKindProblems(name: string, node: Node, parent: Node): Problem[] {
  const label = `the kind "${name}"`;
  const problems = checkLevel(node, 'ownKind', label);
  if (reservedOptions.has(name))
    problems.push(
      schemaProblem(`"${name}" is an option of every step, so it cannot name a kind`, keyPlace(parent, name)),
    );
  if (node.type !== 'map' || problems.length > 0) return problems;
  if (node.entries.has('use') && node.entries.size > 1)
    return [schemaProblem(`${label} takes nothing beside "use"`, keyPlace(node, 'use'))];
  return node.entries.has('use') || node.entries.has('apply')
    ? []
    : [schemaProblem(`${label} needs "apply" or "use"`, node.place)];
}

function taskProblems(name: string, task: Node, known: KnownKinds): Problem[] {
  const label = `the task "${name}"`;
  const stepsOf = (node: Node | undefined): Problem[] =>
    node?.type === 'list' ? node.items.flatMap((step) => validateAnyStep(step, known)) : [];
  if (task.type === 'list') return stepsOf(task);
  if (task.type === 'scalar') {
    const suggestion = task.value === null ? undefined : 'Put the command on a line of its own, after "- ".';
    return [schemaProblem(`${label} must be a list of steps, or a map with "steps" or "use"`, task.place, suggestion)];
  }
  const advise = (key: string): string | undefined => {
    if (known.kinds.has(key) || known.ownNames.includes(key))
      return `Steps are a list: write "- ${key}:", or put it under "steps".`;
    return stepOptionNames.includes(key) && !taskKeys.includes(key) ? 'This goes on a step.' : stepHints.get(key);
  };
  const problems = checkLevel(task, 'task', label, advise);
  const has = (key: string): boolean => task.entries.has(key);
  if (has('steps') && has('use')) {
    problems.push(
      schemaProblem(`${label} takes "steps" or "use", not both`, keyPlace(task, 'use'), 'Make them two tasks.'),
    );
  } else if (has('steps') && has('with')) {
    problems.push(schemaProblem('"with" goes only with "use"', keyPlace(task, 'with')));
  } else if (!has('steps') && !has('use') && problems.length === 0) {
    problems.push(schemaProblem(`${label} needs "steps" or "use"`, task.place));
  }
  if (has('each_as') && !has('for_each'))
    problems.push(schemaProblem('"each_as" goes only with "for_each"', keyPlace(task, 'each_as')));
  return [...problems, ...stepListKeys.flatMap((key) => stepsOf(child(task, key)))];
}

function entriesOf(node: Node | undefined): [string, Node][] {
  return node?.type === 'map' ? [...node.entries].map(([key, entry]) => [key, entry.node]) : [];
}

function from(hints: Hints): (key: string) => string | undefined {
  return (key) => hints.get(key);
}

/** An aliased node is met once for each alias, but its faults are told once. */
function inOrder(problems: readonly Problem[]): Problem[] {
  const unique = new Map(
    problems.map((problem) => [`${problem.place?.line}:${problem.place?.column}:${problem.message}`, problem]),
  );
  return [...unique.values()].toSorted((left, right) => (left.place?.line ?? 0) - (right.place?.line ?? 0));
}
