import { SpecError, type Place } from '../model/problem.ts';
import { readText } from '../spec/decode.ts';
import type { VaultKeys } from '../spec/encrypted/vault-keys.ts';

/** The files that steps open with `decrypt: true`. The compiler cannot wait for a question, so that comes between two tries. */
export interface VaultSources {
  readonly open: (file: string, namedAt: Place) => Buffer;
  /** Asks for the passwords that `open` has lacked. False if that opened nothing more. */
  askForMissing(): Promise<boolean>;
}

export function vaultSources(keys: VaultKeys): VaultSources {
  const opened = new Map<string, Buffer>();
  const locked = new Map<string, Place>();
  return {
    open(file, namedAt) {
      const text = readText(file, namedAt);
      locked.set(text, { file, line: 1, column: 1 });
      const plain = opened.get(text) ?? keys.openUnasked(text, namedAt);
      locked.delete(text);
      opened.set(text, plain);
      return plain;
    },
    async askForMissing() {
      const before = opened.size;
      for (const [text, place] of locked) {
        try {
          opened.set(text, (await keys.openFile(text, place)).plain);
        } catch (error) {
          // The compiler reports it, if the step runs.
          if (!(error instanceof SpecError)) throw error;
        }
      }
      locked.clear();
      return opened.size > before;
    },
  };
}
