import { decodeText, readBytes } from '../spec/decode.ts';
import { createKeyring, type Keyring } from '../spec/encrypted/keyring.ts';
import { classify, type KeyOptions } from '../spec/encrypted/content.ts';
import { valueNode } from '../spec/node-value.ts';
import type { Node, ScalarNode } from '../spec/node.ts';
import { specError, SpecError } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { toJson } from '../spec/value.ts';
import { parseYaml } from '../spec/yaml/parse.ts';
import { maskDecrypted } from './unused-secrets.ts';
import { vaultSources, type VaultSources } from './vault-sources.ts';

/** With `holdsSecrets`, a syntax error shows none of the file's text. */
export type ValuesReader = (path: string, options?: { readonly holdsSecrets: boolean }) => Promise<Node | undefined>;

export interface ValuesReaders {
  readonly readValues: ValuesReader;
  /** Fails where `readValues` would ask for a key, and suits files that the run may not need. */
  readonly readUnasked: ValuesReader;
  readonly vaultSources: VaultSources;
}

/** What they decrypt is masked from then on. */
export function createValuesReaders(options: KeyOptions, secrets: Secrets): ValuesReaders {
  const suggestion = 'Pass --vault-password-file or --age-identity.';
  const unasked = specError(
    'encrypted',
    'this needs an encrypted value of a host outside the run',
    undefined,
    suggestion,
  );
  const quietKeys = createKeyring({ ...options, prompt: options.prompt && (() => Promise.reject(unasked)) });
  const askingKeys = createKeyring(options);
  const masking = (keyring: Keyring): ValuesReader => {
    const read = createValuesReader(options, keyring);
    return async (...file) => {
      const root = await read(...file);
      if (root) maskDecrypted(root, secrets);
      return root;
    };
  };
  const [readUnasked, readAsking] = [masking(quietKeys), masking(askingKeys)];
  const readValues: ValuesReader = (...file) =>
    readUnasked(...file).catch((error: unknown) => (error === unasked ? readAsking(...file) : Promise.reject(error)));
  return {
    readValues,
    readUnasked,
    vaultSources: vaultSources((quietKeys.vault.hasFiles ? quietKeys : askingKeys).vault),
  };
}

/**
 * Reads YAML or JSON files that may be encrypted, whole or value by value. With `keyless`, no key is read or run, and
 * an encrypted file is one scalar tagged `!vault`.
 */
export function createValuesReader(
  options: KeyOptions & { readonly keyless?: boolean } = {},
  keyring = createKeyring(options),
): ValuesReader {
  async function decrypted(node: ScalarNode): Promise<ScalarNode> {
    if (node.tag !== '!vault' || typeof node.value !== 'string') return node;
    const value = await keyring.vault.openValue(node.value, node.place);
    return value === undefined ? node : { ...node, value, tag: '!secret', placeAt: () => node.place };
  }

  return async (path, { holdsSecrets } = { holdsSecrets: false }) => {
    const content = classify(readBytes(path), path);
    if (content.format === 'plain') {
      const root = parsePlain(content.text, path, holdsSecrets);
      return root && !options.keyless && content.text.includes('!vault') ? mapScalars(root, decrypted) : root;
    }
    if (options.keyless) return valueNode('', { file: path, line: 1, column: 1 }, '!vault');
    const { plain } = await keyring.open(content, path);
    const { root } = parseYaml(decodeText(plain, path), path, { secret: true });
    return root && mapScalars(root, async (node) => (node.tag === '!vault' ? decrypted(node) : secret(node)));
  };
}

function parsePlain(text: string, path: string, holdsSecrets: boolean): Node | undefined {
  try {
    return parseYaml(text, path).root;
  } catch (error) {
    if (!holdsSecrets || !(error instanceof SpecError)) throw error;
    // Fails again, without quoting the text. Nothing in a file that cannot be parsed can be masked.
    return parseYaml(text, path, { secret: true }).root;
  }
}

/** Masking every "true" would garble the output, and hide nothing. */
function secret(node: ScalarNode): ScalarNode {
  return node.value === null || typeof toJson(node.value) === 'boolean' ? node : { ...node, tag: '!secret' };
}

/** Aliases share nodes, so each is changed once. */
function mapScalars(root: Node, change: (node: ScalarNode) => Promise<ScalarNode>): Promise<Node> {
  const done = new Map<Node, Promise<Node>>();
  const mapped = (node: Node): Promise<Node> => {
    const result = done.get(node) ?? rebuild(node);
    done.set(node, result);
    return result;
  };
  async function rebuild(node: Node): Promise<Node> {
    if (node.type === 'scalar') return change(node);
    if (node.type === 'list') return { ...node, items: await Promise.all(node.items.map(mapped)) };
    const entries = [...node.entries].map(
      async ([key, entry]) => [key, { ...entry, node: await mapped(entry.node) }] as const,
    );
    return { ...node, entries: new Map(await Promise.all(entries)) };
  }
  return mapped(root);
}
