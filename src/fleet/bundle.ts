import type { CompiledPlay, HostView, LoadedPlaybook } from '../compile/play.ts';
import { loadPlaybook } from '../compile/playbook.ts';
import { selectTasks } from '../compile/select.ts';
import type { Step, Task } from '../model/task.ts';
import { bundleScript } from '../execute/api/bundle.ts';
import { specError, SpecError, type Problem } from '../model/problem.ts';
import { readFactsFile } from './bundle-facts.ts';
import { readPlaybookInputs, type PlaybookInputs } from './playbook-inputs.ts';
import { selectHosts, type PlayWithHosts } from './select-hosts.ts';
import { projectOrigin } from './config/origin.ts';
import { publishWarnings, withFleet, type Fleet } from './fleet.ts';
import { mistypedValues } from './mistyped-values.ts';
import type { PlaybookOptions } from './options.ts';
import { checkNamesAreFree, compileInOrder, resolveAll } from './prepare.ts';

/** A shell reads the whole script into memory, where binary content takes up to four times its size. */
const MOST_CONTENT = 64 << 20;

export interface BundleOptions extends PlaybookOptions {
  readonly factsFile?: string;
  readonly includeSecrets?: boolean;
}

/** Compiles a playbook for one host into a script that needs no controller. */
export async function bundlePlaybook(spec: string, options: BundleOptions): Promise<string> {
  const playbook = loadPlaybook(spec);
  const origin = projectOrigin(playbook.file);
  const known = options.factsFile === undefined ? undefined : readFactsFile(options.factsFile);
  return withFleet(spec, options, async (fleet) => {
    const values = await readPlaybookInputs(fleet, playbook);
    values.passwords.keep();
    const { view, plays } = await theHost(fleet, playbook, values, known?.host);
    const compiled = compileInOrder(
      fleet,
      plays.map(({ play }) => play),
      values,
      { ...view, facts: known?.facts },
    );
    for (const [index, play] of compiled.entries()) checkNamesAreFree(play.tasks, compiled.slice(0, index));
    publishWarnings(fleet, [
      ...playbook.warnings,
      ...fleet.warnings,
      ...mistypedValues([view.vars], playbook),
      ...compiled.flatMap(({ warnings }) => warnings),
    ]);
    const tasks = compiled.flatMap((play) => play.tasks);
    const selected = selectTasks(tasks, options);
    const problems = await refusals(tasks.filter(selected), compiled, options);
    if (problems.length > 0) throw new SpecError(problems);
    const [sudo = true, other] = new Set(plays.map(({ settings }) => options.sudo ?? settings.sudo));
    if (other !== undefined) throw specError('bundle', 'a bundle cannot mix plays with and without sudo');
    const facts = known?.used() ?? [];
    return bundleScript({
      ...options,
      plays: compiled.map((play) => play.tasks),
      skipped: compiled.map((play) => play.skipped),
      origin,
      selected,
      sudo,
      facts,
      secrets: fleet.secrets,
    });
  });
}

/** With hosts given, the one that they name and its plays; otherwise a host of which only the name may be known. */
async function theHost(
  fleet: Fleet,
  playbook: LoadedPlaybook,
  values: PlaybookInputs,
  name: string = 'local',
): Promise<{ view: HostView; plays: Omit<PlayWithHosts, 'hosts'>[] }> {
  const oneHost = 'Name the host with --host, or with --inventory and --limit.';
  if (fleet.options.hosts || fleet.options.inventory) {
    const plays = (await selectHosts(fleet, playbook, values)).filter(({ hosts }) => hosts.length > 0);
    const named = new Set(plays.flatMap((play) => play.hosts));
    const [host] = named;
    if (!host || named.size > 1) {
      throw specError('bundle', `a bundle is made for one host, and this names ${named.size}`, undefined, oneHost);
    }
    await resolveAll(fleet, named);
    return { view: host.view, plays };
  }
  const inputs = new Map([...values.fallbacks, ...values.inputs]);
  const plays = playbook.plays.map((play) => ({ play, settings: play.settings(inputs) }));
  if (new Set(plays.map(({ settings }) => String(settings.hosts))).size > 1) {
    throw specError('bundle', 'the plays are for different hosts, and a bundle is made for one', undefined, oneHost);
  }
  const { groups, vars } = await fleet.inventory.hostWithKeys(name);
  return { view: { name, address: name, port: 22, user: 'root', groups, vars }, plays };
}

async function refusals(
  tasks: readonly Task[],
  plays: readonly CompiledPlay[],
  options: BundleOptions,
): Promise<Problem[]> {
  const lacksFacts = options.factsFile === undefined && plays.some(({ usesFacts }) => usesFacts);
  const giveFacts = 'Pass --facts FILE, written by `urk facts -o json` on a host like the one that it is for.';
  const problems: Problem[] = [];
  let content = 0;
  for (const task of tasks) {
    for (const step of [...task.steps, ...task.pre, ...task.post, ...task.onFailure]) {
      const size = step.type === 'command' ? ((await step.work.content?.open(Buffer.alloc(0)))?.size ?? 0) : 0;
      content += size;
      const tooLarge = size > 0 && content > MOST_CONTENT && `the content comes to more than ${MOST_CONTENT >> 20} MiB`;
      const why = obstacle(step, lacksFacts, options) ?? tooLarge;
      if (!why) continue;
      const message = `cannot bundle "${step.label}" of task ${task.name}: ${why}`;
      const suggestion = step.type === 'deferred' && lacksFacts ? giveFacts : undefined;
      problems.push({ rule: 'bundle', severity: 'error', message, place: step.place, suggestion });
    }
  }
  if (lacksFacts && problems.length === 0) throw specError('bundle', 'the playbook uses facts', undefined, giveFacts);
  return problems;
}

function obstacle(step: Step, lacksFacts: boolean, { includeSecrets }: BundleOptions): string | undefined {
  if (step.type === 'deferred') return `it uses ${lacksFacts ? 'facts or ' : ''}a result, and a bundle renders nothing`;
  if (step.delegate !== undefined) return 'it is delegated to another host';
  if (step.work.collect) return 'it sends data to the controller';
  if (step.work.rebootSeconds !== undefined) return 'nothing would go on after the reboot';
  return (step.sensitive || step.secretEnv) && !includeSecrets
    ? 'it holds a secret; pass --include-secrets to write it into the script'
    : undefined;
}
