import type { ShellText } from '../../model/shell-text.ts';
import { flag, oneLine, refine, required, shellText, unhashed, withFallback } from './index.ts';
import { existingAccount, normalisePath } from './names.ts';
import { fileMode } from './permissions.ts';
import { FieldError, type Field } from './kind.ts';

/** A path that a step may remove or empty, for which its spelling matters. */
export interface ManagedPath {
  readonly normal: string;
  readonly written: string;
}

type Text = Field<string | undefined>;

export interface Attributes {
  readonly owner?: string | undefined;
  readonly group?: string | undefined;
  readonly mode?: string | undefined;
}

export interface WriteOptions {
  readonly validate?: ShellText | undefined;
  readonly backup?: boolean;
}

export function managedPath(description: string): Field<ManagedPath> {
  const read = (written: string): ManagedPath => ({ normal: normalisePath(written), written });
  return required(refine(oneLine(description), read, ({ normal }) => normal));
}

/** An empty variable leaves a trailing or doubled slash, and would have the parent removed instead. */
export function requireExactPath({ normal, written }: ManagedPath, verb: string): void {
  if (normal === '/') throw new FieldError(`refusing to ${verb} /`, { field: 'path' });
  if (normal === written) return;
  throw new FieldError(`refusing to ${verb} ${written}: the path has an empty part, "." or ".."`, {
    field: 'path',
    suggestion: `Is a variable empty? If you do mean ${normal}, write exactly that.`,
  });
}

export const attributeFields: { readonly owner: Text; readonly group: Text; readonly mode: Text } = {
  owner: existingAccount('The user who owns it, by name or number. Left as it is if not given.'),
  group: existingAccount('Its group, by name or number. Left as it is if not given.'),
  mode: fileMode(
    'Its permissions, in octal or as `u=rw,go-w`. If not given they are left as they are, and a new file gets 0644.',
  ),
};

export const writeFields: { readonly validate: Field<ShellText | undefined>; readonly backup: Field<boolean> } = {
  validate: unhashed(
    refine(
      shellText(
        'Shell text that must accept the new file, written `%s`, before it replaces the old. `%%s` is a literal `%s`.',
      ),
      requireFileMark,
    ),
  ),
  backup: unhashed(withFallback(flag('Keep the old file beside the new one, as `NAME.TIME~`.'), false)),
};

export function accountNeeds({ owner, group }: Attributes): string[] {
  return [...(owner ? [`user:${owner}`] : []), ...(group ? [`group:${group}`, `user:${group}`] : [])];
}

/** With an empty variable for its name, a file would take the place of its folder. */
export function requireFileName({ normal, written }: ManagedPath): void {
  if (normal !== '/' && !written.endsWith('/')) return;
  throw new FieldError(`${written} names a folder, not a file`, {
    field: 'path',
    suggestion: "End the path with the file's name.",
  });
}

function requireFileMark(shell: ShellText): ShellText {
  const values = shell.meaning.filter((_part, index) => index % 2 === 1);
  if (values.some((value) => value.includes('%s'))) {
    throw new FieldError('a value in validate holds %s', { suggestion: 'If the value is the command, add | raw.' });
  }
  if (shell.display.includes('%s')) return shell;
  throw new FieldError('validate must name the new file as %s', { suggestion: 'For example: visudo -cf %s' });
}
