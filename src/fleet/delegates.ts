import type { Host } from '../execute/host.ts';
import { SpecError } from '../model/problem.ts';
import type { FleetHost } from './fleet-host.ts';
import type { Fleet } from './fleet.ts';

/** The hosts that steps are delegated to. Each has one runner of its own, since its play may be busy with another. */
export class Delegates {
  private readonly hosts = new Map<string, Promise<Host>>();
  private naming: Promise<unknown> = Promise.resolve();

  constructor(private readonly fleet: Fleet) {}

  /** On the controller itself a step runs as the person at it, unless it names an account. */
  async host(name: string, as: string | undefined, playSudo: boolean): Promise<Host> {
    const host = await this.named(name);
    const { local } = await this.fleet.resolve(host);
    const sudo = playSudo && !(local && as === undefined);
    const key = `${sudo} ${host.label}`;
    const opened = this.hosts.get(key) ?? this.fleet.open(host, sudo);
    this.hosts.set(key, opened);
    return opened;
  }

  /** Where a name leads, whatever the login. Undefined for the controller, and for a name that its step will refuse. */
  async address(name: string): Promise<string | undefined> {
    try {
      const host = await this.named(name);
      const { local } = await this.fleet.resolve(host);
      return local ? undefined : `${host.view.address.toLowerCase()}:${host.view.port}`;
    } catch (error) {
      if (error instanceof SpecError) return undefined;
      throw error;
    }
  }

  async close(): Promise<void> {
    const open = [...this.hosts.values()];
    this.hosts.clear();
    await Promise.allSettled(open.map(async (host) => (await host).close()));
  }

  /** One at a time, or two hosts could each add the same new address. */
  private named(name: string): Promise<FleetHost> {
    const named = this.naming.then(() => this.fleet.registry.one(name));
    this.naming = named.catch(() => undefined);
    return named;
  }
}
