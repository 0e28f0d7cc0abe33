import type { ParsedKey } from 'ssh2';
import { isPlainKey } from '../basics/key-encoding.ts';
import type { SshSettings } from '../config/settings.ts';
import { agentSign } from '../login/agent.ts';
import { keyPaths, type KeyFile } from '../login/key-file.ts';
import type { PoolState } from '../pool/state.ts';
import { parseKey } from './internals.ts';

const rsaHashes: Readonly<Record<string, string>> = { 'rsa-sha2-256': 'sha256', 'rsa-sha2-512': 'sha512' };

export interface LoginKey {
  readonly label: string;
  readonly key: ParsedKey;
  readonly isInAgent: boolean;
  /** Whether signing could bother someone, so that the server is first asked if it would take the key. */
  readonly asksFirst: boolean;
  /** Undefined if the key stays locked. */
  sign(algorithm: string, data: Buffer): Promise<Buffer | undefined>;
}

/** Parsing is slow, and unlocking asks a question. A pool has one `KeyFile` for each path. */
const opened = new WeakMap<KeyFile, Promise<ParsedKey | undefined>>();

/**
 * The keys to offer. Named ones come first, since a server allows few tries and an agent may hold many. A string
 * says why a key is passed over.
 */
export async function* loginKeys(settings: SshSettings, pool: PoolState): AsyncGenerator<LoginKey | string> {
  const files = keyPaths(settings).map(pool.keyFile);
  const { agent } = settings;
  const held = async (): Promise<Buffer[]> => (agent ? ((await pool.agentKeys(agent)) ?? []) : []).filter(isPlainKey);
  const fromAgent = (label: string, publicKey: Buffer): LoginKey | string => {
    const key = parseKey(publicKey);
    if (!key || !agent) return `${label} (not understood)`;
    return {
      label,
      key,
      isInAgent: true,
      asksFirst: true,
      sign: (algorithm, data) => agentSign(agent, publicKey, algorithm, data),
    };
  };

  async function fromFile(file: KeyFile): Promise<LoginKey | string> {
    const label = `key ${file.path}`;
    const { publicKey } = file;
    const isReady = file.privateText !== undefined && !file.isEncrypted;
    if (!isReady && publicKey && (await held()).some((key) => key.equals(publicKey)))
      return fromAgent(label, publicKey);
    if (file.privateText === undefined) return `${label} (${file.flaw ?? 'a public key that no agent holds'})`;
    const open = (): Promise<ParsedKey | undefined> => openKey(file, settings, pool);
    const key = file.isEncrypted && publicKey ? parseKey(publicKey) : await open();
    if (!key)
      return `${label} (${file.isEncrypted ? 'no valid passphrase was given' : 'not a private key that ssh2 can read'})`;
    return {
      label,
      key,
      isInAgent: false,
      asksFirst: file.isEncrypted,
      async sign(algorithm, data): Promise<Buffer | undefined> {
        const signature: unknown = (await open())?.sign(data, rsaHashes[algorithm]);
        return Buffer.isBuffer(signature) ? signature : undefined;
      },
    };
  }

  const areNamed = settings.identityFiles.length > 0 || settings.isOn('identitiesonly');
  if (areNamed) for (const file of files) yield await fromFile(file);
  if (agent && !settings.isOn('identitiesonly')) {
    if (!(await pool.agentKeys(agent))) yield `the agent at ${agent} (it does not answer)`;
    for (const [index, key] of (await held()).entries()) yield fromAgent(`agent key ${index + 1}`, key);
  }
  if (!areNamed) for (const file of files) yield await fromFile(file);
}

function openKey(file: KeyFile, settings: SshSettings, pool: PoolState): Promise<ParsedKey | undefined> {
  const text = file.privateText ?? '';
  if (file.isEncrypted && settings.isOn('batchmode')) return Promise.resolve(undefined);
  const unlock = async (): Promise<ParsedKey | undefined> => {
    if (!file.isEncrypted) return parseKey(text);
    const passphrases = pool.questions.passphrases(file.path);
    for (let passphrase = await passphrases.next(); passphrase !== undefined; passphrase = await passphrases.next()) {
      const key = parseKey(text, passphrase);
      if (key) return (passphrases.accepted(), key);
    }
    return undefined;
  };
  const key = opened.get(file) ?? unlock();
  opened.set(file, key);
  return key;
}
