import { spread } from './effects.ts';
import type { Outcome } from './host.ts';
import type { Action, Instance } from './layout.ts';
import { cause, type Ledger, type Mark } from './ledger.ts';
import type { Mishap } from './moves.ts';

export const guarantees = {
  once: 'once means once',
  restart: 'a due restart is never lost',
  rerun: 'nothing reruns without a change, and a change is not skipped',
  plan: 'the plan is the truth',
  run: 'a run does what the playbook says',
};

export interface Violation {
  /** The same for all violations of one sort. */
  kind: string;
  detail: string;
}

export const violation = (guarantee: keyof typeof guarantees, what: string, detail: string): Violation => ({
  kind: `${guarantees[guarantee]}: ${what}`,
  detail,
});

export interface Run {
  instances: Instance[];
  outcome: Outcome;
  mishap?: Mishap;
  /** It was killed or stopped, at some point after the last line of its trace. */
  cut: boolean;
  /** The host before the run: its files, and what guards look for. */
  contents: Map<string, string | undefined>;
  made: Set<string>;
  contentAfter: (file: string) => string | undefined;
}

export interface Turn {
  instance: Instance;
  action: Action;
}

/** Follows a run's trace through its playbook, and holds each step that ran or did not against the ledger. */
export class Judge {
  readonly violations: Violation[] = [];
  readonly ran: Turn[] = [];
  /** Once-only commands that ran in a new form or place, and those that were held back. */
  readonly repeated: Turn[] = [];
  readonly heldBack: Turn[] = [];
  failed = false;
  private readonly trace: Outcome['trace'];
  private readonly over = new Set<Instance>();

  constructor(
    private readonly ledger: Ledger,
    private readonly run: Run,
  ) {
    this.trace = [...run.outcome.trace];
    for (const later of [false, true]) {
      for (const instance of this.tasksOf(later)) if (!instance.task.handler && instance.selected) this.visit(instance);
      this.flush(later);
    }
    if (this.trace[0]) this.violations.push(violation('run', 'a step ran out of turn', this.trace[0].text));
  }

  /** Past the end of a cut run's trace, anything may have been begun and nothing was done. */
  private get unsure(): boolean {
    return this.run.cut && this.trace.length === 0;
  }

  private tasksOf(later: boolean): Instance[] {
    return this.run.instances.filter(({ task, skipped }) => !skipped && (task.laterPlay ?? false) === later);
  }

  private flush(later: boolean): void {
    for (const handler of this.tasksOf(later).filter(({ task }) => task.handler)) {
      const { notified } = this.ledger.page(handler.name);
      const begins = handler.actions.some(({ traced }) => traced === this.trace[0]?.text);
      const owed = handler.selected || this.ran.some(({ action }) => action.step.notify === handler.task.key);
      if (this.failed || (notified === 'no' && !begins)) continue;
      if (notified === 'no') this.violations.push(violation('rerun', 'a handler ran unnotified', handler.name));
      if (begins || (notified === 'yes' && owed)) this.visit(handler);
      else if (notified === 'maybe') this.ledger.page(handler.name).loosen();
    }
  }

  private visit(instance: Instance): void {
    if (this.failed) return;
    const page = this.ledger.page(instance.name);
    const passed = new Set<string>();
    page.used = true;
    for (const action of instance.actions) {
      if (action.step.type === 'flush') this.flush(instance.task.laterPlay ?? false);
      else this.step({ instance, action }, passed);
      if (this.failed) return;
      passed.add(action.text);
    }
    const skipping = instance.task.steps.find(({ when }) => when)?.when;
    page.annotate(skipping ? `\`when\` on ${cause(skipping)} skipped it` : 'it was left out of a run', passed);
    page.loosen(passed);
    page.last = this.unsure ? (page.last ?? instance) : instance;
    if (this.unsure) {
      const left = instance.actions.some(({ text }) => (page.marks.get(text)?.status ?? 'due') === 'due');
      if (page.notified === 'yes' && !left) page.notified = 'maybe';
      return;
    }
    page.notified = 'no';
    page.toReport = instance.actions.some(({ step }) => step.type !== 'always' && step.type !== 'flush');
    this.ledger.moving.delete(instance.name);
    this.over.add(instance);
  }

  private step(turn: Turn, passed: ReadonlySet<string>): void {
    const { instance, action } = turn;
    const { step } = action;
    const expected = this.expect(turn);
    const change = (sure: boolean) => spread({ ...turn, sure, passed }, this.ledger, this.run.instances, this.over);
    const mishap = this.mishapOf(turn);
    if (this.unsure) {
      if (expected.status !== 'done') change(false);
      else if (step.file) this.passFile(turn, passed);
      return;
    }
    const line = this.trace[0]?.text === action.traced ? this.trace.shift()! : undefined;
    if (mishap === 'guard hangs') {
      if (line) this.violations.push(violation('rerun', 'a command ran though its guard timed out', action.text));
      else this.failed = true;
      if (!line) return;
    } else this.compare(turn, expected, line !== undefined);
    if (!line) {
      this.pass(turn, expected, passed);
      return this.readBack(turn, expected.status === 'done' ? expected.token : undefined);
    }

    this.ran.push(turn);
    const succeeded = mishap !== 'fail' && mishap !== 'kill';
    if (mishap === 'fail') this.failed = true;
    if (step.file && !(succeeded && this.run.contentAfter(step.file) === action.content)) {
      if (mishap !== 'fail') return change(false);
      for (const page of this.ledger.pages.values()) page.annotate('`validate` refused a file');
      return;
    }
    change(true);
    if (step.file) this.run.contents.set(step.file, action.content);
    const status = succeeded ? (this.unsure ? 'open' : 'done') : 'due';
    const mark: Mark = {
      status,
      type: step.type,
      token: line.token,
      note: succeeded ? undefined : 'it did not finish',
    };
    this.ledger.page(instance.name).marks.set(action.text, mark);
    if (step.type === 'once') this.recordOnce(turn, mark);
    if (!this.failed) this.readBack(turn, line.token);
  }

  private mishapOf({ action: { step } }: Turn): Mishap['what'] | undefined {
    const { mishap } = this.run;
    return mishap && 'step' in mishap && mishap.step === (step.file ?? step.key) ? mishap.what : undefined;
  }

  private expect(turn: Turn): Mark {
    const { instance, action } = turn;
    const { type, file, id } = action.step;
    const dueIf = (due: boolean, note: string): Mark =>
      due ? { status: 'due', type, note } : { status: 'done', type };
    if (type === 'always') return dueIf(true, 'it runs always');
    if (file) {
      const note = this.run.mishap?.what === 'meddle' ? 'the file differs after a wait' : 'the file differs';
      return dueIf(this.run.contents.get(file) !== action.content, note);
    }
    if (type === 'creates' || type === 'unless') {
      return dueIf(
        !this.run.made.has(action.lineage) || this.mishapOf(turn) === 'guard is missing',
        'its guard says so',
      );
    }
    const byId = id ? this.ledger.idMarks(instance).get(`id ${action.lineage}`) : undefined;
    const marks = [byId, this.ledger.page(instance.name).marks.get(action.text)];
    const first = (status: string) => marks.find((mark) => mark?.status === status);
    return first('done') ?? first('open') ?? first('due') ?? dueIf(true, 'it is new or edited');
  }

  private compare({ instance, action }: Turn, { status, note, type }: Mark, ran: boolean): void {
    const detail = `${action.text} in ${instance.name}`;
    if (ran && status === 'done') {
      const what = `a done step ran again${note ? ` after ${note}` : ''}`;
      this.violations.push(violation(type === 'once' ? 'once' : 'rerun', what, detail));
    }
    if (!ran && status === 'due') {
      const guarantee = /watches|notified|above/.test(note ?? '') ? 'restart' : 'rerun';
      this.violations.push(violation(guarantee, `a step did not run though ${note}`, detail));
    }
  }

  private pass(turn: Turn, expected: Mark, passed: ReadonlySet<string>): void {
    const { instance, action } = turn;
    const { type, id } = action.step;
    const { marks } = this.ledger.page(instance.name);
    if (type === 'file') this.passFile(turn, passed);
    const mark: Mark = { status: 'done', type, token: expected.status === 'done' ? expected.token : undefined };
    if (type !== 'once') return void marks.set(action.text, mark);
    const last = this.ledger.lastRuns.get(action.lineage);
    const cameBack = last?.task === instance.name && last.text !== action.text && !last.held;
    if (!id && expected.status === 'done' && (cameBack || expected.owed)) this.heldBack.push(turn);
    const held = last?.text !== action.text || last.held;
    this.ledger.lastRuns.set(action.lineage, { task: instance.name, text: action.text, held });
    if (id) this.ledger.idMarks(instance).set(`id ${action.lineage}`, mark);
    // A form that passed only by its `id` has never run.
    const ranSo = !id || marks.get(action.text)?.status === 'done';
    marks.set(action.text, ranSo ? { ...mark, token: id ? undefined : mark.token } : { status: 'open', type });
  }

  /** A file that is right already breaks its task if another task changed it, and may do so if it is new. */
  private passFile({ instance, action }: Turn, passed: ReadonlySet<string>): void {
    const page = this.ledger.page(instance.name);
    const mark = page.marks.get(action.text);
    if (mark?.owed && !this.unsure) page.makeDue('another task changed the file above it', passed);
    else if (mark?.status !== 'done') page.loosen(passed);
    if (this.unsure && mark) mark.owed = false;
  }

  private recordOnce(turn: Turn, mark: Mark): void {
    const { instance, action } = turn;
    const last = this.ledger.lastRuns.get(action.lineage);
    const [moved, edited] = [last?.task !== instance.name, last?.text !== action.text];
    // A step that was both edited and taken from a task that stays cannot be told from a new one.
    const unrelated = moved && edited && this.run.instances.some(({ name }) => name === last?.task);
    if (last && (moved || edited) && !unrelated) this.repeated.push(turn);
    if (mark.status === 'done') this.ledger.lastRuns.set(action.lineage, { task: instance.name, text: action.text });
    if (mark.status === 'open') this.ledger.lastRuns.delete(action.lineage);
    if (action.step.id) this.ledger.idMarks(instance).set(`id ${action.lineage}`, { ...mark });
  }

  private readBack({ action }: Turn, token: string | undefined): void {
    if (!action.step.registers || this.unsure) return;
    const line = this.trace[0]?.text === `read-${action.lineage}` ? this.trace.shift() : undefined;
    if (line && (token === undefined || line.token === token)) return;
    this.violations.push(violation('once', 'a stored result did not come back', `${action.text}: ${line?.token}`));
  }
}
