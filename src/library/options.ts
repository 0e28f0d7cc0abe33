import type { RunEvent } from '../model/events.ts';
import { didYouMean } from '../spec/suggest.ts';
import type { Json } from '../spec/value.ts';
import type { Target } from '../targets/target.ts';

/** Unless a comment says otherwise, an option is the command line's of the same name. */
export interface RunOptions {
  readonly hosts?: readonly string[];
  /** Hosts that the program reaches in its own way. With no `hosts` and no `inventory`, the run is on these. */
  readonly targets?: Readonly<Record<string, Target>>;
  readonly inventory?: readonly string[];
  readonly limit?: string;
  /** The playbook's parameters. They are data, never rendered. */
  readonly params?: Readonly<Record<string, Json>>;
  readonly values?: readonly string[];
  readonly vaultPasswordFiles?: readonly string[];
  readonly ageIdentityFiles?: readonly string[];
  readonly only?: readonly string[];
  readonly tags?: readonly string[];
  readonly skipTags?: readonly string[];
  readonly parallel?: number;
  readonly sudo?: boolean;
  readonly stateDir?: string;
  readonly takeOver?: boolean;
  readonly diff?: boolean;
  readonly sshConfig?: string;
  readonly transport?: 'auto' | 'ssh2' | 'openssh';
  /** Gets the events of `-o json`. */
  readonly onEvent?: (event: RunEvent) => void;
  /** Lets running steps finish and starts no others, like a first Ctrl-C. */
  readonly signal?: AbortSignal;
  /** Ends running steps too, like a second. */
  readonly killSignal?: AbortSignal;
}

const shapes: Record<keyof RunOptions, 'list' | 'single'> = {
  hosts: 'list',
  inventory: 'list',
  values: 'list',
  vaultPasswordFiles: 'list',
  ageIdentityFiles: 'list',
  only: 'list',
  tags: 'list',
  skipTags: 'list',
  targets: 'single',
  limit: 'single',
  params: 'single',
  parallel: 'single',
  sudo: 'single',
  stateDir: 'single',
  takeOver: 'single',
  diff: 'single',
  sshConfig: 'single',
  transport: 'single',
  onEvent: 'single',
  signal: 'single',
  killSignal: 'single',
};

/** For callers with no type checker: a misspelled `limit` must not come to mean every host. */
export function checkOptions(options: RunOptions): void {
  const known = new Map(Object.entries(shapes));
  for (const [name, value] of Object.entries(options)) {
    const shape = known.get(name);
    if (!shape)
      throw new TypeError(`there is no option "${name}". ${didYouMean(name, [...known.keys()]) ?? ''}`.trim());
    if (value !== undefined && Array.isArray(value) !== (shape === 'list')) {
      throw new TypeError(`${name} must ${shape === 'list' ? '' : 'not '}be an array`);
    }
  }
}
