import type { Host } from '../execute/host.ts';
import type { Fleet } from './fleet.ts';

/** The hosts that steps are delegated to. Each has one runner of its own, since its play may be busy with another. */
export class Delegates {
  private readonly hosts = new Map<string, Promise<Host>>();
  private naming: Promise<unknown> = Promise.resolve();

  constructor(private readonly fleet: Fleet) {}

  /** On the controller itself a step runs as the person at it, unless it names an account. */
  async host(name: string, as: string | undefined, playSudo: boolean): Promise<Host> {
    // One at a time, or two hosts could each add the same new address.
    const named = this.naming.then(() => this.fleet.registry.one(name));
    this.naming = named.catch(() => undefined);
    const host = await named;
    const { local } = await this.fleet.resolve(host);
    const sudo = playSudo && !(local && as === undefined);
    const key = `${sudo} ${host.label}`;
    const opened = this.hosts.get(key) ?? this.fleet.open(host, sudo);
    this.hosts.set(key, opened);
    return opened;
  }

  async close(): Promise<void> {
    const open = [...this.hosts.values()];
    this.hosts.clear();
    await Promise.allSettled(open.map(async (host) => (await host).close()));
  }
}
