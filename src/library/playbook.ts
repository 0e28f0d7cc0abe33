import type { LoadedPlaybook } from '../compile/play.ts';
import { loadPlaybook as load, playbookFromNode } from '../compile/playbook.ts';
import type { Kind } from '../kinds/fields/kind.ts';
import { specError } from '../model/problem.ts';
import type { Json } from '../spec/value.ts';
import { parseYaml } from '../spec/yaml/parse.ts';

type JsonMap = { readonly [key: string]: Json | undefined };

/** A validated playbook. It can be run any number of times. */
export interface Playbook {
  readonly file: string;
}

export interface LoadOptions {
  /** Kinds of step beside the built-in ones. */
  readonly kinds?: readonly Kind[];
}

/** Takes the same keys as a YAML playbook, and its strings are rendered too. */
export interface PlaybookBuilder {
  /** Sets keys of the playbook, such as `hosts`, `sudo`, `params` and `vars`. */
  set(keys: JsonMap): void;
  /** Adds a task: a list of steps, or a map with `steps` or `use`. */
  task(name: string, task: readonly (string | JsonMap)[] | JsonMap): void;
}

/** Keeps the compiler's types out of the public ones. */
const loaded = new WeakMap<Playbook, LoadedPlaybook>();

/** Reads a YAML or JSON playbook. Throws a `SpecError` with every problem that it finds. */
export function loadPlaybook(file: string, options?: LoadOptions): Playbook {
  return handle(load(file, options));
}

/** `file` need not exist: hosts record its base name as the tasks' source, and local paths start from its folder. */
export function buildPlaybook(
  file: string,
  build: (playbook: PlaybookBuilder) => void,
  options?: LoadOptions,
): Playbook {
  const keys = new Map<string, Json | undefined>();
  const tasks: string[] = [];
  build({
    set: (given) => Object.entries(given).forEach(([key, value]) => keys.set(key, value)),
    task: (name, task) => void tasks.push(entry(name, task)),
  });
  const entries = [...keys].flatMap(([key, value]) => (value === undefined ? [] : entry(key, value)));
  if (tasks.length > 0) entries.push(`"tasks": {\n${tasks.join(',\n')}\n}`);
  // As text, the spec meets the same checks as a file, and an error can quote the line that it is about.
  const { root } = parseYaml(`{\n${entries.join(',\n')}\n}\n`, file);
  if (!root) throw specError('empty-spec', `${file} is empty`);
  return handle(playbookFromNode(root, options));
}

export function loadedPlaybook(playbook: Playbook): LoadedPlaybook {
  const found = loaded.get(playbook);
  if (!found) throw new TypeError('expected a playbook from loadPlaybook or buildPlaybook');
  return found;
}

function handle(playbook: LoadedPlaybook): Playbook {
  const made = { file: playbook.file };
  loaded.set(made, playbook);
  return made;
}

function entry(name: string, value: unknown): string {
  return `${JSON.stringify(name)}: ${JSON.stringify(value, refuseNumericMode, 2)}`;
}

/** A mode is read by its digits, and 0o644 would arrive as 420. */
function refuseNumericMode(key: string, value: unknown): unknown {
  if (typeof value !== 'number' || !/^(file_)?mode$/.test(key)) return value;
  throw specError('numeric-mode', `${key} is the number ${value}`, undefined, "Write it as a string, such as '0644'.");
}
