import { loadPlaybook } from '../compile/playbook.ts';
import type { Task } from '../model/task.ts';
import type { Host } from '../execute/host.ts';
import { shellAction } from '../kinds/commands/user-shell.ts';
import { HostError } from '../targets/target.ts';
import { castAlone, castPlays, readPlaybookValues } from './cast.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import type { Member } from './member.ts';
import type { FleetOptions } from './options.ts';
import { inParallel } from './parallel.ts';
import { Progress, reportRun, type RunResult } from './progress.ts';

export interface CommandOptions extends FleetOptions {
  readonly as?: string;
  readonly timeoutSeconds?: number;
}

export type Visit<T> = { readonly host: string; readonly value: T } | { readonly host: string; readonly error: string };

/** Runs one command on every host, as it is: no template, no cache and no lock. */
export function runCommand(command: string, options: CommandOptions): Promise<RunResult> {
  return withFleet(undefined, options, async (fleet) => {
    const hosts = await hostsOf(fleet, undefined);
    const all = [...hosts.keys()].map((member) => new Progress(fleet, member));
    return reportRun(fleet, { mode: 'run' }, all, async () => {
      publishWarnings(fleet, fleet.warnings);
      await inParallel(all, options.parallel, async (progress) => {
        if (options.stop?.aborted) progress.fate = 'skipped';
        else
          await progress.attempt(async () =>
            (await progress.host(options.sudo ?? true)).run([commandTask(command, options)], { mode: 'run' }),
          );
        await progress.finish();
      });
    });
  });
}

/** Opens each host of the playbook, or of the options, for `visit`. The answers are in the order of the hosts. */
export function visitHosts<T>(
  spec: string | undefined,
  options: FleetOptions,
  visit: (host: Host) => Promise<T>,
): Promise<Visit<T>[]> {
  return withFleet(spec, options, async (fleet) => {
    const hosts = [...(await hostsOf(fleet, spec))];
    publishWarnings(fleet, fleet.warnings);
    const visits: Visit<T>[] = [];
    await inParallel([...hosts.entries()], options.parallel, async ([index, [member, sudo]]) => {
      let host: Host | undefined;
      try {
        host = await fleet.open(member, sudo);
        visits[index] = { host: member.label, value: await visit(host) };
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        visits[index] = { host: member.label, error: fleet.secrets.mask(error.message) };
      } finally {
        await host?.close();
      }
    });
    return visits;
  });
}

/** Each host, resolved, and whether it is used through sudo. */
export async function hostsOf(fleet: Fleet, spec: string | undefined): Promise<Map<Member, boolean>> {
  const hosts = new Map<Member, boolean>();
  if (spec === undefined) {
    for (const member of await castAlone(fleet)) hosts.set(member, fleet.options.sudo ?? true);
  } else {
    const playbook = loadPlaybook(spec);
    for (const { members, settings } of await castPlays(fleet, playbook, await readPlaybookValues(fleet, playbook))) {
      for (const member of members) hosts.set(member, hosts.get(member) ?? settings.sudo);
    }
  }
  await inParallel([...hosts.keys()], 8, (member) => fleet.resolve(member));
  return hosts;
}

function commandTask(command: string, { as, timeoutSeconds }: CommandOptions): Task {
  const place = { file: 'command line', line: 1, column: 1 };
  const label = command.trim().split('\n', 1).join('');
  const work = { action: shellAction(command), isolate: 'all' } as const;
  const defaults = { hash: '', claims: [], env: {}, retries: 0, delaySeconds: 0, okExit: [0], sensitive: false };
  return {
    name: 'run',
    source: place.file,
    place,
    steps: [
      {
        type: 'command',
        kind: 'shell',
        nature: 'command',
        rerun: 'on_change',
        label,
        place,
        work,
        as,
        timeoutSeconds,
        ...defaults,
      },
    ],
    tags: [],
    pre: [],
    post: [],
    onFailure: [],
    watches: { tasks: [], identities: [] },
    edges: [],
  };
}
