import type { Command } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Reason } from '../../model/events.ts';
import { cachedCommands, type NumberedStep, type NumberedTask } from '../program/numbering.ts';
import { storedLabel, type StoredStep, type StoredTask } from '../state/stored.ts';

/** Explains one task's run, from what its folder held at the start and what the runner has done since. */
export class TaskExplainer {
  /** The step at which it broke in this run. */
  brokeAt?: NumberedStep;
  /** Why another task made it run again in this run. */
  woken?: string;
  private readonly edited = new Set<string>();
  private readonly explained = new Set<StoredStep>();
  private readonly reported = new Set<StoredStep>();
  private paired = false;

  constructor(
    private readonly owner: NumberedTask,
    readonly stored: StoredTask | undefined,
    private readonly playbook: string,
    private readonly secrets: Secrets,
  ) {}

  /** `why` is the runner's word for it: `cache`, `drift`, `guard`, `doubt` or `uncached`. */
  reason({ step, hook, cached }: NumberedStep<Command>, why: string, drifts: string): Reason | undefined {
    const differences = drifts.trim().split('\n').join('; ');
    if (why === 'doubt') return { type: 'depends', text: differences };
    if (hook) return { type: 'hook', text: `${hook} step${differences && `: ${differences}`}` };
    if (why === 'guard') return this.lastAttempt(step) ?? { type: 'guard', text: guardText(step) };
    if (why === 'drift') {
      const origin = cached ? this.origin(step) : undefined;
      const type = origin?.type === 'new' || origin?.type === 'edited' ? origin.type : 'drifted';
      return { type, text: `${type}: ${differences}` };
    }
    if (cached) return this.lastAttempt(step) ?? this.notification() ?? this.origin(step) ?? this.trigger(step);
    return step.nature !== 'query' && step.rerun === 'always' ? { type: 'always', text: 'always runs' } : undefined;
  }

  /** A deferred step has been rendered, which brings new hashes. Its own marker may have been taken for another's. */
  reconsider(): void {
    this.paired = false;
    this.edited.clear();
    this.explained.clear();
  }

  /** Steps that were done and are no longer written. Each is given once. */
  takeRemoved(): StoredStep[] {
    if (this.stored?.source !== this.owner.task.source) return [];
    this.pair();
    const removed = this.stale().filter(({ state }) => state === 'done');
    for (const step of removed) this.reported.add(step);
    return removed;
  }

  /** The task has a once-only marker that none of its rendered steps has. */
  hasUnmatchedOnce(): boolean {
    const current = new Set(cachedCommands(this.owner).map(({ step }) => step.hash));
    return [...(this.stored?.steps.values() ?? [])].some(({ once, hash }) => once && !current.has(hash));
  }

  /** An earlier form of some step held a secret, which may still lie on the host. */
  hidesOldSecret(): boolean {
    const sensitive = [...(this.stored?.steps.values() ?? [])].filter((step) => step.sensitive);
    if (sensitive.length === 0) return false;
    const current = new Set(cachedCommands(this.owner).map(({ step }) => step.hash));
    return sensitive.some(({ hash }) => !current.has(hash));
  }

  private notification(): Reason | undefined {
    if (!this.owner.task.handler) return undefined;
    return { type: 'notified', text: this.woken ?? `${this.stored?.pending ?? 'notified'}, in an earlier run` };
  }

  private lastAttempt({ hash }: Command): Reason | undefined {
    const state = this.stored?.steps.get(hash)?.state;
    if (state === 'failed') return { type: 'unfinished', text: 'it failed in the last run' };
    return state === 'interrupted' ? { type: state, text: 'it was interrupted in the last run' } : undefined;
  }

  /** Why the step had no marker at the start. */
  private origin({ hash }: Command): Reason | undefined {
    if (this.stored?.steps.has(hash)) return undefined;
    this.pair();
    if (this.edited.has(hash)) return { type: 'edited', text: 'edited' };
    const pending = this.stored?.pending;
    if (!pending) return { type: 'new', text: 'new' };
    if (pending === 'unfinished') return { type: pending, text: 'an earlier run did not finish this task' };
    return { type: 'watching', text: `${pending}, in an earlier run` };
  }

  private trigger(step: Command): Reason {
    if (this.woken) return { type: 'watching', text: this.woken };
    if (this.brokeAt && this.brokeAt.step !== step) return { type: 'after', text: `after ${this.brokeAt.step.label}` };
    return { type: 'edited', text: 'edited: its result was not kept before' };
  }

  private stale(): StoredStep[] {
    const current = new Set(cachedCommands(this.owner).map(({ step }) => step.hash));
    return [...(this.stored?.steps.values() ?? [])]
      .filter(({ hash, gone, origin }) => !current.has(hash) && !gone && (origin ?? this.playbook) === this.playbook)
      .filter((old) => !this.explained.has(old) && !this.reported.has(old));
  }

  /** Takes a new step for an edit of a vanished one: one with the same label, or subject, or else a command of its kind. */
  private pair(): void {
    if (this.paired) return;
    this.paired = true;
    const fresh = cachedCommands(this.owner)
      .map(({ step }) => step)
      .filter(({ hash }) => !this.stored?.steps.has(hash));
    const match = (
      steps: readonly Command[],
      olds: readonly StoredStep[],
      key: (kind: string, label: () => string) => string,
    ): void => {
      const candidates = new Map<string, StoredStep[]>();
      for (const old of olds) {
        const name = key(old.kind, () => old.label);
        if (!candidates.get(name)?.push(old)) candidates.set(name, [old]);
      }
      for (const step of candidates.size > 0 ? steps.filter(({ hash }) => !this.edited.has(hash)) : []) {
        const old = candidates.get(key(step.kind, () => storedLabel(step, this.secrets)))?.pop();
        if (old) this.explained.add(old);
        if (old) this.edited.add(step.hash);
      }
    };
    const ofNature = (wanted: string): Command[] => fresh.filter(({ nature }) => nature === wanted);
    match(fresh, this.stale(), (kind, label) => `${kind} ${label()}`);
    match(ofNature('resource'), this.stale(), (kind, label) => `${kind} ${label().split(/ -> | = |: /)[0]}`);
    // Below a step that never finished, a missing marker is no sign of an edit.
    const done = this.stale().filter(({ state }) => state === 'done');
    const commands = ofNature('command');
    for (const once of [true, false]) {
      const olds = done.filter((old) => (old.once ?? false) === once);
      match(
        commands.filter(({ rerun }) => (rerun === 'never') === once),
        olds,
        (kind) => kind,
      );
    }
    match(
      commands,
      done.filter((old) => !this.explained.has(old)),
      (kind) => kind,
    );
  }
}

function guardText({ creates, unless }: Command): string {
  const parts = [creates !== undefined && `${creates} does not exist`, unless !== undefined && 'its `unless` fails'];
  return parts.filter(Boolean).join(' and ');
}
