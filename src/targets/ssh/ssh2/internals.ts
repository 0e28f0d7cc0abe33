// All that urk uses of ssh2 beyond its public interface. This is why ssh2's version is pinned.
import type { Client, ParsedKey } from 'ssh2';
import ClientAlone from 'ssh2/lib/client.js';
import keyParser from 'ssh2/lib/protocol/keyParser.js';

export interface Challenge {
  readonly prompt: string;
  readonly echo: boolean;
}

export type LoginReply =
  | { readonly type: 'success' | 'key-accepted' | 'password-expired' }
  | { readonly type: 'failure'; readonly methods: readonly string[]; readonly partial: boolean }
  | { readonly type: 'challenges'; readonly instructions: string; readonly challenges: readonly Challenge[] };

export interface LoginListener {
  /** The server is ready for a login. A first request need not wait for this. */
  onReady(): void;
  onSignatureAlgorithms(algorithms: readonly string[] | undefined): void;
  onReply(reply: LoginReply): void;
}

export interface LoginRequests {
  none(): void;
  password(password: string): void;
  keyboard(): void;
  answers(answers: readonly string[]): void;
  /** Only asks whether the key would do. */
  keyQuery(key: ParsedKey, algorithm: string): void;
  /** Resolves with false, having sent nothing, if `sign` gives no signature. */
  signedKey(key: ParsedKey, algorithm: string, sign: (data: Buffer) => Promise<Buffer | undefined>): Promise<boolean>;
}

type Signer = (data: Buffer, send: (signature: Buffer) => void) => void;

/** What ssh2 keeps in `client._protocol`, once `connect` has been called. */
interface PacketLayer {
  authNone(user: string): void;
  authPassword(user: string, password: string): void;
  authKeyboard(user: string): void;
  authInfoRes(answers: readonly string[]): void;
  authPK(user: string, key: ParsedKey, algorithm: string, sign?: Signer): void;
  ping(): void;
  readonly _handlers: {
    SERVICE_ACCEPT: () => void;
    EXT_INFO: (layer: PacketLayer, extensions: readonly { name: string; algs?: string[] }[]) => void;
    USERAUTH_FAILURE: (layer: PacketLayer, methods: string[], partial: boolean) => void;
    USERAUTH_PK_OK: () => void;
    USERAUTH_PASSWD_CHANGEREQ: () => void;
    USERAUTH_INFO_REQUEST: (layer: PacketLayer, name: string, instructions: string, challenges: Challenge[]) => void;
    GLOBAL_REQUEST: (layer: PacketLayer, name: string, wantsReply: boolean, data: unknown) => void;
    REQUEST_SUCCESS: () => void;
    REQUEST_FAILURE: () => void;
  };
  readonly _cipher: { encrypt(packet: Buffer): void };
  readonly _packetRW: { write: { allocStart: number; alloc(bytes: number): Buffer; finalize(packet: Buffer): Buffer } };
}

export function createClient(): Client {
  return new ClientAlone();
}

export function parseKey(data: Buffer | string, passphrase?: string): ParsedKey | undefined {
  try {
    const [key] = [keyParser.parseKey(data, passphrase)].flat();
    return key instanceof Error ? undefined : key;
  } catch {
    return undefined;
  }
}

/**
 * Replaces ssh2's own login, which spends two more round trips, loses a partial success after an agent's key, and
 * cannot put off asking for a passphrase until the server has accepted the key.
 */
export function takeOverLogin(client: Client, user: string, listener: LoginListener): LoginRequests {
  const layer = packetLayerOf(client);
  const handlers = layer._handlers;
  handlers.SERVICE_ACCEPT = () => {
    acknowledge(layer);
    listener.onReady();
  };
  handlers.EXT_INFO = (_, extensions) =>
    listener.onSignatureAlgorithms(extensions.find(({ name }) => name === 'server-sig-algs')?.algs);
  handlers.USERAUTH_FAILURE = (_, methods, partial) => listener.onReply({ type: 'failure', methods, partial });
  handlers.USERAUTH_PK_OK = () => listener.onReply({ type: 'key-accepted' });
  handlers.USERAUTH_PASSWD_CHANGEREQ = () => listener.onReply({ type: 'password-expired' });
  handlers.USERAUTH_INFO_REQUEST = (_, name, instructions, challenges) =>
    listener.onReply({ type: 'challenges', instructions: `${name} ${instructions}`, challenges });
  client.once('ready', () => listener.onReply({ type: 'success' }));
  return {
    none: () => layer.authNone(user),
    password: (password) => layer.authPassword(user, password),
    keyboard: () => layer.authKeyboard(user),
    answers: (answers) => layer.authInfoRes(answers),
    keyQuery: (key, algorithm) => layer.authPK(user, key, algorithm),
    async signedKey(key, algorithm, sign): Promise<boolean> {
      const [data, send] = await new Promise<Parameters<Signer>>((resolve) =>
        layer.authPK(user, key, algorithm, (...both) => resolve(both)),
      );
      const signature = await sign(data);
      if (signature) send(signature);
      return signature !== undefined;
    },
  };
}

/**
 * Gives a way to ping the host, which ssh2 has only on a timer. `onAnnouncement` hears what the host says unasked,
 * such as its other keys, with each of which ssh2 would have it sign.
 */
export function takeOverPings(client: Client, onAnnouncement: () => void): (onAnswer: () => void) => void {
  const layer = packetLayerOf(client);
  const handlers = layer._handlers;
  const awaited: (() => void)[] = [];
  const answerRequest = handlers.GLOBAL_REQUEST;
  handlers.REQUEST_SUCCESS = handlers.REQUEST_FAILURE = () => awaited.shift()?.();
  handlers.GLOBAL_REQUEST = (_, name, wantsReply, data) =>
    wantsReply ? answerRequest(layer, name, wantsReply, data) : onAnnouncement();
  return (onAnswer) => {
    awaited.push(onAnswer);
    layer.ping();
  };
}

function packetLayerOf(client: Client): PacketLayer {
  return (client as Client & { _protocol: PacketLayer })._protocol;
}

/**
 * Sends a message that the server ignores. Until a session starts sshd leaves Nagle's algorithm on, so it holds a
 * packet back until the one before is acknowledged, which TCP by itself puts off for 40 ms. Not during a key exchange.
 */
function acknowledge({ _cipher, _packetRW: { write } }: PacketLayer): void {
  const ignoreMessage = [2, 0, 0, 0, 0];
  const packet = write.alloc(ignoreMessage.length);
  packet.set(ignoreMessage, write.allocStart);
  _cipher.encrypt(write.finalize(packet));
}
