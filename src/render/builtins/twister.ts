import { newHash } from '../../spec/digest.ts';

const SIZE = 624;

/** Python's `random.Random(seed)`: gives a function that draws a whole number below its argument. */
export function pythonRandom(seed: string | number): (limit: number) => number {
  const state = seededState(wordsOf(seed));
  const at = (index: number): number => state[index % SIZE] ?? 0;
  let position = 0;
  const next = (): number => {
    const mixed = (at(position) & 0x80000000) | (at(position + 1) & 0x7fffffff);
    let word = at(position + 397) ^ (mixed >>> 1) ^ (mixed & 1 ? 0x9908b0df : 0);
    state[position++ % SIZE] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  };
  return (limit) => {
    const bits = limit.toString(2).length;
    for (;;) {
      const drawn = bits <= 32 ? next() >>> (32 - bits) : next() + (next() >>> (64 - bits)) * 2 ** 32;
      if (drawn < limit) return drawn;
    }
  };
}

function wordsOf(seed: string | number): number[] {
  let rest =
    typeof seed === 'number'
      ? BigInt(Math.abs(seed))
      : BigInt(`0x${Buffer.from(seed).toString('hex')}${newHash('sha512').update(seed).digest('hex')}`);
  const words: number[] = [];
  do words.push(Number(rest & 0xffffffffn));
  while ((rest >>= 32n) > 0n);
  return words;
}

/** The Mersenne Twister's seeding from an array. */
function seededState(key: readonly number[]): Uint32Array {
  const state = new Uint32Array(SIZE);
  const spread = (index: number, factor: number): number => {
    const previous = state[index - 1] ?? 0;
    return Math.imul(previous ^ (previous >>> 30), factor);
  };
  state[0] = 19_650_218;
  for (let index = 1; index < SIZE; index++) state[index] = spread(index, 1_812_433_253) + index;
  let index = 1;
  const stir = (factor: number, added: number): void => {
    state[index] = ((state[index] ?? 0) ^ spread(index, factor)) + added;
    if (++index === SIZE) [state[0], index] = [state[SIZE - 1] ?? 0, 1];
  };
  for (let turn = 0; turn < Math.max(SIZE, key.length); turn++)
    stir(1_664_525, (key[turn % key.length] ?? 0) + (turn % key.length));
  for (let turn = 1; turn < SIZE; turn++) stir(1_566_083_941, -index);
  state[0] = 0x80000000;
  return state;
}
