import type { Kind } from '../../kinds/fields/kind.ts';
import type { Problems } from '../../model/problems.ts';
import type { OwnKind, Template } from './documents.ts';
import type { Sources } from './sources.ts';

/** What reading one playbook shares between its files. */
export interface Loader {
  readonly kinds: ReadonlyMap<string, Kind>;
  readonly sources: Sources;
  readonly problems: Problems;
  /** Of the file that is being read. */
  readonly dialect?: string;
  /** A file is read once for each set of own kinds that it can see, and each dialect. */
  readonly templates: Map<OwnKinds, Map<string, Template>>;
}

export type OwnKinds = ReadonlyMap<string, OwnKind>;
