import { extname, join, resolve } from 'node:path';
import type { Input, Inputs } from '../../spec/input.ts';
import type { Problem } from '../../model/problem.ts';
import { inventoryWarning, originAt } from './parsed.ts';
import { mapEntries } from './entries.ts';
import { isFolder, namesInFolder } from './folder.ts';
import type { SourceOptions } from './source.ts';

const extensions = ['', '.yml', '.yaml', '.json'];
/** urk's own encrypted files are read beside the plain one. */
const encryptedExtensions = ['.age', '.yml.age', '.yaml.age', '.json.age'];

/** The values that the `group_vars` and `host_vars` of one folder give to a group or a host. */
export type VarsFolder = (role: 'group' | 'host', name: string) => Promise<Inputs>;

/** A file is read when a host first needs it, and once, by whatever path its folder is named. */
export function varsFolder(
  readValues: SourceOptions['readValues'],
  warnings: Problem[],
): (directory: string) => VarsFolder {
  const listings = new Map<string, ReadonlySet<string>>();
  const values = new Map<string, Promise<Inputs>>();

  async function read(folder: string, name: string, owner: string): Promise<Inputs> {
    const listing = listings.get(folder) ?? new Set(isFolder(folder) ? namesInFolder(folder) : []);
    listings.set(folder, listing);
    const present = (endings: readonly string[]): string[] =>
      endings.filter((ending) => listing.has(name + ending)).map((ending) => join(folder, name + ending));
    const [first, ...shadowed] = present(extensions);
    for (const path of shadowed) warnings.push(inventoryWarning(`${path} is not read, since ${first} comes before it`));
    const inputs = new Map<string, Input>();
    for (const file of [first ?? [], present(encryptedExtensions)].flat().flatMap(filesAt)) {
      for (const [key, { keyPlace, node }] of mapEntries(
        await readValues(file),
        'this file must be a map of names to values',
      )) {
        inputs.set(key, { type: 'jinja', origin: originAt(owner, keyPlace), node });
      }
    }
    return inputs;
  }

  return (directory) => {
    const absolute = resolve(directory);
    return (role, name) => {
      const key = `${absolute}\0${role}\0${name}`;
      const inputs = values.get(key) ?? read(join(directory, `${role}_vars`), name, `${role} ${name}`);
      values.set(key, inputs);
      return inputs;
    };
  };
}

function filesAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const names = namesInFolder(path).filter((name) => [...extensions, '.age'].includes(extname(name)));
  return names.flatMap((name) => filesAt(join(path, name)));
}
