import type { Action, Instance } from './layout.ts';
import type { Ledger, Page } from './ledger.ts';

/** A step that changed the host, or of which a kill leaves that unsure. */
export interface Change {
  instance: Instance;
  action: Action;
  sure: boolean;
  /** The steps above it. */
  passed: ReadonlySet<string>;
}

/** Enters in the ledger all that a change makes due. `over` holds the tasks that this run has finished. */
export function spread(change: Change, ledger: Ledger, instances: Instance[], over: ReadonlySet<Instance>): void {
  const { instance, action, sure, passed } = change;
  const wake = (page: Page, note: string, spared?: ReadonlySet<string>) =>
    sure ? page.makeDue(note, spared) : page.loosen(spared);

  for (const handler of instances.filter(({ task }) => task.key === action.step.notify)) {
    const page = ledger.page(handler.name);
    wake(page, 'it was notified');
    page.used = true;
    if (sure || page.notified === 'no') page.notified = sure ? 'yes' : 'maybe';
  }
  if (action.step.type === 'always') return;
  wake(ledger.page(instance.name), 'a step above it changed', passed);

  for (const [name, page] of ledger.pages) {
    if (name === instance.name) continue;
    const other = instances.find((one) => one.name === name);
    if (other && watches(other, change)) wake(page, watchNote(other, instance));
    // It may still be known by what it watched when it last ran.
    else if (page.last && watches(page.last, change)) page.loosen();
    else if (page.last?.task.watch && (!other || other.task.watch?.name !== page.last.task.watch.name)) page.loosen();

    if (!other && instance.item && page.last?.item && sameLoop(page.last, instance)) {
      wake(page, 'another item ran while it was absent');
      for (const mark of page.marks.values()) if (mark.type === 'once' && sure) mark.owed = true;
    }
    if (action.step.type === 'live') takeIdentity(page, change);
    if (action.step.file && !(other && over.has(other))) shareFile(page, other, change);
  }
}

function watches({ task: { watch } }: Instance, { instance, action }: Change): boolean {
  return watch !== undefined && watch.name === (watch.on === 'task' ? instance.task.key : action.step.file);
}

function watchNote({ task, skipped }: Instance, changer: Instance): string {
  if (!task.laterPlay !== !changer.task.laterPlay) return 'it watches something of an earlier play';
  if (task.watch!.on === 'folder') return 'it watches the folder of a file that changed';
  return skipped ? 'what it watches changed while it was skipped' : `it watches a ${task.watch!.on} that changed`;
}

const sameLoop = (one: Instance, other: Instance): boolean =>
  one.task.name === other.task.name && !one.task.template === !other.task.template;

function takeIdentity(page: Page, { action, sure }: Change): void {
  for (const [text, mark] of page.marks) {
    if (mark.type !== 'live') continue;
    page.loosen();
    if (sure && text !== action.text) Object.assign(mark, { status: 'due', note: 'another task changed its identity' });
  }
}

/** A task of the same play that keeps the same file owes the commands below that step. */
function shareFile(page: Page, other: Instance | undefined, { instance, action, sure }: Change): void {
  const twin = other?.actions.findIndex(({ text }) => text === action.text) ?? -1;
  if (!other || other.skipped || twin === -1 || !other.task.laterPlay !== !instance.task.laterPlay) {
    if ([...page.marks.keys()].some((text) => text.startsWith(`${action.traced}=`))) page.loosen();
    return;
  }
  page.loosen(new Set(other.actions.slice(0, twin).map(({ text }) => text)));
  if (sure) page.marks.set(action.text, { status: 'open', type: 'file', owed: true });
}
