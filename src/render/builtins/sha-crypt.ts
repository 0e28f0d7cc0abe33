export const CRYPT_ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** The last part of a `$5$` or `$6$` password hash, as crypt(3) makes it. */
export function shaCrypt(algorithm: 'sha256' | 'sha512', password: Buffer, salt: Buffer, rounds: number): string {
  const { hash } = process.getBuiltinModule('node:crypto');
  const digest = (...parts: Buffer[]): Buffer => hash(algorithm, Buffer.concat(parts), 'buffer');
  const stretched = (bytes: Buffer, length: number): Buffer => Buffer.alloc(length, length > 0 ? bytes : 0);

  const alternate = digest(password, salt, password);
  const start = [password, salt, stretched(alternate, password.length)];
  for (let bits = password.length; bits > 0; bits >>= 1) start.push(bits & 1 ? alternate : password);
  let result = digest(...start);
  const key = stretched(digest(stretched(password, password.length ** 2)), password.length);
  const spice = stretched(digest(stretched(salt, salt.length * (16 + result.readUInt8(0)))), salt.length);

  // The input of a round repeats every 42 rounds, but for the last result at its start or end.
  const inputs = Array.from({ length: 42 }, (_, round) => {
    const middle = [...(round % 3 ? [spice] : []), ...(round % 7 ? [key] : [])];
    return Buffer.concat(round % 2 ? [key, ...middle, result] : [result, ...middle, key]);
  });
  let last = result.toString('hex');
  for (let round = 0; round < rounds; round++) {
    const input = inputs[round % 42] as Buffer;
    input.write(last, round % 2 ? input.length - result.length : 0, 'hex');
    last = hash(algorithm, input, 'hex');
  }
  result = Buffer.from(last, 'hex');
  return encode(result);
}

/** Three bytes at a time, taken a third of the digest apart, and rotated by one more place each time. */
function encode(bytes: Buffer): string {
  const third = Math.floor(bytes.length / 3);
  const letters = (indexes: number[]): string => {
    const number = indexes.reduce((sum, index) => sum * 256 + bytes.readUInt8(index), 0);
    return Array.from({ length: indexes.length + 1 }, (_, at) => CRYPT_ALPHABET[(number >> (6 * at)) & 63]).join('');
  };
  const turn = bytes.length === 64 ? 1 : 2;
  const groups = Array.from({ length: third }, (_, group) =>
    letters([0, 1, 2].map((place) => group + ((place + group * turn) % 3) * third)),
  );
  return groups.join('') + letters(bytes.length === 64 ? [63] : [31, 30]);
}
