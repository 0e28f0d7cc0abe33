import { isIPv6 } from 'node:net';
import type { AbsentTask, Task } from '../../model/task.ts';
import { sh } from '../../model/quote.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Origin } from '../host.ts';
import { FAMILIES } from '../runner/facts.ts';
import { wholePayload } from '../play/transfer.ts';
import { heldContent } from '../program/bytes.ts';
import { libraryDefinitions } from '../program/libraries.ts';
import { Numbering, rolesOf } from '../program/numbering.ts';
import { Program } from '../program/program.ts';
import { rulesSource, standaloneSource } from '../runner/source.ts';
import { LOCK_WAIT_SECONDS, ROOT_STATE } from '../runner/session.ts';
import bundleSource from '../shell/bundle.sh';
import maskSource from '../shell/bundle-mask.sh';
import { textsToMask } from './bundle-mask.ts';

export interface Bundle {
  /** The tasks of each play. Every step is rendered, and needs no controller. */
  readonly plays: readonly (readonly Task[])[];
  /** For each play, the tasks that a `when` skips. */
  readonly skipped?: readonly (readonly AbsentTask[])[];
  readonly origin?: Origin;
  readonly selected: (task: Task) => boolean;
  readonly sudo: boolean;
  readonly stateDir?: string;
  readonly lockWaitSeconds?: number;
  readonly takeOver?: boolean;
  /** What the host must look like: a dotted name and a value for each fact that was used. */
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly secrets: Secrets;
}

/** One POSIX script that applies the plays with the same runner and cache as `urk apply`. */
export async function bundleScript(bundle: Bundle): Promise<string> {
  const { sudo, stateDir } = bundle;
  const ownState = sudo ? ROOT_STATE : '"${XDG_STATE_HOME:-$HOME/.local/state}/urknall"';
  const families = [...FAMILIES].map(([id, family]) => ` ${id}=${family}`).join('');
  // Both branches use them, so they come first.
  const libraries = new Set<string>();
  const commands = bundle.plays
    .flat()
    .filter(bundle.selected)
    .flatMap((task) => [...task.pre, ...task.steps, ...task.post, ...task.onFailure])
    .filter((step) => step.type === 'command');
  const shared = commands.map(({ work }) => libraryDefinitions(work, libraries));
  const masked = await textsToMask(commands, bundle.secrets);
  const parts = [
    standaloneSource() + rulesSource + bundleSource + shared.join(''),
    `urk_bundle_arguments ${sh`${helpText(bundle)}`} "$@"`,
    ...(masked.length > 0 ? [maskSource + sh`urk_mask_output ${masked}`] : []),
    sh`u_families=${families}\nurk_bundle_start ${sudo}`,
    ...bundle.facts.map(([name, value]) => sh`urk_verify_fact ${name} ${value} ${ipv6Digits(value)}`),
    `urk_open_state ${stateDir === undefined ? ownState : sh`${stateDir}`}`,
    'if [ "$u_asked" = apply ]; then',
    `urk_lock "a bundle (process $$)" ${Math.ceil(bundle.lockWaitSeconds ?? LOCK_WAIT_SECONDS)}`,
    await playsCode(bundle, false, new Set(libraries)),
    'else',
    'urk_mention_holder',
    await playsCode(bundle, true, new Set(libraries)),
    'fi',
  ];
  // In braces, a download that was cut short runs nothing, and `curl | sh` does not feed the script to a step.
  return `#!/bin/sh\n# Made by \`urk bundle\`. Edit the playbook, not this file.\n{\n${parts.join('\n')}\nurk_bundle_end\n}\n`;
}

async function playsCode(bundle: Bundle, dry: boolean, libraries: Set<string>): Promise<string> {
  const { sudo, secrets, origin, skipped = [] } = bundle;
  const parts: string[] = [];
  let numbers = 0;
  for (const [index, tasks] of bundle.plays.entries()) {
    const numbering = new Numbering(tasks, rolesOf(tasks, bundle.selected, false), () => ++numbers, true);
    const otherPlays = bundle.plays.flatMap((other, at) => (at === index ? [] : [...other, ...(skipped[at] ?? [])]));
    const playbook = { origin, skipped: skipped[index], otherPlays, last: index === bundle.plays.length - 1 };
    const program = new Program(numbering.tasks, { dry, account: sudo ? 'root' : '', secrets, libraries, playbook });
    parts.push('[ -z "$u_halt" ] || urk_bundle_end');
    parts.push(`urk_play "$u_asked" "$(date -u +%Y-%m-%dT%H:%M:%SZ)" ${sh`${bundle.takeOver}`}`, program.definitions());
    for (const { id, step } of program.commands) {
      const { content, message } = step.work;
      if (content && !dry) parts.push(heldContent(id, await wholePayload(await content.open(Buffer.alloc(0)))));
      if (step.register?.secret) parts.push(`u_secret_result_${id}=1`);
      if (message !== undefined) parts.push(`u_message_${id}=${sh`${secrets.mask(message)}`}`);
    }
    parts.push(program.prepareState(), 'urk_refresh', program.body() + (dry ? '' : program.findUndone()));
  }
  return parts.join('\n');
}

function helpText({ origin, sudo }: Bundle): string {
  return `Applies the playbook${origin ? ` ${origin.playbook}` : ''} to this machine. Made by urk bundle.${sudo ? ' Run it as root.' : ''}

  --dry-run   Show what would run and why, and change nothing
  --check     The same as an audit: exit 3 on drift, pending work or a failed assertion
  -h, --help  Show this help

Exit status: 0 success, 1 failure, 2 a wrong call, 3 --check found something, 130 interrupted`;
}

function ipv6Digits(address: string): string {
  if (!isIPv6(address)) return '';
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups.map((group) => group.padStart(4, '0')).join('');
}
