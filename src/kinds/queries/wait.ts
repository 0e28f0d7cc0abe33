import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import type { ShellText } from '../../model/shell-text.ts';
import {
  absolutePath,
  duration,
  integer,
  oneLine,
  refine,
  shellText,
  unhashed,
  withFallback,
} from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { exactlyOne } from '../fields/alternatives.ts';
import { stateField } from '../fields/state.ts';
import { shellAction, shellLabel } from '../commands/user-shell.ts';
import { resolveLibrary } from '../files/filesystem/libraries.ts';
import source from './wait.sh';

const library: Library = { name: 'wait', source, needs: [resolveLibrary] };

interface Awaited {
  readonly path: string | undefined;
  readonly socket: string | undefined;
  readonly port: number | undefined;
  readonly host: string | undefined;
  readonly command: ShellText | undefined;
}

export const wait: Kind = defineKind({
  name: 'wait',
  description: `Waits until a file or socket exists, a port is open, or a command succeeds.

It tries five times a second. \`plan\` and \`check\` try once.`,
  example: `- file: /run/example/ready
- wait: { path: /run/example/ready, timeout: 30s }
- wait: { command: test -r /run/example/ready }
- wait: { port: 8099, state: absent }`,
  fields: {
    path: absolutePath('A file or directory that must exist.'),
    socket: absolutePath('A Unix socket that must exist.'),
    port: integer('A TCP port on which something must listen.', { minimum: 1, maximum: 65_535 }),
    host: refine(
      oneLine('Connect to `port` at this address, with bash or nc, instead of looking for a listener.'),
      (host) => {
        if (!/^\[?[\w:][\w.:%-]*\]?$/.test(host)) throw expected('a host name or address', host);
        return host.replace(/^\[|\]$/g, '');
      },
    ),
    command: shellText('Shell text that must succeed. It must only read.'),
    timeout: unhashed(withFallback(duration('How long to wait before the step fails.'), 60)),
    state: stateField('`absent` waits for the opposite.'),
  },
  nature: () => 'query',
  label: (fields) => `wait for ${subject(fields)}${fields.state === 'absent' ? ' to be gone' : ''}`,
  work(fields) {
    const { state, timeout } = fields;
    exactlyOne(fields, ['path', 'socket', 'port', 'command']);
    if (fields.host && !fields.port) throw new FieldError('"host" needs "port"', { field: 'host' });
    const problem = `${subject(fields)} ${complaint(fields)[state === 'present' ? 0 : 1]}`;
    return {
      libraries: [library],
      isolate: 'all',
      assertion: true,
      action: sh`wait_for ${Math.ceil(timeout * 100)} ${state} ${`timed out after ${timeout}s: ${problem}`} ${test(fields)}`,
      dryAction: sh`wait_for 0 ${state} ${problem} ${test(fields)}`,
    };
  },
});

function subject({ path, socket, port, host, command }: Awaited): string {
  if (command) return shellLabel(command);
  return path ?? socket ?? `port ${port}${host ? ` of ${host}` : ''}`;
}

function complaint({ port, command }: Awaited): readonly [string, string] {
  if (command) return ['does not succeed', 'still succeeds'];
  return port ? ['is not open', 'is still open'] : ['does not exist', 'still exists'];
}

function test({ path, socket, port, host, command }: Awaited): (string | number | undefined)[] {
  if (command) return ['command_succeeds', shellAction(command.code)];
  if (port) return host ? ['port_answers', host, port] : ['port_listens', port];
  return socket ? ['path_is', '-S', socket] : ['path_is', '-e', path];
}
