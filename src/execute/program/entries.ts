import type { Command, Step, Task } from '../../model/task.ts';

export type Hook = 'pre' | 'post' | 'on_failure';

/** `recall` only reads the results that selected tasks need; `idle` only hears of changes. */
export type Role = 'run' | 'recall' | 'idle';

/** A task with the number by which the runner knows it. */
export interface TaskEntry {
  readonly number: number;
  readonly task: Task;
  readonly role: Role;
  finished?: boolean;
  readonly steps: Entry[];
  readonly hooks: Readonly<Record<Hook, Entry[]>>;
}

export interface Entry<S extends Step = Step> {
  readonly id: number;
  readonly step: S;
  readonly owner: TaskEntry;
  readonly hook?: Hook;
  /** It has a marker and can break its task. */
  readonly cached: boolean;
  /** Its turn has come and gone. */
  over?: boolean;
  /** What a deferred step turned into. */
  resolved?: readonly Entry<Command>[];
}

export const isCommand = (entry: Entry): entry is Entry<Command> => entry.step.type === 'command';

/** Numbers the tasks and steps of one play. The runner outlives a play, so `next` must too. */
export class Entries {
  readonly tasks: readonly TaskEntry[];
  private readonly steps = new Map<number, Entry>();
  private readonly owners = new Map<number, TaskEntry>();

  constructor(
    tasks: readonly Task[],
    roleOf: (task: Task) => Role,
    private readonly next: () => number,
    readonly cached: boolean,
  ) {
    this.tasks = tasks.map((task) => {
      const hooks: Record<Hook, Entry[]> = { pre: [], post: [], on_failure: [] };
      const owner: TaskEntry = { number: next(), task, role: roleOf(task), steps: [], hooks };
      for (const step of task.steps) owner.steps.push(this.add(step, owner));
      hooks.pre = task.pre.map((step) => this.add(step, owner, 'pre'));
      hooks.post = task.post.map((step) => this.add(step, owner, 'post'));
      hooks.on_failure = task.onFailure.map((step) => this.add(step, owner, 'on_failure'));
      this.owners.set(owner.number, owner);
      return owner;
    });
  }

  add<S extends Step>(step: S, owner: TaskEntry, hook?: Hook): Entry<S> {
    const cached = this.cached && !hook && step.nature !== 'query' && step.rerun !== 'always';
    const entry = { id: this.next(), step, owner, hook, cached };
    this.steps.set(entry.id, entry);
    return entry;
  }

  task(number: number): TaskEntry | undefined {
    return this.owners.get(number);
  }

  step(id: number): Entry | undefined {
    return this.steps.get(id);
  }
}

/** The task's steps that have markers and whose hashes are known by now. */
export function cachedCommands(owner: TaskEntry): Entry<Command>[] {
  return owner.steps
    .flatMap((entry) => (isCommand(entry) ? [entry] : (entry.resolved ?? [])))
    .filter((entry) => entry.cached);
}

/** Unselected tasks lend their results: those that a selected task needs, or all if a later play might. */
export function rolesOf(
  tasks: readonly Task[],
  selected: (task: Task) => boolean,
  followed: boolean,
): (task: Task) => Role {
  const needed = new Set<string>();
  for (const task of tasks.toReversed()) {
    if (!selected(task) && !needed.has(task.name)) continue;
    for (const edge of task.edges) if (edge.type === 'result') needed.add(edge.after);
  }
  return (task) => {
    if (selected(task)) return 'run';
    return needed.has(task.name) || followed ? 'recall' : 'idle';
  };
}
