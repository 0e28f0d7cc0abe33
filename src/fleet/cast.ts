import { createHash } from 'node:crypto';
import type { Play, Playbook, PlaySettings } from '../compile/play.ts';
import type { Inputs } from '../spec/input.ts';
import { specError, type Place } from '../model/problem.ts';
import type { Fleet } from './fleet.ts';
import { readInputs } from './inputs.ts';
import type { Member } from './member.ts';
import { readParamSources } from './param-sources.ts';

/** A play with the hosts that it runs on. */
export interface CastPlay {
  readonly play: Play;
  readonly settings: PlaySettings;
  readonly members: readonly Member[];
}

export interface Values {
  readonly inputs: Inputs;
  readonly fallbacks: Inputs;
}

/** A parameter's `from` is not followed, and its command not run, where the value is given anyway. */
export async function readPlaybookValues(fleet: Fleet, { params }: Playbook): Promise<Values> {
  const inputs = await readInputs(params, fleet.options, fleet.readValues, fleet.warnings);
  const hosts = [...fleet.inventory.hosts.values()];
  const given = (name: string): boolean =>
    inputs.has(name) || (hosts.length > 0 && hosts.every(({ vars }) => vars.has(name)));
  return { inputs, fallbacks: await readParamSources(params.filter(({ name, from }) => from && !given(name))) };
}

export async function castPlays(fleet: Fleet, playbook: Playbook, { inputs, fallbacks }: Values): Promise<CastPlay[]> {
  const { options } = fleet;
  const plays: CastPlay[] = [];
  for (const play of playbook.plays) {
    const written = play.settings(new Map([...fallbacks, ...inputs]));
    const patterns = options.hosts ?? written.hosts;
    if (!patterns) {
      const suggestion = 'Add `hosts:` or pass --host; for this machine, write `local`.';
      throw specError('no-hosts', 'there are no hosts to run this on', play.place, suggestion);
    }
    const members = await fleet.roster.select(patterns, options.hosts ? undefined : play.place);
    plays.push({ play, settings: { ...written, sudo: options.sudo ?? written.sudo }, members });
  }
  const takesPart = narrow(
    fleet,
    plays.flatMap(({ members }) => members),
    options.hosts ? undefined : playbook.plays[0]?.place,
  );
  return plays.map((play) => ({ ...play, members: play.members.filter(takesPart) }));
}

/** The hosts of a route that has no playbook: those of `--host`, or else the whole inventory. */
export async function castAlone(fleet: Fleet): Promise<Member[]> {
  const { hosts, inventory } = fleet.options;
  if (!hosts && !inventory) {
    throw specError(
      'no-hosts',
      'no hosts are given',
      undefined,
      'Pass --host or --inventory; for this machine, -H local.',
    );
  }
  const members = await fleet.roster.select(hosts ?? ['all']);
  return members.filter(narrow(fleet, members));
}

/** A shard may be empty, but a selection or a limit that leaves nothing is a mistake. */
function narrow(fleet: Fleet, members: readonly Member[], place?: Place): (member: Member) => boolean {
  const { options, roster, warnings } = fleet;
  const hint = (): string | undefined => warnings.findLast(({ rule }) => rule === 'unknown-host')?.suggestion;
  if (members.length === 0) {
    const message = options.hosts ? `no host matches ${options.hosts.join(',')}` : 'no host matches';
    throw specError('no-hosts', message, place, options.inventory ? hint() : 'Pass an inventory with -i.');
  }
  const limited = roster.limit(options.limit);
  if (!members.some(limited)) throw specError('no-hosts', `--limit ${options.limit} leaves no host`, undefined, hint());
  const { shard } = options;
  return (member) => limited(member) && (!shard || shardOf(member.label, shard.count) === shard.index);
}

/** By name alone, so a host keeps its shard when others come and go. */
function shardOf(label: string, count: number): number {
  return (createHash('sha256').update(label).digest().readUInt32BE() % count) + 1;
}
