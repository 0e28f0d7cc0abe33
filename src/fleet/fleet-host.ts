import { hostVars } from '../compile/host-vars.ts';
import type { HostView } from '../compile/play.ts';
import { localUser } from '../execute/local-user.ts';
import { specError } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { scalarText } from '../spec/value.ts';
import { parsePort, type Address } from '../targets/address.ts';
import { localTarget } from '../targets/local.ts';
import type { SshPool } from '../targets/ssh/index.ts';
import type { Target } from '../targets/target.ts';
import type { InventoryHost } from './inventory/index.ts';
import { maskUnusedSecrets } from './unused-secrets.ts';

const SSH_CONNECTIONS = new Set(['ssh', 'smart', 'paramiko', 'paramiko_ssh']);

export type Groups = ReadonlyMap<string, readonly HostView[]>;

/** A host that the run knows of. */
export interface FleetHost {
  /** Unique in the run, as events and `--limit` have it. */
  readonly label: string;
  /** What expressions see. It fills up as the host is resolved, reached and run. */
  readonly view: { -readonly [Key in keyof HostView]: HostView[Key] };
  /** What the user wrote, for a host that was named by its address. */
  readonly written?: Address;
  access?: Access;
}

export interface Access {
  readonly target: Target;
  readonly local: boolean;
  readonly sudoPassword: () => string | undefined;
}

export interface Resolver {
  readonly groups: Groups;
  readonly secrets: Secrets;
  readonly targets: ReadonlyMap<string, Target>;
  unlock(name: string): Promise<InventoryHost>;
  pool(): Promise<SshPool>;
}

export function newFleetHost(
  label: string,
  { name, groups, vars, locked }: InventoryHost,
  written?: Address,
): FleetHost {
  return { label, written, view: { name, address: name, port: 22, user: '', groups, vars, locked } };
}

/** Works out how the host is reached, from its address, its `ansible_*` values and the ssh config. Connects nowhere. */
export async function resolveAccess(host: FleetHost, resolver: Resolver): Promise<Access> {
  if (host.access) return host.access;
  const { view, written } = host;
  if (view.locked) Object.assign(view, { vars: (await resolver.unlock(view.name)).vars, locked: undefined });
  maskUnusedSecrets(view.vars, resolver.secrets);
  const values = view.vars.size > 0 ? hostVars(view, resolver.groups, resolver.secrets) : undefined;
  const setting = (...names: string[]): string | undefined => {
    const name = names.find((candidate) => view.vars.has(`ansible_${candidate}`));
    return name && (scalarText(values?.get(`ansible_${name}`) ?? null) || undefined);
  };
  const secret = (...names: string[]): string | undefined => {
    const text = setting(...names);
    resolver.secrets.add(text ?? null);
    return text;
  };
  const sudoPassword = (): string | undefined => secret('become_password', 'become_pass', 'sudo_pass');
  const custom = resolver.targets.get(view.name);
  if (custom) return (host.access = { target: custom, local: false, sudoPassword });

  const plainLocal = view.name === 'local' && written?.user === undefined && written?.port === undefined;
  const connection = plainLocal && !setting('host') ? 'local' : (setting('connection') ?? 'ssh').replace(/.*\./, '');
  if (connection === 'local') {
    Object.assign(view, { address: setting('host', 'ssh_host') ?? '127.0.0.1', user: localUser() });
    return (host.access = { target: localTarget(), local: true, sudoPassword });
  }
  if (!SSH_CONNECTIONS.has(connection)) throw badSetting(view, 'ansible_connection', 'must be ssh or local');
  const portText = setting('port', 'ssh_port');
  const port = portText === undefined ? undefined : parsePort(portText);
  if (portText !== undefined && port === undefined) throw badSetting(view, 'ansible_port', 'must be from 1 to 65535');
  const destination = {
    host: setting('host', 'ssh_host') ?? written?.host ?? view.name,
    user: written?.user ?? setting('user', 'ssh_user'),
    port: written?.port ?? port,
    identityFile: setting('ssh_private_key_file', 'private_key_file'),
    sshArguments: [setting('ssh_common_args'), setting('ssh_extra_args')].filter(Boolean).join(' ') || undefined,
  };
  const pool = await resolver.pool();
  Object.assign(view, await pool.resolve(destination));
  // Read only when connecting, so that listing hosts needs no key.
  const connect: Target['connect'] = (signal) =>
    pool.target({ ...destination, password: secret('password', 'ssh_pass', 'ssh_password') }).connect(signal);
  return (host.access = { target: { connect }, local: false, sudoPassword });
}

function badSetting({ name, vars }: HostView, setting: string, rule: string): Error {
  const input = vars.get(setting);
  return specError(
    'inventory',
    `${setting} of ${name} ${rule}`,
    input?.type === 'text' ? undefined : input?.node.place,
  );
}
