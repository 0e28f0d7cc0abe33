import { choice, commaList, count, duration, flag, list, positiveInteger, text, toggle, typed } from './declare.ts';
import type { Option, Route } from './route.ts';

const HOSTS = 'Host';
const VALUES = 'Value';
const TASKS = 'Task';
const CONNECTION = 'Connection';
const OUTPUT = 'Output';

export const inventoryOptions = {
  inventory: list('inventory', 'PATH', 'An inventory file, folder or program', {
    short: 'i',
    group: HOSTS,
    complete: 'file',
  }),
};

export const hostOptions = {
  hosts: list('host', 'HOST', "Use this instead of the playbook's hosts: a pattern, [user@]host[:port] or local", {
    short: 'H',
    group: HOSTS,
    complete: 'host',
  }),
  ...inventoryOptions,
  limit: list('limit', 'PATTERN', 'Keep only the hosts that match, as in web:&prod:!web3', {
    short: 'l',
    group: HOSTS,
    complete: 'host',
  }),
  shard: typed(
    text('shard', 'I/N', 'Keep only part I of N, counted from 1', { group: HOSTS }),
    'I/N with I from 1 to N, such as 2/5',
    readShard,
  ),
};

export const keyOptions = {
  vaultPasswordFiles: list('vault-password-file', 'FILE', 'Read an Ansible Vault password from this file', {
    group: VALUES,
    complete: 'file',
  }),
  ageIdentityFiles: list('age-identity', 'FILE', 'Decrypt values files with this age identity', {
    group: VALUES,
    complete: 'file',
  }),
};

export const valueOptions = {
  set: list('set', 'NAME=VALUE', 'Give a parameter a value', { group: VALUES, complete: 'parameter' }),
  values: list('values', 'FILE', 'Read parameters from a plain or encrypted file', { group: VALUES, complete: 'file' }),
  ...keyOptions,
};

export const taskOptions = {
  only: commaList('only', 'TASK', 'Keep only this task and those nested under it', { group: TASKS, complete: 'task' }),
  tags: commaList('tags', 'TAG', 'Keep only the tasks with one of these tags', { group: TASKS, complete: 'tag' }),
  skipTags: commaList('skip-tags', 'TAG', 'Leave out the tasks with one of these tags', {
    group: TASKS,
    complete: 'tag',
  }),
};

export const connectionOptions = {
  parallel: positiveInteger('parallel', 'Work on at most N hosts at once', { short: 'j', group: CONNECTION }),
  sshConfig: text('ssh-config', 'FILE', 'Read this instead of ~/.ssh/config', { group: CONNECTION, complete: 'file' }),
  transport: choice('transport', 'NAME', 'The SSH client', ['auto', 'ssh2', 'openssh'], { group: CONNECTION }),
  connectTimeoutSeconds: duration('connect-timeout', 'Give up on a host that does not answer in this time', {
    group: CONNECTION,
  }),
  sudo: toggle('sudo', "Become root, or stay the login user; replaces the playbook's sudo", { group: CONNECTION }),
  stateDir: text('state-dir', 'DIR', 'Keep the cache in this folder on the host', {
    group: CONNECTION,
    complete: 'directory',
  }),
  lockWaitSeconds: duration('lock-wait', 'Wait this long for a host that another run holds', {
    group: CONNECTION,
    allowZero: true,
  }),
};

export const fleetOptions = { ...hostOptions, ...valueOptions, ...connectionOptions };
export const playbookOptions = { ...hostOptions, ...valueOptions, ...taskOptions, ...connectionOptions };

/** The first format is the default. */
export function outputOption<const T extends string>(formats: readonly [T, ...T[]]): Option<T> {
  return choice('output', 'FORMAT', 'The format', formats, { short: 'o', group: OUTPUT });
}

export const colorOption: Option<'auto' | 'always' | 'never'> = {
  ...choice('color', 'WHEN', 'When to colour (always, if given alone)', ['auto', 'always', 'never'], { group: OUTPUT }),
  form: 'optional',
  alone: 'always',
};
export const verboseOption = count('verbose', 'Also show unchanged steps and all output', {
  short: 'v',
  group: OUTPUT,
});
export const helpOption = flag('help', 'Show this help', { short: 'h', group: OUTPUT });
export const versionOption = flag('version', "Show urk's version", { group: OUTPUT });

/** Every route takes these, so that an alias can hold them. None narrows a run, so ignoring one is harmless. */
const tolerated: readonly Option[] = [
  ...Object.values({ ...inventoryOptions, ...keyOptions, ...connectionOptions }),
  outputOption(['text']),
  verboseOption,
  versionOption,
];

/** What help, man pages and completion show. */
export function listedOptions(route: Route): Option[] {
  return byName([...Object.values(route.options), colorOption, helpOption]);
}

export function acceptedOptions(route: Route): Option[] {
  return byName([...listedOptions(route), ...tolerated]);
}

/** Before the route is known, any option of a route below may come. */
export function optionsBelow(route: Route): Option[] {
  return byName([...route.routes.flatMap(optionsBelow), ...acceptedOptions(route)]);
}

function byName(options: readonly Option[]): Option[] {
  const first = new Map<string, Option>();
  for (const option of options) if (!first.has(option.name)) first.set(option.name, option);
  return [...first.values()];
}

function readShard(value: string): { index: number; count: number } | undefined {
  const [index = 0, parts = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(value)?.slice(1).map(Number) ?? [];
  return index >= 1 && index <= parts ? { index, count: parts } : undefined;
}
