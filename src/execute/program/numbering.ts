import type { Claim, Command, Step, Task } from '../../model/task.ts';

export const HOOKS = ['pre', 'post', 'on_failure'] as const;
export type Hook = (typeof HOOKS)[number];

/** `recall` only reads the results that selected tasks need; `idle` only hears of changes. */
export type Role = 'run' | 'recall' | 'idle';

/** A task with the number by which the runner knows it. */
export interface NumberedTask {
  readonly number: number;
  readonly task: Task;
  readonly role: Role;
  finished?: boolean;
  readonly steps: NumberedStep[];
  readonly hooks: Readonly<Record<Hook, NumberedStep[]>>;
}

export interface NumberedStep<S extends Step = Step> {
  readonly id: number;
  readonly step: S;
  readonly owner: NumberedTask;
  readonly hook?: Hook;
  /** It has a marker and can break its task. */
  readonly cached: boolean;
  /** Its turn has come and gone. */
  over?: boolean;
  /** What a deferred step turned into. */
  resolved?: readonly NumberedStep<Command>[];
}

export const isCommand = (entry: NumberedStep): entry is NumberedStep<Command> => entry.step.type === 'command';

/** All that the step changes, whether or not it declares it on every run. */
export function changedBy(step: Step): readonly Claim[] {
  return step.type === 'command' && step.touches ? [...step.claims, ...step.touches] : step.claims;
}

/** A result has made it skip every step, as the `when` of the task itself does. */
export function isSkipped({ steps }: NumberedTask): boolean {
  return steps.length > 0 && steps.every(({ resolved }) => resolved?.length === 0);
}

/** Numbers the tasks and steps of one play. The runner outlives a play, so `next` must too. */
export class Numbering {
  readonly tasks: readonly NumberedTask[];
  private readonly steps = new Map<number, NumberedStep>();
  private readonly owners = new Map<number, NumberedTask>();

  constructor(
    tasks: readonly Task[],
    roleOf: (task: Task) => Role,
    private readonly next: () => number,
    readonly cached: boolean,
  ) {
    this.tasks = tasks.map((task) => {
      const hooks: Record<Hook, NumberedStep[]> = { pre: [], post: [], on_failure: [] };
      const owner: NumberedTask = { number: next(), task, role: roleOf(task), steps: [], hooks };
      for (const step of task.steps) owner.steps.push(this.add(step, owner));
      hooks.pre = task.pre.map((step) => this.add(step, owner, 'pre'));
      hooks.post = task.post.map((step) => this.add(step, owner, 'post'));
      hooks.on_failure = task.onFailure.map((step) => this.add(step, owner, 'on_failure'));
      this.owners.set(owner.number, owner);
      return owner;
    });
  }

  add<S extends Step>(step: S, owner: NumberedTask, hook?: Hook): NumberedStep<S> {
    const cached = this.cached && !hook && step.nature !== 'query' && step.rerun !== 'always';
    const entry = { id: this.next(), step, owner, hook, cached };
    this.steps.set(entry.id, entry);
    return entry;
  }

  task(number: number): NumberedTask | undefined {
    return this.owners.get(number);
  }

  step(id: number): NumberedStep | undefined {
    return this.steps.get(id);
  }
}

/** The task's steps that have markers and whose hashes are known by now. */
export function cachedCommands(owner: NumberedTask): NumberedStep<Command>[] {
  return owner.steps
    .flatMap((entry) => (isCommand(entry) ? [entry] : (entry.resolved ?? [])))
    .filter((entry) => entry.cached);
}

/**
 * A handler may run if a task that runs notifies it. Unselected tasks lend their results: those that a task that runs
 * needs, or all if a later play might.
 */
export function rolesOf(
  tasks: readonly Task[],
  selected: (task: Task) => boolean,
  followed: boolean,
): (task: Task) => Role {
  const notified = new Set<string>();
  const runs = (task: Task): boolean => selected(task) || notified.has(task.name);
  for (const task of tasks) {
    if (!runs(task)) continue;
    const steps = [...task.pre, ...task.steps, ...task.post, ...task.onFailure];
    for (const name of steps.flatMap(({ notify }) => notify ?? [])) notified.add(name);
  }
  const needed = new Set<string>();
  for (const task of tasks.toReversed()) {
    if (!runs(task) && !needed.has(task.name)) continue;
    for (const edge of task.edges) if (edge.type === 'result') needed.add(edge.after);
  }
  return (task) => {
    if (runs(task)) return 'run';
    return needed.has(task.name) || followed ? 'recall' : 'idle';
  };
}
