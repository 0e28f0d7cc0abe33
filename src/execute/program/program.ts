import type { Command } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Change } from '../host.ts';
import { define, defineTask, request, set, taskRequest } from '../requests.ts';
import { isGuarded, isSticky, markerNote } from '../state/stored.ts';
import { calls, dueSteps } from './calls.ts';
import { libraryDefinitions } from './libraries.ts';
import { handlerDigest, Notifier } from './notify.ts';
import {
  cachedCommands,
  changedBy,
  HOOKS,
  isCommand,
  isSkipped,
  type NumberedStep,
  type NumberedTask,
} from './numbering.ts';
import { claimsLine, numberLoops, outlineCode, watchesLine, type PlaybookOutline } from './playbook.ts';
import { stepDefinition } from './step.ts';
import { Survey } from './survey.ts';

export interface ProgramOptions {
  readonly dry: boolean;
  /** A real run previews its changes too. */
  readonly diff?: boolean;
  /** The account that the runner is. */
  readonly account: string;
  readonly secrets: Secrets;
  /** The libraries that the runner has already; added to. */
  readonly libraries: Set<string>;
  readonly playbook: PlaybookOutline;
  /** Where the names in `delegate` lead. */
  readonly addresses?: ReadonlyMap<string, string | undefined>;
}

/** The shell text of one play. It only describes the steps and calls the runner, which makes every decision. */
export class Program {
  /** The steps that may run and are rendered already. */
  readonly commands: readonly NumberedStep<Command>[];
  private readonly notifier: Notifier;
  private readonly survey: Survey;
  private readonly loops: ReturnType<typeof numberLoops>;

  constructor(
    private readonly tasks: readonly NumberedTask[],
    private readonly options: ProgramOptions,
  ) {
    this.commands = tasks
      .flatMap((owner) => [...dueSteps(owner), ...(owner.role === 'run' ? Object.values(owner.hooks).flat() : [])])
      .filter(isCommand)
      .filter(({ over }) => !over);
    this.notifier = new Notifier(tasks, options.secrets);
    const own = this.commands.filter(({ hook, step }) => !hook && step.delegate === undefined);
    this.survey = new Survey(own.flatMap(({ step }) => Object.values(step.work.observe ?? {})));
    this.loops = numberLoops(tasks);
  }

  definitions(): string {
    const handlers = this.tasks.filter(({ task, role }) => task.handler && role === 'run');
    const runIfDue = (owner: NumberedTask): string =>
      taskRequest(owner.number, 'run_if_due', [
        watchesLine(owner.task.watches, this.options.secrets),
        handlerDigest(owner),
      ]);
    return [
      ...this.tasks.map((owner) => this.taskDefinition(owner)),
      this.define(this.commands),
      this.survey.definition(),
      this.loops.code,
      define('handlers', undefined, handlers.map(runIfDue).join('')),
    ].join('');
  }

  /** Comes between the definitions and all else that reads the state. */
  prepareState(): string {
    return outlineCode(this.tasks, this.options.playbook, this.options.secrets);
  }

  /** Lists the tasks' markers, and gives the controller its chance to refuse the run before anything changes. */
  inspectState(): string {
    const selected = this.tasks.filter(({ role }) => role === 'run');
    const others = this.tasks.filter(({ role }) => role !== 'run');
    const names = ({ task }: NumberedTask): string[] => [task.name, ...(task.movedFrom ?? [])];
    return [
      request('send_list', [...selected.flatMap(names), '/', ...others.flatMap(names)]),
      ...selected.map(({ number }) => taskRequest(number, 'check_owner')),
      request('ask_if_contested'),
      request('ask_if_adopting'),
    ].join('');
  }

  /** Wakes the watchers of what earlier plays changed. A dry run left no note of that, nor did a play with other state. */
  wakeFor(changes: readonly Change[]): string {
    const code = this.notifier.wakeFor(changes);
    return this.notifier.takeDefinitions() + code;
  }

  /** `broken` is the task that a reboot cut short after it broke. */
  body(broken?: NumberedTask): string {
    const run = (owner: NumberedTask): string => {
      if (owner.finished) return set('over', 1, owner.number);
      return owner.task.handler ? '' : this.taskBody(owner, owner === broken);
    };
    return this.tasks.map(run).join('') + request('flush');
  }

  /** Asks for the content that looks set to be needed, all at once. */
  prefetch(): string {
    const carriers = this.commands.filter(({ step: { work, delegate }, owner, hook }) => {
      const certain = owner.role === 'run' && !hook && !owner.task.handler;
      return certain && work.content && !work.content.request && delegate === undefined;
    });
    const words = carriers.flatMap(({ id, owner }) => [id, owner.task.name]);
    return request('prefetch', words);
  }

  /** Checks again the resources that a command came after. */
  findUndone(): string {
    const lasting = this.commands.filter(({ step, cached }) => {
      return cached && step.rerun === 'on_drift' && !isGuarded(step) && step.delegate === undefined;
    });
    const ids = lasting.map(({ id }) => id);
    return request('find_undone', ids);
  }

  /** Defines and runs what a deferred step turned into. */
  resolved(owner: NumberedTask, entries: readonly NumberedStep<Command>[]): string {
    const due = entries.filter(({ over }) => !over);
    const task = unknownOnce(owner) + set('skipping', isSkipped(owner));
    return task + entries.map(keepState).join('') + this.define(due) + calls(due);
  }

  /** In a dry run, stands for a deferred step that cannot be rendered. */
  assumeChange(entry: NumberedStep): string {
    const [notify, claims] = [this.notifier.code(entry), claimsLine(changedBy(entry.step), this.options.secrets)];
    return this.notifier.takeDefinitions() + request('assume_change', [entry.id, notify, claims]);
  }

  /** The same for a step with no marker, which only makes its handlers due. */
  assumeNotified(entry: NumberedStep): string {
    return this.notifier.code(entry) || ':';
  }

  private define(entries: readonly NumberedStep<Command>[]): string {
    const { secrets, libraries, playbook } = this.options;
    const definitions = entries.map((entry) => {
      const [note, notify] = [markerNote(entry.step, playbook.origin, secrets), this.notifier.code(entry)];
      const needed = entry.step.delegate === undefined ? libraryDefinitions(entry.step.work, libraries) : '';
      return needed + stepDefinition(entry, { ...this.options, survey: this.survey, note, notify });
    });
    return definitions.join('') + this.notifier.takeDefinitions();
  }

  private taskDefinition(owner: NumberedTask): string {
    const { number, task } = owner;
    return [
      defineTask(number, task, !owner.steps.every(isCommand)),
      ...hooksOf(owner).map((hook) => define(hook, number, calls(owner.hooks[hook]))),
      task.handler && owner.role === 'run' ? define('handler', number, this.taskBody(owner, false)) : '',
      ...cachedCommands(owner).map(keepState),
      owner.steps.every(isCommand) ? '' : unknownOnce(owner),
    ].join('');
  }

  private taskBody(owner: NumberedTask, broken: boolean): string {
    const steps = calls(dueSteps(owner));
    if (owner.role !== 'run' && steps === '') return '';
    return [
      set('hooks', hooksOf(owner).join(' ')),
      set('watches', watchesLine(owner.task.watches, this.options.secrets)),
      set('loops', this.loops.numbersOf(owner.task)),
      taskRequest(owner.number, 'begin', [owner.role === 'recall', broken]),
      // A handler whose steps a `when` holds back stays due.
      owner.task.handler && owner.steps.length === 0 ? set('skipping', 1) : '',
      steps,
      request('end'),
    ].join('');
  }
}

const hooksOf = ({ hooks }: NumberedTask): (typeof HOOKS)[number][] => HOOKS.filter((hook) => hooks[hook].length > 0);

function keepState({ step, owner, cached, over }: NumberedStep<Command>): string {
  if (!cached) return '';
  if (isSticky(step)) return set('keep', 'sticky', owner.number, step.hash);
  const ordinary = step.rerun === 'on_change' ? set('ordinary', 1, owner.number, step.hash) : '';
  return ordinary + (over ? set('keep', 'passed', owner.number, step.hash) : '');
}

function unknownOnce({ steps, number }: NumberedTask): string {
  const unknown = steps.filter(({ step, resolved }) => step.type === 'deferred' && step.rerun === 'never' && !resolved);
  return set('unknown_once', unknown.length, number);
}
