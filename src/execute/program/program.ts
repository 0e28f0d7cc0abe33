import type { Command } from '../../model/task.ts';
import { define, defineTask, request, set, taskRequest } from '../protocol.ts';
import type { Secrets } from '../../spec/secrets.ts';
import { isGuarded, isSticky, markerNote } from '../state/stored.ts';
import { cachedCommands, HOOKS, isCommand, type NumberedStep, type NumberedTask } from './numbering.ts';
import { libraryDefinitions } from './libraries.ts';
import { Notifier } from './notify.ts';
import { batchKey, stepDefinition } from './step.ts';
import { Survey } from './survey.ts';

export interface ProgramOptions {
  readonly dry: boolean;
  /** The account that the runner is. */
  readonly account: string;
  readonly secrets: Secrets;
  /** The libraries that the runner has already; added to. */
  readonly libraries: Set<string>;
}

/** The shell text of one play. It only describes the steps and calls the runner, which makes every decision. */
export class Program {
  /** The steps that may run and are rendered already. */
  readonly commands: readonly NumberedStep<Command>[];
  private readonly notifier: Notifier;
  private readonly survey: Survey;

  constructor(
    private readonly tasks: readonly NumberedTask[],
    private readonly options: ProgramOptions,
  ) {
    this.commands = tasks
      .flatMap((owner) => [...dueSteps(owner), ...(owner.role === 'run' ? Object.values(owner.hooks).flat() : [])])
      .filter(isCommand)
      .filter(({ over }) => !over);
    this.notifier = new Notifier(tasks);
    const own = this.commands.filter(({ hook, step }) => !hook && step.delegate === undefined);
    this.survey = new Survey(own.flatMap(({ step }) => Object.values(step.work.observe ?? {})));
  }

  definitions(): string {
    const tasks = this.tasks.map((owner) => this.taskDefinition(owner)).join('');
    return tasks + this.define(this.commands) + this.survey.definition();
  }

  /** Lists the tasks' markers, and gives the controller its chance to refuse the run before anything changes. */
  inspectState(): string {
    const selected = this.tasks.filter(({ role }) => role === 'run');
    return [
      request(
        'send_list',
        selected.map(({ task }) => task.name),
      ),
      ...selected.map(({ number }) => taskRequest(number, 'check_owner')),
      request('ask_if_contested'),
      request('ask_if_adopting'),
    ].join('');
  }

  /** `broken` is the task that a reboot cut short after it broke. */
  body(broken?: NumberedTask): string {
    const run = (owner: NumberedTask): string => {
      if (owner.finished) return set('over', 1, owner.number);
      const steps = calls(dueSteps(owner));
      if (owner.role !== 'run' && steps === '') return '';
      const hooks = Object.entries(owner.hooks).flatMap(([name, entries]) => (entries.length > 0 ? [name] : []));
      const begin = taskRequest(owner.number, 'begin', [owner.role === 'recall', owner === broken]);
      return set('hooks', hooks.join(' ')) + begin + steps + request('end');
    };
    return this.tasks.map(run).join('');
  }

  /** Asks for the content that looks set to be needed, all at once. */
  prefetch(): string {
    const carriers = this.commands.filter(({ step: { work, delegate }, owner, hook }) => {
      return work.content && !work.content.request && delegate === undefined && owner.role === 'run' && !hook;
    });
    return request(
      'prefetch',
      carriers.flatMap(({ id, owner }) => [id, owner.task.name]),
    );
  }

  /** Checks again the resources that a command came after. */
  findUndone(): string {
    const lasting = this.commands.filter(({ step, cached }) => {
      return cached && step.rerun === 'on_drift' && !isGuarded(step) && step.delegate === undefined;
    });
    return request(
      'find_undone',
      lasting.map(({ id }) => id),
    );
  }

  /** Defines and runs what a deferred step turned into. */
  resolved(entries: readonly NumberedStep<Command>[]): string {
    const due = entries.filter(({ over }) => !over);
    return entries.map(keepState).join('') + this.define(due) + calls(due);
  }

  /** In a dry run, stands for a deferred step that cannot be rendered. */
  assumeChange(entry: NumberedStep): string {
    const notify = this.notifier.code(entry);
    return this.notifier.takeDefinitions() + request('assume_change', [entry.id, notify]);
  }

  private define(entries: readonly NumberedStep<Command>[]): string {
    const { dry, account, secrets, libraries } = this.options;
    const definitions = entries.map((entry) => {
      const [note, notify] = [markerNote(entry.step, secrets), this.notifier.code(entry)];
      const needed = entry.step.delegate === undefined ? libraryDefinitions(entry.step.work, libraries) : '';
      return needed + stepDefinition(entry, { dry, account, survey: this.survey, note, notify });
    });
    return definitions.join('') + this.notifier.takeDefinitions();
  }

  private taskDefinition(owner: NumberedTask): string {
    const { number, task } = owner;
    const dispatch = defineTask(number, [task.name, task.source, !owner.steps.every(isCommand)]);
    const hooks = HOOKS.filter((hook) => owner.hooks[hook].length > 0).map((hook) =>
      define(hook, number, calls(owner.hooks[hook])),
    );
    return dispatch + hooks.join('') + cachedCommands(owner).map(keepState).join('');
  }
}

function keepState({ step, owner, cached, over }: NumberedStep<Command>): string {
  if (!cached || !(over || isSticky(step))) return '';
  return set('keep', isSticky(step) ? 'sticky' : 'passed', owner.number, step.hash);
}

function dueSteps({ role, steps }: NumberedTask): readonly NumberedStep[] {
  if (role !== 'recall') return role === 'run' ? steps : [];
  return steps.filter(({ step }) => (step.type === 'command' ? step.register : step.withhold) !== undefined);
}

function calls(entries: readonly NumberedStep[]): string {
  const due = entries.filter(({ over }) => !over);
  const keys = due.map(({ step }) => (step.type === 'command' ? batchKey(step) : undefined));
  const call = ({ id, step }: NumberedStep, index: number): string => {
    if (step.type === 'deferred') return request('later', [id, step.claims.length > 0]);
    if (keys[index] === undefined) return request('step', [id]);
    return request('gather', [id]) + (keys[index] === keys[index + 1] ? '' : request('transact'));
  };
  return due.map(call).join('');
}
