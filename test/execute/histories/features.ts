import type { Dice } from './dice.ts';

/** The share of the histories that use each feature. One history uses few of them, so that those meet often. */
const shares = {
  when: 0.4,
  results: 0.25,
  loops: 0.3,
  templates: 0.25,
  plays: 0.25,
  projects: 0.25,
  watch: 0.55,
  identity: 0.15,
  guards: 0.25,
  renames: 0.25,
  moves: 0.25,
  only: 0.25,
  failures: 0.45,
  kills: 0.35,
  drift: 0.3,
  sources: 0.2,
  id: 0.25,
  moved_from: 0.25,
  handlers: 0.3,
  /** The first release makes the first applies. */
  upgrade: 0.15,
};

export type Feature = keyof typeof shares;
export const newSinceFirstRelease: Feature[] = ['id', 'moved_from', 'handlers', 'upgrade'];

export function drawFeatures(dice: Dice, without: readonly string[]): Record<Feature, boolean> {
  const drawn = Object.entries(shares).map(([name, share]) => [name, dice.chance(share) && !without.includes(name)]);
  const uses: Record<Feature, boolean> = Object.fromEntries(drawn);
  return { ...uses, handlers: uses.handlers && !uses.upgrade };
}
