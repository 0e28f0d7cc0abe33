import { createHash } from 'node:crypto';

export type Choice<T> = [weight: number | boolean, make: () => T];

/** Random choices that depend on nothing but the seed. */
export class Dice {
  private draws = 0;

  constructor(private readonly seed: number) {}

  choose<T>(choices: Choice<T>[]): T {
    let rest = this.random() * choices.reduce((sum, [weight]) => sum + Number(weight), 0);
    return choices.find(([weight]) => (rest -= Number(weight)) < 0)![1]();
  }

  pick<T>(from: readonly T[]): T {
    return from[this.below(from.length)]!;
  }

  chance(share: number): boolean {
    return this.random() < share;
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  private random(): number {
    return createHash('sha256').update(`${this.seed} ${this.draws++}`).digest().readUInt32BE() / 2 ** 32;
  }
}
