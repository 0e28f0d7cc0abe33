import type { Command } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { loadLibrary, set } from '../requests.ts';
import { isolatedLibrary } from '../runner/source.ts';

/** Defines the libraries of a step that are not in `sent`, and adds them to it. Isolated steps reuse their text. */
export function libraryDefinitions(work: Work, sent: Set<string>): string {
  const observers = Object.values(work.observe ?? {}).map(({ observer }) => observer.library);
  let code = '';
  for (const library of withNeeds([isolatedLibrary, ...observers, ...(work.libraries ?? [])])) {
    if (sent.has(library.name)) continue;
    sent.add(library.name);
    code += set('library', library.source, library.name);
    if (library !== isolatedLibrary) code += loadLibrary(library.name);
  }
  return code;
}

/** What an isolated step's shell is given. A user's own command gets nothing that could shadow a program. */
export function isolatedLibraries({ nature, work }: Command): string {
  const libraries = withNeeds(work.libraries ?? []);
  if (nature === 'command' && libraries.length === 0 && !work.content) return '';
  return [isolatedLibrary, ...libraries].map(({ name }) => name).join(' ');
}

/** Only then does the exit status of `fail_unchanged` mean that, and not some program's own. */
export function canRefuse({ nature, work }: Command): boolean {
  if (work.isolate && nature === 'command' && !work.libraries?.length) return false;
  const sources = [work.action, ...withNeeds(work.libraries ?? []).map(({ source }) => source)];
  return sources.some((source) => source.includes('fail_unchanged'));
}

function withNeeds(libraries: readonly Library[]): Library[] {
  return [...new Set(libraries.flatMap((library) => [...withNeeds(library.needs ?? []), library]))];
}
