import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { readText } from '../../spec/decode.ts';
import type { Node } from '../../spec/node.ts';
import { parseYaml } from '../../spec/yaml/parse.ts';
import { addGroup, addHost, inventoryError, inventoryWarning, type ParsedInventory } from './parsed.ts';
import { isFolder, namesInFolder } from './folder.ts';
import { expandHosts } from './host-range.ts';
import { readIni } from './ini.ts';
import { readYamlInventory } from './yaml.ts';

const skippedInFolders = /^(group_vars|host_vars|vars_plugins)$|\.(py[co]|swp|bak|rpm|md|txt|rst|orig|cfg|retry)$/;
const looksLikeYaml = /^(---|%YAML|\{|\$ANSIBLE_VAULT|-----BEGIN AGE|[^\s[=]+:(\s|$))/;

export interface SourceOptions {
  readonly runExecutables: boolean;
  /** Reads a YAML or JSON file, which may be encrypted. */
  readonly readValues: (path: string) => Promise<Node | undefined>;
}

/** Adds one `--inventory` to what is parsed. Returns the folder in which its `group_vars` and `host_vars` would be. */
export async function readSource(path: string, parsed: ParsedInventory, options: SourceOptions): Promise<string[]> {
  if (path.includes(',') && !existsSync(path)) {
    const place = { file: '--inventory', line: 1, column: 1, excerpt: path };
    const entries = path
      .split(',')
      .map((entry) => entry.trim())
      .filter(Boolean);
    for (const host of entries.flatMap((entry) => expandHosts(entry, place)))
      addHost(parsed, addGroup(parsed, 'ungrouped'), host, place);
    return [];
  }
  if (!existsSync(path)) {
    throw inventoryError(
      `there is no inventory ${path}`,
      undefined,
      /\/|\.(ini|ya?ml|json)$/.test(path) ? undefined : `If it is a host, write "${path},".`,
    );
  }
  await readPath(path, parsed, options);
  return [isFolder(path) ? path : dirname(path)];
}

async function readPath(path: string, parsed: ParsedInventory, options: SourceOptions): Promise<void> {
  if (isFolder(path)) {
    for (const name of namesInFolder(path))
      if (!skippedInFolders.test(name)) await readPath(join(path, name), parsed, options);
  } else if (!isProgram(path)) await readFile(path, parsed, options);
  else if (options.runExecutables) await (await import('./executable.ts')).readExecutable(path, parsed);
  else
    parsed.warnings.push(inventoryWarning(`${path} is a program and was not run, so its hosts and values are unknown`));
}

async function readFile(path: string, parsed: ParsedInventory, { readValues }: SourceOptions): Promise<void> {
  const extension = extname(path).toLowerCase();
  if (extension === '.toml')
    throw inventoryError(
      `${path}: TOML inventories are not read`,
      undefined,
      'Convert it with: ansible-inventory --list --yaml',
    );
  if (!['.yml', '.yaml', '.json', '.age'].includes(extension)) {
    const text = readText(path);
    if (/^#!\s*\/(?!.*ansible)/.test(text)) {
      throw inventoryError(
        'this inventory looks like a program, but is not executable',
        { file: path, line: 1, column: 1 },
        `Run: chmod +x ${path}`,
      );
    }
    const first = text.split('\n').find((line) => !/^\s*([#;]|$)/.test(line)) ?? '';
    if (!looksLikeYaml.test(first.trim())) return readIni(text, path, parsed);
    // A pipe cannot be read twice.
    if (!statSync(path).isFile()) return addYaml(parseYaml(text, path).root, parsed);
  }
  addYaml(await readValues(path), parsed);
}

function addYaml(root: Node | undefined, parsed: ParsedInventory): void {
  if (root) readYamlInventory(root, parsed);
}

/** The executable bit alone says little: on a Windows or shared drive every file has it. */
function isProgram(path: string): boolean {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || (stats.mode & 0o111) === 0) return false;
    const [descriptor, start] = [openSync(path, 'r'), Buffer.alloc(4)];
    readSync(descriptor, start);
    closeSync(descriptor);
    // A script, or an ELF or Mach-O program.
    return /^(2321|7f454c46|cffaedfe|cafebabe)/.test(start.toString('hex'));
  } catch {
    return false;
  }
}
