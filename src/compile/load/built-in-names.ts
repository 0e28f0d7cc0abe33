import type { Nodes } from './documents.ts';
import { writtenText } from './nodes.ts';

// Names that a spec can use without declaring them. They are checked on loading, and get their values in a scope.

export const hostFields = ['name', 'address', 'port', 'user', 'groups', 'vars'];
export const resultFields = ['stdout', 'stderr', 'exit_code', 'stdout_lines'];

export function loopVariable(options: Nodes): string {
  return writtenText(options.get('each_as')) ?? 'item';
}
