import type { Violation } from './judge.ts';
import type { Move } from './moves.ts';
import { play } from './play.ts';
import type { Urk } from './releases.ts';

/** Leaves out moves, and then the options of applies, for as long as the same kind of violation shows. */
export async function shrink(urk: Urk, history: Move[], found: Violation): Promise<[Move[], Violation]> {
  let [shortest, shown] = [history, found];
  async function keepIfFailing(candidate: Move[]): Promise<boolean> {
    const again = (await play(urk, candidate)).find(({ kind }) => kind === found.kind);
    if (again) [shortest, shown] = [candidate, again];
    return again !== undefined;
  }
  for (const size of [4, 1, 1]) {
    for (let end = shortest.length; end > 0; end -= size) {
      await keepIfFailing([...shortest.slice(0, Math.max(0, end - size)), ...shortest.slice(end)]);
    }
  }
  for (const index of shortest.keys()) {
    for (const option of ['mishap', 'only', 'planFirst', 'firstRelease'] as const) {
      const move = shortest[index]!;
      if (move.do === 'apply' && move[option])
        await keepIfFailing(shortest.with(index, { ...move, [option]: undefined }));
    }
  }
  return [shortest, shown];
}

export function describe(seed: number, history: Move[], { kind, detail }: Violation): string {
  const lines = history.map(({ in: project, do: verb, ...rest }) => {
    const shown = JSON.stringify(rest, (_key, value: unknown) => value ?? undefined);
    return `  ${project}: ${verb} ${shown.slice(1, -1).replaceAll('"', '').replaceAll(/[:,]/g, '$& ')}`;
  });
  return [`History ${seed} breaks "${kind}" (${detail}):`, ...lines].join('\n');
}
