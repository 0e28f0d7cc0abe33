import { isIPv6 } from 'node:net';
import type { Task } from '../../model/task.ts';
import { sh } from '../../model/quote.ts';
import type { Secrets } from '../../spec/secrets.ts';
import { FAMILIES } from '../runner/facts.ts';
import { wholePayload } from '../play/transfer.ts';
import { heldContent } from '../program/bytes.ts';
import { Numbering } from '../program/numbering.ts';
import { Program } from '../program/program.ts';
import { rulesSource, standaloneSource } from '../runner/source.ts';
import { LOCK_WAIT_SECONDS, ROOT_STATE } from '../runner/session.ts';
import bundleSource from '../shell/bundle.sh';

export interface Bundle {
  /** The tasks of each play. Every step is rendered, and needs no controller. */
  readonly plays: readonly (readonly Task[])[];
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
  const { sudo, stateDir, secrets } = bundle;
  const ownState = sudo ? ROOT_STATE : '"${XDG_STATE_HOME:-$HOME/.local/state}/urknall"';
  const families = [...FAMILIES].map(([id, family]) => ` ${id}=${family}`).join('');
  const parts = [
    standaloneSource() + rulesSource + bundleSource,
    sh`u_families=${families}\nurk_bundle_start ${sudo}`,
    ...bundle.facts.map(([name, value]) => sh`urk_verify_fact ${name} ${value} ${ipv6Digits(value)}`),
    `urk_open_state ${stateDir === undefined ? ownState : sh`${stateDir}`}`,
    `urk_lock "a bundle (process $$)" ${Math.ceil(bundle.lockWaitSeconds ?? LOCK_WAIT_SECONDS)}`,
  ];
  const libraries = new Set<string>();
  let numbers = 0;
  for (const tasks of bundle.plays) {
    const numbering = new Numbering(
      tasks,
      (task) => (bundle.selected(task) ? 'run' : 'idle'),
      () => ++numbers,
      true,
    );
    const program = new Program(numbering.tasks, { dry: false, account: sudo ? 'root' : '', secrets, libraries });
    parts.push('[ -z "$u_halt" ] || urk_bundle_end');
    parts.push(`urk_play apply "$(date -u +%Y-%m-%dT%H:%M:%SZ)" ${sh`${bundle.takeOver}`}`, program.definitions());
    for (const { id, step } of program.commands) {
      const { content, message } = step.work;
      if (content) parts.push(heldContent(id, await wholePayload(await content.open(Buffer.alloc(0)))));
      if (message !== undefined) parts.push(`u_message_${id}=${sh`${secrets.mask(message)}`}`);
    }
    parts.push('urk_refresh', program.body() + program.findUndone());
  }
  // In braces, a download that was cut short runs nothing, and `curl | sh` does not feed the script to a step.
  return `#!/bin/sh\n# Made by \`urk bundle\`. Edit the playbook, not this file.\n{\n${parts.join('\n')}\nurk_bundle_end\n}\n`;
}

function ipv6Digits(address: string): string {
  if (!isIPv6(address)) return '';
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups.map((group) => group.padStart(4, '0')).join('');
}
