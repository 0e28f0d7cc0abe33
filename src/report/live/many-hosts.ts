import type { RunEvent, Subscriber } from '../../model/events.ts';
import { placeText } from '../../model/problem.ts';
import { safeLine } from '../safe-text.ts';
import type { Paint } from '../style.ts';
import {
  detailLines,
  hasFailed,
  isNotable,
  linesText,
  noticeLines,
  type StepEndEvent,
  type TextOptions,
} from '../details.ts';
import { hostsText, plural } from '../words.ts';
import { DETAIL_INDENT, stepLine } from './step-line.ts';

/** One way in which a step ended, and the hosts on which it did. */
interface Variant {
  readonly line: string;
  readonly details: readonly string[];
  readonly failed: boolean;
  readonly hosts: string[];
}

interface FoldedStep {
  readonly order: number;
  readonly variants: Map<string, Variant>;
  /** Hosts whose variants were not kept. */
  readonly others: string[];
}

/** Of each step, for failures and for the rest. */
const MOST_VARIANTS = 8;
const MOST_EARLY_FAILURES = 3;
const MOST_NOTICES = 40;
const MOST_NAMES = 3;
/** With more steps than this in between, an early failure has scrolled away and is shown again. */
const NEARBY_STEPS = 8;

/** The scroll-back of a run on several hosts: the first failures at once, then each step once, with its hosts. */
export function manyHostsLog({ write, paint }: TextOptions, allHosts: readonly string[]): Subscriber {
  const tasks = new Map<string, Map<string, FoldedStep>>();
  // Apart, so that notes cannot crowd out a warning.
  const levels = { info: new Map<string, string[]>(), warning: new Map<string, string[]>() };
  const previous = new Map<string, { place: string; turn: number }>();
  const shownEarly = new Set<Variant>();
  const where = (hosts: readonly string[]): string => paint('dim', `  on ${whichHosts(hosts, allHosts)}`);

  const fold = (end: StepEndEvent): void => {
    // Labels may differ between hosts, and the turns of a loop share a place.
    const place = `${end.task} ${placeText(end.step)}`;
    const last = previous.get(end.host);
    const turn = last?.place === place ? last.turn + 1 : 0;
    previous.set(end.host, { place, turn });
    const steps = ensure(tasks, end.task, () => new Map<string, FoldedStep>());
    if (!isNotable(end)) return;
    const step = ensure(steps, `${place} ${turn}`, () => ({ order: end.step.id, variants: new Map(), others: [] }));
    const variant = addVariant(step, end, paint);
    if (!variant?.failed || shownEarly.has(variant) || shownEarly.size === MOST_EARLY_FAILURES) return;
    shownEarly.add(variant);
    const heading = paint('bold', `${safeLine(end.task)} on ${safeLine(end.host)}`);
    write(`${heading}\n${variant.line}\n${linesText(variant.details, DETAIL_INDENT)}\n`);
  };

  const stepText = ({ variants, others }: FoldedStep): string => {
    const nearby = [...tasks.values()].reduce((sum, { size }) => sum + size, 0) <= NEARBY_STEPS;
    const texts = [...variants.values()].map((variant) => {
      const details = nearby && shownEarly.has(variant) ? [paint('dim', 'as shown above')] : variant.details;
      return `${variant.line}${where(variant.hosts)}\n${linesText(details, DETAIL_INDENT)}`;
    });
    const rest = `  … and in other ways on ${plural(others.length, 'host')} (-v shows all)`;
    return texts.join('') + (others.length > 0 ? `${paint('dim', rest)}\n` : '');
  };

  return (event: RunEvent): void => {
    if (event.type === 'step_end') fold(event);
    else if (event.type === 'notice') {
      const text = noticeLines(event, paint).join('\n') + (event.task ? ` [${safeLine(event.task)}]` : '');
      const notices = levels[event.level];
      const hosts = ensure(notices, text, (): string[] => []);
      if (event.host !== undefined) hosts.push(event.host);
      if (hosts.length <= 1 && notices.size <= MOST_NOTICES) write(`${text}${hosts.length > 0 ? where(hosts) : ''}\n`);
    } else if (event.type === 'run_end') {
      for (const [task, steps] of tasks) {
        const ordered = [...steps.values()].toSorted((left, right) => left.order - right.order);
        if (steps.size > 0) write(`${paint('bold', safeLine(task))}\n${ordered.map(stepText).join('')}`);
      }
      for (const [level, notices] of Object.entries(levels)) {
        const repeated = [...notices].slice(0, MOST_NOTICES).filter(([, hosts]) => hosts.length > 1);
        write(linesText(repeated.map(([text, hosts]) => text + where(hosts))));
        if (notices.size > MOST_NOTICES)
          write(
            `… and ${plural(notices.size - MOST_NOTICES, level === 'info' ? 'more note' : 'more warning')} (-v shows all)\n`,
          );
      }
    }
  };
}

/** Names the hosts, or the few that are missing, or else only counts them. */
function whichHosts(hosts: readonly string[], all: readonly string[]): string {
  const among = new Set(hosts);
  if (among.size === all.length) return `all ${all.length} hosts`;
  if (among.size <= MOST_NAMES) return hostsText(all.filter((host) => among.has(host)));
  const missing = all.filter((host) => !among.has(host));
  return missing.length < MOST_NAMES ? `all but ${hostsText(missing)}` : plural(among.size, 'host');
}

function addVariant({ variants, others }: FoldedStep, end: StepEndEvent, paint: Paint): Variant | undefined {
  const fresh = { line: stepLine(end, paint), details: detailLines(end, paint), failed: hasFailed(end), hosts: [] };
  const key = [fresh.line, ...fresh.details].join('\n');
  const kept = [...variants.values()].filter(({ failed }) => failed === fresh.failed).length;
  const variant = kept < MOST_VARIANTS ? ensure(variants, key, () => fresh) : variants.get(key);
  (variant?.hosts ?? others).push(end.host);
  return variant;
}

function ensure<T>(map: Map<string, T>, key: string, create: () => T): T {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
