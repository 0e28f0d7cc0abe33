import type { Place } from '../../model/problem.ts';
import { ageKeys, type AgeKeys } from './age-keys.ts';
import type { OpenedContent, KeyOptions, Opened } from './content.ts';
import { vaultKeys, type VaultKeys } from './vault-keys.ts';

export interface Keyring {
  readonly age: AgeKeys;
  readonly vault: VaultKeys;
  /** Opens a whole encrypted file, or throws a `SpecError` that says which key is missing. */
  open(content: OpenedContent, file: string): Promise<Opened>;
}

/** No key is read, run or asked for until something needs it, and none twice. */
export function createKeyring(options: KeyOptions): Keyring {
  const [age, vault] = [ageKeys(options), vaultKeys(options)];
  return {
    age,
    vault,
    open(content: OpenedContent, file: string): Promise<Opened> {
      const place: Place = { file, line: 1, column: 1 };
      return content.format === 'vault' ? vault.openFile(content.text, place) : age.open(content, place);
    },
  };
}
