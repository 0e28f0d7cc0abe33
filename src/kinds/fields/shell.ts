import type { ShellText } from '../../model/shell-text.ts';
import { FieldError, type FieldInput } from './kind.ts';
import { whenGiven, type OptionalField } from './field.ts';

/** A user's shell, in which values stay text. */
export function shellText(description: string): OptionalField<ShellText> {
  return {
    description,
    schema: { type: ['string', 'number', 'boolean'] },
    syntax: 'shell',
    read(input: FieldInput): ShellText {
      const shell = input.shell();
      if (shell.code.includes('\0')) throw new FieldError('shell text cannot hold a NUL character');
      return shell;
    },
    meaning: whenGiven((shell: ShellText) => shell.meaning),
  };
}
