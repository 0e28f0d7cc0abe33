import type { AbsentTask, Claim, Task } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { HostRunOptions } from '../host.ts';
import { request, set, taskRequest } from '../requests.ts';
import { originWord } from '../state/origin.ts';
import type { NumberedTask } from './numbering.ts';

/** What the runner must know of the playbook beyond this play's tasks. */
export type PlaybookOutline = Pick<HostRunOptions, 'origin' | 'skipped' | 'otherPlays' | 'last'>;

/** Says whose run it is, carries moved tasks over, and finds the tasks that have state here but are not in the play. */
export function outlineCode(tasks: readonly NumberedTask[], outline: PlaybookOutline, secrets: Secrets): string {
  const { origin, skipped = [], otherPlays = [], last } = outline;
  const covering = (absent: readonly AbsentTask[]): string => absent.map(({ name }) => `${name} ${name}.`).join(' ');
  const watchers = [...skipped, ...otherPlays].flatMap(({ name, watches }) => {
    const line = watchesLine(watches, secrets);
    return line === '' ? [] : `${name}\t${line}\n`;
  });
  const moves = tasks.flatMap(({ number, task: { movedFrom } }) =>
    movedFrom?.length ? taskRequest(number, 'move_from', [movedFrom.join(' ')]) : [],
  );
  return [
    set('origin', originWord(origin)),
    set('playbook', origin?.playbook ?? 'SPEC'),
    set('explicit', origin?.explicit),
    set('numbers', tasks.map(({ task, number }) => ` ${task.name}/${number}`).join('')),
    set('skipped', covering(skipped)),
    set('elsewhere', covering(otherPlays)),
    set('watchers', watchers.join('')),
    request('check_machine'),
    ...moves,
    request('find_absent', [last, ...tasks.map(({ task }) => task.name).toSorted()]),
  ].join('');
}

/** Numbers the loops, and lists the items that each has in this play. */
export function numberLoops(tasks: readonly NumberedTask[]): { code: string; numbersOf: (task: Task) => string } {
  const loops = new Map<string, { number: number; items: Set<string> }>();
  for (const { task } of tasks) {
    for (const { name, item } of task.loops ?? []) {
      const loop = loops.get(name) ?? { number: loops.size, items: new Set() };
      loops.set(name, loop);
      loop.items.add(item === task.name ? item : `${item}.`);
    }
  }
  return {
    code: [...loops].map(([name, { number, items }]) => set('loop', [name, ...items].join(' '), number)).join(''),
    numbersOf: (task) => (task.loops ?? []).map(({ name }) => loops.get(name)?.number).join(' '),
  };
}

export function watchesLine({ tasks, identities }: Task['watches'], secrets: Secrets): string {
  return tabbed([...tasks.map((name) => `task ${name}`), ...identities], secrets);
}

/** What the runner compares with such a line. */
export function claimsLine(claims: readonly Claim[], secrets: Secrets): string {
  const identities = claims.flatMap(({ identity, tree }) => (tree ? [identity, `${identity}/`] : identity));
  return tabbed(identities, secrets);
}

/** These are kept on the host, so a secret in them is masked, on both sides alike. */
function tabbed(texts: readonly string[], secrets: Secrets): string {
  return texts.map((text) => secrets.mask(text).replace(/\p{Cc}/gu, '?')).join('\t');
}
