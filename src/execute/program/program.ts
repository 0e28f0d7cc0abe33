import type { Command } from '../../model/task.ts';
import { sh } from '../../model/quote.ts';
import type { Secrets } from '../../spec/secrets.ts';
import { isGuarded, isSticky, markerNote } from '../stored.ts';
import { cachedCommands, isCommand, type Entry, type TaskEntry } from './entries.ts';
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
  readonly commands: readonly Entry<Command>[];
  private readonly notifier: Notifier;
  private readonly survey: Survey;

  constructor(
    private readonly tasks: readonly TaskEntry[],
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

  /** `broken` is the task that a reboot cut short after it broke. */
  body(broken?: TaskEntry): string {
    const run = (owner: TaskEntry): string => {
      if (owner.finished) return `u_over_${owner.number}=1\n`;
      const steps = calls(dueSteps(owner));
      if (owner.role !== 'run' && steps === '') return '';
      const hooks = Object.entries(owner.hooks).flatMap(([name, entries]) => (entries.length > 0 ? [name] : []));
      const begin = sh`begin ${owner.role === 'recall'} ${owner === broken}`;
      return `${sh`u_hooks=${hooks.join(' ')}`}\nurk_task_${owner.number} ${begin}\n${steps}urk_end\n`;
    };
    return this.tasks.map(run).join('');
  }

  /** Asks for the content that looks set to be needed, all at once. */
  prefetch(): string {
    const carriers = this.commands.filter(({ step: { work, delegate }, owner, hook }) => {
      return work.content && !work.content.request && delegate === undefined && owner.role === 'run' && !hook;
    });
    return `urk_prefetch${carriers.map(({ id, owner }) => sh` ${id} ${owner.task.name}`).join('')}\n`;
  }

  /** Checks again the resources that a command came after. */
  review(): string {
    const lasting = this.commands.filter(({ step, cached }) => {
      return cached && step.rerun === 'on_drift' && !isGuarded(step) && step.delegate === undefined;
    });
    return `urk_review ${lasting.map(({ id }) => id).join(' ')}\n`;
  }

  /** Defines and runs what a deferred step turned into. */
  resolved(entries: readonly Entry<Command>[]): string {
    const due = entries.filter(({ over }) => !over);
    return entries.map(keepState).join('') + this.define(due) + calls(due);
  }

  /** In a dry run, stands for a deferred step that cannot be rendered. */
  assumeChange(entry: Entry): string {
    const notify = this.notifier.code(entry);
    return this.notifier.takeDefinitions() + sh`urk_assume_change ${entry.id} ${notify}`;
  }

  private define(entries: readonly Entry<Command>[]): string {
    const { dry, account, secrets, libraries } = this.options;
    const definitions = entries.map((entry) => {
      const [note, notify] = [markerNote(entry.step, secrets), this.notifier.code(entry)];
      const needed = entry.step.delegate === undefined ? libraryDefinitions(entry.step.work, libraries) : '';
      return needed + stepDefinition(entry, { dry, account, survey: this.survey, note, notify });
    });
    return definitions.join('') + this.notifier.takeDefinitions();
  }

  private taskDefinition(owner: TaskEntry): string {
    const { number, task } = owner;
    const facts = sh`${number} ${task.name} ${task.source} ${!owner.steps.every(isCommand)}`;
    const hooks = Object.entries(owner.hooks)
      .filter(([, entries]) => entries.length > 0)
      .map(([name, entries]) => `urk_${name}_${number}() {\n${calls(entries)}:\n}\n`);
    const dispatch = `urk_task_${number}() { "urk_$1" ${facts} "\${2-}" "\${3-}" "\${4-}"; }\n`;
    return dispatch + hooks.join('') + cachedCommands(owner).map(keepState).join('');
  }
}

function keepState({ step, owner, cached, over }: Entry<Command>): string {
  if (!cached || !(over || isSticky(step))) return '';
  return `u_keep_${owner.number}_${step.hash}=${isSticky(step) ? 'sticky' : 'passed'}\n`;
}

function dueSteps({ role, steps }: TaskEntry): readonly Entry[] {
  if (role !== 'recall') return role === 'run' ? steps : [];
  return steps.filter(({ step }) => (step.type === 'command' ? step.register : step.withhold) !== undefined);
}

function calls(entries: readonly Entry[]): string {
  const due = entries.filter(({ over }) => !over);
  const keys = due.map(({ step }) => (step.type === 'command' ? batchKey(step) : undefined));
  const call = ({ id, step }: Entry, index: number): string => {
    if (step.type === 'deferred') return `urk_later ${id} ${sh`${step.claims.length > 0}`}\n`;
    if (keys[index] === undefined) return `urk_step ${id}\n`;
    return `urk_gather ${id}\n${keys[index] === keys[index + 1] ? '' : 'urk_transact\n'}`;
  };
  return due.map(call).join('');
}
