import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { specError } from '../model/problem.ts';
import { readText } from './decode.ts';

/** The local files of Ansible's `password` lookup. A new password stays in memory until a run is going to use it. */
export class PasswordFiles {
  private readonly unwritten = new Map<string, string>();
  private writes = false;

  /** Without a path, a new one each time. */
  passwordIn(path: string | undefined, characters: string, length: number): string {
    if (path !== undefined && existsSync(path))
      return readText(path)
        .trimEnd()
        .replace(/ salt=.*$/, '');
    const { randomInt } = process.getBuiltinModule('node:crypto');
    const drawn = Array.from({ length }, () => characters.charAt(randomInt(characters.length))).join('');
    if (path === undefined) return drawn;
    const password = this.unwritten.get(path) ?? drawn;
    this.unwritten.set(path, password);
    if (this.writes) this.keep();
    return password;
  }

  /** Writes the new passwords, and from here on each as it is made. */
  keep(): void {
    this.writes = true;
    for (const [path, password] of this.unwritten) {
      try {
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
        writeFileSync(path, `${password}\n`, { mode: 0o600, flag: 'wx', flush: true });
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        throw specError('missing-file', `the new password cannot be kept in ${path} (${code})`);
      }
      this.unwritten.delete(path);
    }
  }
}
