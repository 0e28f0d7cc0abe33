import { sh } from '../model/quote.ts';
import type { Definition, Request, Setting, StepVariable, TaskRequest } from './protocol.ts';

// Writes the names of protocol.ts as shell code for the runner.

type Word = string | number | boolean | undefined;

/** One line of code. Each word is quoted; false and undefined are empty. */
export function request(name: Request, words: readonly Word[] = []): string {
  return `urk_${name} ${sh`${words}`}\n`;
}

export function taskRequest(task: number, name: TaskRequest, words: readonly Word[] = []): string {
  return `${definedName('task', task)} ${name} ${sh`${words}`}\n`;
}

/** Defines what `taskRequest` calls. The name and source are variables, since a dry run reads a moved task in place. */
export function defineTask(number: number, task: { name: string; source: string }, unrendered: boolean): string {
  const facts = `${number} "$u_name_${number}" "$u_source_${number}" ${sh`${unrendered}`}`;
  const dispatch = define('task', number, `"urk_$1" ${facts} "\${2-}" "\${3-}" "\${4-}"\n`);
  return set('name', task.name, number) + set('source', task.source, number) + dispatch;
}

export function define(name: Definition, number: number | undefined, lines: string): string {
  return `${definedName(name, number)}() {\n${lines || ':\n'}}\n`;
}

export function definedName(name: Definition, number?: number): string {
  return number === undefined ? `urk_${name}` : `urk_${name}_${number}`;
}

/** The keys must be letters, digits and underscores. */
export function set(name: Setting | StepVariable, value: Word, ...keys: (string | number)[]): string {
  return `${['u', name, ...keys].join('_')}=${sh`${value}`}\n`;
}

/** Runs the text of a library that `set` has sent. */
export const loadLibrary = (name: string): string => `eval "$u_library_${name}"\n`;
