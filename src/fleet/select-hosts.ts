import { createHash } from 'node:crypto';
import type { Play, LoadedPlaybook, PlaySettings } from '../compile/play.ts';
import { specError, type Place } from '../model/problem.ts';
import type { Fleet } from './fleet.ts';
import type { FleetHost } from './fleet-host.ts';
import type { PlaybookInputs } from './playbook-inputs.ts';

/** A play with the hosts that it runs on. */
export interface PlayWithHosts {
  readonly play: Play;
  readonly settings: PlaySettings;
  readonly hosts: readonly FleetHost[];
}

export async function selectHosts(
  fleet: Fleet,
  playbook: LoadedPlaybook,
  { inputs, fallbacks }: PlaybookInputs,
): Promise<PlayWithHosts[]> {
  const { options } = fleet;
  const plays: PlayWithHosts[] = [];
  for (const play of playbook.plays) {
    const written = play.settings(new Map([...fallbacks, ...inputs]));
    const patterns = options.hosts ?? written.hosts;
    if (!patterns) {
      const suggestion = 'Add `hosts:` or pass --host; for this machine, write `local`.';
      throw specError('no-hosts', 'there are no hosts to run this on', play.place, suggestion);
    }
    const hosts = await fleet.registry.select(patterns, options.hosts ? undefined : play.place);
    plays.push({ play, settings: { ...written, sudo: options.sudo ?? written.sudo }, hosts });
  }
  const takesPart = narrow(
    fleet,
    plays.flatMap(({ hosts }) => hosts),
    options.hosts ? undefined : playbook.plays[0]?.place,
  );
  return plays.map((play) => ({ ...play, hosts: play.hosts.filter(takesPart) }));
}

/** The hosts of a route that has no playbook: those of `--host`, or else the whole inventory. */
export async function selectHostsWithoutPlaybook(fleet: Fleet): Promise<FleetHost[]> {
  const { hosts: patterns, inventory } = fleet.options;
  if (!patterns && !inventory) {
    throw specError(
      'no-hosts',
      'no hosts are given',
      undefined,
      'Pass --host or --inventory; for this machine, -H local.',
    );
  }
  const hosts = await fleet.registry.select(patterns ?? ['all']);
  return hosts.filter(narrow(fleet, hosts));
}

/** A shard may be empty, but a selection or a limit that leaves nothing is a mistake. */
function narrow(fleet: Fleet, hosts: readonly FleetHost[], place?: Place): (host: FleetHost) => boolean {
  const { options, registry, warnings } = fleet;
  const hint = (): string | undefined => warnings.findLast(({ rule }) => rule === 'unknown-host')?.suggestion;
  if (hosts.length === 0) {
    const message = options.hosts ? `no host matches ${options.hosts.join(',')}` : 'no host matches';
    throw specError('no-hosts', message, place, options.inventory ? hint() : 'Pass an inventory with -i.');
  }
  const limited = registry.limit(options.limit);
  if (!hosts.some(limited)) throw specError('no-hosts', `--limit ${options.limit} leaves no host`, undefined, hint());
  const { shard } = options;
  return (host) => limited(host) && (!shard || shardOf(host.label, shard.count) === shard.index);
}

/** By name alone, so a host keeps its shard when others come and go. */
function shardOf(label: string, count: number): number {
  return (createHash('sha256').update(label).digest().readUInt32BE() % count) + 1;
}
