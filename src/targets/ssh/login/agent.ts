import { connect } from 'node:net';
import { readStrings, uint32, wireString } from '../basics/key-encoding.ts';

const [listRequest, listAnswer, signRequest, signAnswer] = [11, 12, 13, 14];
const rsaFlags: Readonly<Record<string, number>> = { 'rsa-sha2-256': 2, 'rsa-sha2-512': 4 };
/** An agent may ask its owner before it signs. */
const [listSeconds, signSeconds] = [10, 120];

/**
 * The agent's public keys; undefined if it does not answer. ssh2's own client is not used since it hides certificates
 * and security keys, which are the sign that OpenSSH is needed.
 */
export async function agentKeys(socketPath: string): Promise<Buffer[] | undefined> {
  const answer = await request(socketPath, Buffer.of(listRequest), listSeconds);
  if (answer?.[0] !== listAnswer) return undefined;
  const keysAndComments = readStrings(answer, 5);
  return keysAndComments.filter((_, index) => index % 2 === 0);
}

export async function agentSign(
  socketPath: string,
  key: Buffer,
  algorithm: string,
  data: Buffer,
): Promise<Buffer | undefined> {
  const parts = [Buffer.of(signRequest), wireString(key), wireString(data), uint32(rsaFlags[algorithm] ?? 0)];
  const answer = await request(socketPath, Buffer.concat(parts), signSeconds);
  const [signature] = answer?.[0] === signAnswer ? readStrings(answer, 1) : [];
  return signature && readStrings(signature)[1];
}

function request(path: string, message: Buffer, seconds: number): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    let received = Buffer.alloc(0);
    // The connection that waits for the answer keeps Node alive; once that is given up, this must not.
    const socket = connect({ path }).unref();
    socket.setTimeout(seconds * 1000, () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve(readStrings(received)[0]));
    socket.on('data', (chunk) => {
      received = Buffer.concat([received, chunk]);
      if (readStrings(received).length > 0) socket.destroy();
    });
    socket.write(wireString(message));
  });
}
