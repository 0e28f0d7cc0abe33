import { stepsOf, type Home, type Playbook, type Project, type Step, type Task } from './playbook.ts';

export type Mishap =
  /** `fail` makes a command exit with 1, and `validate` refuse a file. `kill` ends the runner and the step with SIGKILL. */
  | { what: 'fail' | 'kill' | 'guard hangs' | 'guard is missing'; step: string }
  /** SIGKILL before (even) or after (odd) the runner's Nth `mv` or `rm`. */
  | { what: 'kill between'; at: number }
  /** A file drifts while the playbook waits. */
  | { what: 'meddle'; file: string };

export interface Apply {
  do: 'apply';
  only?: string;
  planFirst?: boolean;
  mishap?: Mishap;
  firstRelease?: boolean;
}

export type Edit =
  | { do: 'add task'; task: string; handler?: boolean }
  | { do: 'set task'; task: string; set: Partial<Task> }
  | { do: 'rename task'; task: string; movedFrom?: boolean }
  | { do: 'drop task'; task: string }
  | { do: 'add step'; task: string; at: number; step: Omit<Step, 'version'> }
  | { do: 'set step'; step: string; set: Partial<Step> }
  | { do: 'move step'; step: string; task: string; at: number }
  | { do: 'edit step' | 'drop step'; step: string }
  | { do: 'flip'; what: 'flag' | 'answer' | 'waits' }
  | { do: 'set items'; items: string[] }
  | { do: 'set home'; set: Partial<Home> }
  /** Back to the last playbook and values that were applied and differ from the present ones. */
  | { do: 'revert' };

/** A move that names something that is not there does nothing, so any part of a history is a history too. */
export type Move = (Edit | Apply | { do: 'drift'; step: string }) & { in: 'shop' | 'blog' };

export function newProjects(): Record<Move['in'], Project> {
  const project = (name: string): Project => ({
    name,
    home: { folder: name, file: 'site.yml' },
    playbook: { tasks: [], versions: {}, flag: true, answer: true, items: ['a', 'b'], waits: false },
    applied: [],
  });
  return { shop: project('shop'), blog: project('blog') };
}

/** Changes the project as the move does. What it does to the host is the caller's business. */
export function edit(project: Project, move: Move): void {
  const { playbook } = project;
  if (move.do === 'apply') project.applied.push(structuredClone(playbook));
  if (move.do === 'flip') playbook[move.what] = !playbook[move.what];
  if (move.do === 'set items') playbook.items = move.items;
  if (move.do === 'set home') Object.assign(project.home, move.set);
  if (move.do === 'add task')
    playbook.tasks.push({ key: move.task, name: move.task, steps: [], handler: move.handler });
  if (move.do === 'revert') {
    const earlier = project.applied.findLast((applied) => JSON.stringify(applied) !== JSON.stringify(playbook));
    project.playbook = structuredClone(earlier ?? playbook);
  }
  editTask(playbook, move);
  editStep(playbook, move);
}

function editTask(playbook: Playbook, move: Move): void {
  const task = playbook.tasks.find(({ key }) => 'task' in move && key === move.task);
  if (!task) return;
  if (move.do === 'set task') Object.assign(task, move.set);
  if (move.do === 'drop task') playbook.tasks = playbook.tasks.filter((other) => other !== task);
  if (move.do === 'add step') task.steps.splice(move.at, 0, { ...move.step, version: 0 });
  if (move.do === 'rename task') {
    task.movedFrom = move.movedFrom ? task.name : undefined;
    task.name = task.name === task.key ? `${task.key}r` : task.key;
  }
}

function editStep(playbook: Playbook, move: Move): void {
  const step = stepsOf(playbook).find(({ key }) => 'step' in move && key === move.step);
  if (!step) return;
  if (move.do === 'set step') Object.assign(step, move.set);
  if (move.do === 'edit step' && step.file) playbook.versions[step.file] = (playbook.versions[step.file] ?? 0) + 1;
  if (move.do === 'edit step' && !step.file) step.version++;
  const target = playbook.tasks.find(({ key }) => move.do === 'move step' && key === move.task);
  if (move.do !== 'drop step' && !target) return;
  for (const task of playbook.tasks) task.steps = task.steps.filter((other) => other !== step);
  if (move.do === 'move step') target!.steps.splice(move.at, 0, step);
}
