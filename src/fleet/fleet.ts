import { setMaxListeners } from 'node:events';
import { dirname, resolve as absolutePath } from 'node:path';
import { withoutSilenced } from '../lint/silence.ts';
import type { Publish } from '../model/events.ts';
import type { Host } from '../execute/host.ts';
import { maskedPublish } from '../execute/masked.ts';
import { placeText, specError, type Place, type Problem } from '../model/problem.ts';
import { Secrets } from '../spec/secrets.ts';
import type { SshPool } from '../targets/ssh/index.ts';
import { HostError, type Target } from '../targets/target.ts';
import { loadInventory, type Inventory } from './inventory/index.ts';
import { resolveAccess, type Access, type FleetHost } from './fleet-host.ts';
import type { FleetOptions } from './options.ts';
import { HostRegistry } from './host-registry.ts';
import { createValuesReaders, type ValuesReader } from './values-file.ts';
import type { VaultSources } from './vault-sources.ts';

const LONGEST_EXCERPT = 160;

/** The host did not let urk in, as opposed to failing afterwards. */
export class ConnectError extends HostError {}

/** What all the hosts of one run share. */
export interface Fleet {
  readonly options: FleetOptions;
  readonly inventory: Inventory;
  readonly registry: HostRegistry;
  readonly secrets: Secrets;
  readonly readValues: ValuesReader;
  readonly vaultSources: VaultSources;
  readonly warnings: Problem[];
  /** The warnings that have been published, which other hosts need not repeat. */
  readonly warned: Set<string>;
  /** Masks secrets, stamps the time, and hands the event to every subscriber. */
  readonly publish: Publish;
  resolve(host: FleetHost): Promise<Access>;
  open(host: FleetHost, sudo: boolean): Promise<Host>;
}

/** Gives `use` a fleet, and ends every connection afterwards. `spec` is the playbook's file, if there is one. */
export async function withFleet<T>(
  spec: string | undefined,
  options: FleetOptions,
  use: (fleet: Fleet) => Promise<T>,
  loaded?: Inventory,
): Promise<T> {
  const secrets = new Secrets();
  for (const name of ['URK_SUDO_PASSWORD', 'URK_SSH_PASSWORD']) secrets.add(process.env[name] ?? null);
  for (const signal of [options.stop, options.kill]) if (signal) setMaxListeners(0, signal);
  const { readValues, readUnasked, vaultSources } = createValuesReaders(options, secrets);
  const playbookDirectory = spec === undefined ? undefined : dirname(spec);
  const inventory =
    loaded ??
    (await loadInventory(options.inventory ?? [], {
      runExecutables: true,
      readValues,
      readUnasked,
      playbookDirectory,
    }));
  const warnings = [...inventory.warnings];
  const registry = new HostRegistry(inventory, warnings);
  const stamp: Publish = (body) => {
    const event = { ...body, time: new Date().toISOString() };
    for (const subscriber of options.subscribers ?? []) subscriber(event);
  };

  let pool: Promise<SshPool> | undefined;
  const warn = (message: string): void => stamp({ type: 'notice', level: 'warning', message });
  const resolve = (host: FleetHost): Promise<Access> =>
    resolveAccess(host, {
      groups: registry.groups,
      secrets,
      unlock: (name) => inventory.hostWithKeys(name),
      targets: new Map(Object.entries(options.targets ?? {})),
      pool: () =>
        (pool ??= import('../targets/ssh/index.ts').then(({ createSshPool }) => createSshPool({ ...options, warn }))),
    });
  const sharedPassword = sudoPasswordOnce(options, secrets);
  const silenceSeconds = silenceLimit();
  const open = async (host: FleetHost, sudo: boolean): Promise<Host> => {
    const [{ openHost }, access] = await Promise.all([import('../execute/api/open.ts'), resolve(host)]);
    const { lockWaitSeconds, stop, kill } = options;
    const stateDir = access.local && options.stateDir ? absolutePath(options.stateDir) : options.stateDir;
    const sudoPassword = async (): Promise<string | undefined> => access.sudoPassword() ?? sharedPassword();
    const settings = { name: host.label, sudo, sudoPassword, stateDir, lockWaitSeconds, silenceSeconds };
    return openHost(reaching(access.target), { ...settings, secrets, publish: stamp, stop, kill });
  };
  try {
    const publish = maskedPublish(stamp, secrets);
    return await use({
      options,
      inventory,
      registry,
      secrets,
      readValues,
      vaultSources,
      warnings,
      warned: new Set(),
      publish,
      resolve,
      open,
    });
  } finally {
    (await pool)?.close();
  }
}

export function publishWarnings({ publish, warned }: Fleet, warnings: readonly Problem[]): void {
  const fresh = new Map(warnings.map((warning) => [warningText(warning), warning]));
  for (const text of fresh.keys()) {
    if (warned.has(text)) fresh.delete(text);
    warned.add(text);
  }
  for (const warning of withoutSilenced([...fresh.values()])) {
    publish({ type: 'notice', level: 'warning', message: warningText(warning) });
  }
}

/** With the rule's name, by which the warning is silenced. A line that is too long to read is left out. */
function warningText({ rule, message, place, suggestion, related = [] }: Problem): string {
  const placed = (at: Place, text: string): string[] => [
    `${placeText(at)}: ${text}`,
    ...(at.excerpt && at.excerpt.length <= LONGEST_EXCERPT ? [`  ${at.line} | ${at.excerpt}`] : []),
  ];
  return [
    ...(place ? placed(place, `${message} [${rule}]`) : [message]),
    ...related.flatMap((other) => placed(other.place, other.message)),
    ...(suggestion ? [suggestion] : []),
  ].join('\n');
}

function reaching(target: Target): Target {
  return {
    async connect(signal) {
      try {
        return await target.connect(signal);
      } catch (error) {
        if (signal?.aborted) throw new HostError('interrupted');
        throw error instanceof HostError ? new ConnectError(error.message) : error;
      }
    },
  };
}

function sudoPasswordOnce({ prompt }: FleetOptions, secrets: Secrets): () => Promise<string | undefined> {
  let answer: Promise<string | undefined> | undefined;
  const ask = async (): Promise<string | undefined> => {
    const password = process.env.URK_SUDO_PASSWORD || (await prompt?.('sudo password:', { hidden: true }));
    secrets.add(password ?? null);
    return password;
  };
  return () => (answer ??= ask());
}

function silenceLimit(): number | undefined {
  const text = process.env.URK_SILENCE_SECONDS;
  if (text && !/^[1-9]\d{0,5}$/.test(text))
    throw specError('usage', 'URK_SILENCE_SECONDS must be a whole number above 0');
  return text ? Number(text) : undefined;
}
