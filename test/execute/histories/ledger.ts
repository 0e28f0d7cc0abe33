import type { Action, Instance } from './layout.ts';
import type { StepType } from './playbook.ts';

/** What the guarantees say of a step's next turn: it must not run, it must, or they allow both. */
export type Status = 'done' | 'due' | 'open';

export interface Mark {
  status: Status;
  type: StepType;
  /** Why it is due, or the last thing that might have made urk forget that it is done. */
  note?: string;
  /** What a once-only command printed. */
  token?: string;
  /** A file that another task changed, or a once-only command that would have been due. */
  owed?: boolean;
}

/** What is known of one task name. A step with no mark has never run under that name. */
export class Page {
  marks = new Map<string, Mark>();
  notified: 'yes' | 'maybe' | 'no' = 'no';
  /** A run has come to it or notified it, and no `moved_from` has taken it away. */
  used = false;
  /** As it was when a run last came to it. */
  last?: Instance;
  /** Urk has to say so when it leaves the playbook. */
  toReport = false;

  /** Makes the steps due that a break reruns. */
  makeDue(note: string, spared: ReadonlySet<string> = new Set()): void {
    for (const [text, mark] of this.marks) {
      if (mark.type !== 'once' && !spared.has(text) && mark.status !== 'due')
        Object.assign(mark, { status: 'due', note });
    }
  }

  /** Allows them to run. What is due stays due. */
  loosen(spared: ReadonlySet<string> = new Set()): void {
    for (const [text, mark] of this.marks) {
      if (mark.type !== 'once' && !spared.has(text) && mark.status === 'done') mark.status = 'open';
    }
  }

  /** Gives up all knowledge, of once-only commands too. */
  blur(): void {
    for (const mark of this.marks.values()) Object.assign(mark, { status: 'open', owed: false, token: undefined });
    Object.assign(this, { notified: 'maybe', toReport: false });
  }

  annotate(note: string, spared: ReadonlySet<string> = new Set()): void {
    for (const [text, mark] of this.marks) if (mark.status === 'done' && !spared.has(text)) mark.note = note;
  }
}

/** What one project has done to the host, as far as its traces show. */
export class Ledger {
  readonly pages = new Map<string, Page>();
  /** Every task name that a playbook of the project had when it was applied. */
  readonly names = new Set<string>();
  /** Where and in which form each once-only step last ran, or was `held` back. */
  readonly lastRuns = new Map<string, { task: string; text: string; held?: boolean }>();
  /** The old names of tasks that have not finished since their `moved_from`. */
  readonly moving = new Map<string, string>();

  page(name: string): Page {
    if (!this.pages.has(name)) this.pages.set(name, new Page());
    return this.pages.get(name)!;
  }

  /** An `id` holds within its use of a template and its loop item, whatever the task. */
  idMarks({ task, name, item }: Instance): Map<string, Mark> {
    return this.page(task.template ? name : `ids ${item}`).marks;
  }

  /** Takes note of the playbook that is about to be applied. */
  begin(instances: Instance[]): void {
    this.move(instances);
    const loops = new Set(instances.filter(({ item }) => item).map(({ task }) => task.name));
    for (const [name, page] of this.pages) {
      const instance = instances.find((one) => one.name === name);
      if (instance?.skipped) page.annotate(`\`when\` on ${cause(instance.task.when)} skipped its task`);
      if (instance) continue;
      if (page.last?.item && loops.has(page.last.task.name)) page.annotate('its item left the loop');
      else page.loosen();
      if (page.notified === 'yes') page.notified = 'maybe';
    }
    const keys = new Set(instances.flatMap(({ task }) => task.steps.map(({ key }) => key)));
    for (const lineage of this.lastRuns.keys()) if (!keys.has(lineage.split('-')[0]!)) this.lastRuns.delete(lineage);
    for (const instance of instances) {
      for (const name of [instance.name, instance.oldName]) if (name) this.names.add(name);
      for (const action of instance.actions) this.offerId(instance, action);
    }
  }

  /** A done step that was given an `id` may have it from now on. It has it for certain once a run has passed it. */
  private offerId(instance: Instance, { step, text, lineage }: Action): void {
    const ids = this.idMarks(instance);
    if (!step.id || ids.has(`id ${lineage}`) || !this.page(instance.name).marks.has(text)) return;
    ids.set(`id ${lineage}`, { status: 'open', type: 'once' });
  }

  private move(instances: Instance[]): void {
    for (const [name, oldName] of this.moving) {
      if (instances.some((one) => one.name === name && one.oldName === oldName)) continue;
      // The `moved_from` went before it was sure to have taken effect.
      for (const [text, mark] of this.page(name).marks) this.page(oldName).marks.set(text, { ...mark });
      for (const one of [name, oldName]) Object.assign(this.page(one), { used: true }).blur();
      this.moving.delete(name);
    }
    for (const { name, oldName } of instances) {
      if (!oldName || !this.page(oldName).used) continue;
      const [from, to] = [this.page(oldName), this.page(name)];
      const carried = structuredClone(from.marks);
      if (to.used) {
        // Of two histories, only this is sure: what ran once under either name has run.
        const ran = [...carried, ...structuredClone(to.marks)].filter(([, one]) => one.type === 'once');
        to.marks = new Map([...carried, ...to.marks]);
        to.blur();
        for (const [text, { status, type }] of ran) if (status === 'done') to.marks.set(text, { status, type });
      } else {
        for (const mark of to.marks.values()) mark.status = 'open';
        Object.assign(to, { marks: new Map([...to.marks, ...carried]), notified: from.notified, last: from.last });
      }
      to.annotate('`moved_from` carried it over');
      from.blur();
      [from.used, to.used] = [false, true];
      for (const last of this.lastRuns.values()) if (last.task === oldName) last.task = name;
      this.moving.set(name, oldName);
    }
  }
}

export const cause = (when?: string): string => (when === 'answer' ? 'a result' : 'a parameter');
