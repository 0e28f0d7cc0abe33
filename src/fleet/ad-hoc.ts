import { loadPlaybook } from '../compile/playbook.ts';
import type { Task } from '../model/task.ts';
import type { Host } from '../execute/host.ts';
import { shellAction } from '../kinds/commands/user-shell.ts';
import { HostError } from '../targets/target.ts';
import { readPlaybookInputs } from './playbook-inputs.ts';
import { selectHostsWithoutPlaybook, selectHosts } from './select-hosts.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import type { FleetHost } from './fleet-host.ts';
import { mistypedValues } from './mistyped-values.ts';
import type { FleetOptions } from './options.ts';
import { inParallel } from './parallel.ts';
import { HostRun, reportRun, type FleetResult } from './host-run.ts';

export interface CommandOptions extends FleetOptions {
  readonly as?: string;
  readonly timeoutSeconds?: number;
}

export type HostAnswer<T> =
  { readonly host: string; readonly value: T } | { readonly host: string; readonly error: string };

/** Runs one command on every host, as it is: no rendering, no cache and no lock. */
export function runCommand(command: string, options: CommandOptions): Promise<FleetResult> {
  return withFleet(undefined, options, async (fleet) => {
    const hosts = await hostsOf(fleet, undefined);
    const all = [...hosts.keys()].map((host) => new HostRun(fleet, host));
    return reportRun(fleet, { mode: 'run' }, all, async () => {
      publishWarnings(fleet, fleet.warnings);
      await inParallel(all, options.parallel, async (hostRun) => {
        if (options.stop?.aborted) hostRun.droppedAs = 'skipped';
        else
          await hostRun.attempt(async () =>
            (await hostRun.connect(options.sudo ?? true)).run([commandTask(command, options)], { mode: 'run' }),
          );
        await hostRun.finish();
      });
    });
  });
}

/** Opens each host of the playbook, or of the options, for `ask`. The answers are in the order of the hosts. */
export function askHosts<T>(
  spec: string | undefined,
  options: FleetOptions,
  ask: (host: Host) => Promise<T>,
): Promise<HostAnswer<T>[]> {
  return withFleet(spec, options, async (fleet) => {
    const hosts = [...(await hostsOf(fleet, spec))];
    publishWarnings(fleet, fleet.warnings);
    const answers: HostAnswer<T>[] = [];
    await inParallel([...hosts.entries()], options.parallel, async ([index, [host, [sudo = true]]]) => {
      answers[index] = await answerOf(fleet, host, sudo, ask);
    });
    return answers;
  });
}

export async function answerOf<T>(
  fleet: Fleet,
  host: FleetHost,
  sudo: boolean,
  ask: (host: Host) => Promise<T>,
): Promise<HostAnswer<T>> {
  let opened: Host | undefined;
  try {
    opened = await fleet.open(host, sudo);
    return { host: host.label, value: await ask(opened) };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return { host: host.label, error: fleet.secrets.mask(error.message) };
  } finally {
    await opened?.close();
  }
}

/** Each host, resolved, with the different `sudo` settings of its plays. */
export async function hostsOf(fleet: Fleet, spec: string | undefined): Promise<Map<FleetHost, boolean[]>> {
  const hosts = new Map<FleetHost, boolean[]>();
  const playbook = spec === undefined ? undefined : loadPlaybook(spec);
  if (playbook) {
    for (const play of await selectHosts(fleet, playbook, await readPlaybookInputs(fleet, playbook))) {
      for (const host of play.hosts) hosts.set(host, [...new Set([...(hosts.get(host) ?? []), play.settings.sudo])]);
    }
  } else {
    for (const host of await selectHostsWithoutPlaybook(fleet)) hosts.set(host, [fleet.options.sudo ?? true]);
  }
  await inParallel([...hosts.keys()], 8, (host) => fleet.resolve(host));
  fleet.warnings.push(
    ...mistypedValues(
      [...hosts.keys()].map(({ view }) => view.vars),
      playbook,
    ),
  );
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
