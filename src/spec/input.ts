import type { Node } from './node.ts';

/**
 * A value given from outside a playbook. `origin` says where from, in words: `group web`, `--set`.
 *
 * Within a node, a scalar tagged `!secret` was decrypted: it is never read as Jinja, and is masked once it is read.
 * One tagged `!vault` is still encrypted: unknown to lint, and an error for a run that reads it.
 */
export type Input =
  /** From an inventory file: its strings may refer to other values. */
  | { readonly type: 'jinja'; readonly origin: string; readonly node: Node }
  /** From `--values` or a program: taken as it is. */
  | { readonly type: 'data'; readonly origin: string; readonly node: Node }
  /** From `--set`, the environment or a command: read as the parameter's type asks. */
  | { readonly type: 'text'; readonly origin: string; readonly text: string };

export type Inputs = ReadonlyMap<string, Input>;

/** `ansible_password`, `ansible_become_pass` and their like are secret even in a plain inventory. */
export const isPasswordSetting = (name: string): boolean => /^ansible_(\w+_)?pass(word)?$/.test(name);
