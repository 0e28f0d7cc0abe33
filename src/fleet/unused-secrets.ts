import { isPasswordSetting, type Inputs } from '../spec/input.ts';
import type { Node } from '../spec/node.ts';
import type { Secrets } from '../spec/secrets.ts';
import { scalarText } from '../spec/value.ts';

/** A group's values are shared by all its hosts, and an alias shares a node. */
const seenBy = new WeakMap<Secrets, WeakSet<Node>>();

/** A host may hold, and print, a decrypted value or a login's password that no step of this run reads. */
export function maskUnusedSecrets(inputs: Inputs, secrets: Secrets): void {
  for (const [name, input] of inputs) {
    if (input.type === 'text') continue;
    const { node } = input;
    const isWrittenOut = node.type === 'scalar' && !node.tag && !scalarText(node.value)?.includes('{{');
    if (isWrittenOut && isPasswordSetting(name)) secrets.addUnused(node.value);
    maskDecrypted(node, secrets);
  }
}

export function maskDecrypted(node: Node, secrets: Secrets): void {
  const seen = seenBy.get(secrets) ?? new WeakSet();
  if (seen.has(node)) return;
  seenBy.set(secrets, seen.add(node));
  if (node.type === 'list') for (const item of node.items) maskDecrypted(item, secrets);
  else if (node.type === 'map') for (const entry of node.entries.values()) maskDecrypted(entry.node, secrets);
  else if (node.tag === '!secret') secrets.addUnused(node.value);
}
