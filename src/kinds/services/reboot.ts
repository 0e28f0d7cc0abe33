import type { Library } from '../../model/work.ts';
import { duration, unhashed, withFallback } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import source from './reboot.sh';

const rebootLibrary: Library = { name: 'reboot', source };

export const reboot: Kind = defineKind<{ readonly wait: number }>({
  name: 'reboot',
  description: `Reboots the host, when this step or something above it in its task changes, and goes on once it is back.

With a guard, it reboots whenever the host asks for it.`,
  example: `- reboot: { wait: 5m }
  unless: test ! -e /run/reboot-required`,
  fields: { wait: unhashed(withFallback(duration('How long to wait for the host to come back.'), 600)) },
  shorthand: 'wait',
  nature: () => 'command',
  label: () => 'reboot',
  work: ({ wait }) => ({ libraries: [rebootLibrary], action: 'reboot_soon', isolate: 'action', rebootSeconds: wait }),
});
