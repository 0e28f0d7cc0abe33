import { sh } from '../../model/quote.ts';
import { list, required } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { warnOfServiceOptions } from './lost-options.ts';
import { serviceLibrary, serviceName, serviceNeeds, unitUser } from './unit.ts';

export const start: Kind = verb(
  'start',
  `Starts a service, when this step or something above it in its task changes.

It suits a job that runs to its end. To keep a service running, use \`service\`.`,
  `- package: cron
- start: cron`,
);

export const stop: Kind = verb(
  'stop',
  `Stops a service, when this step or something above it in its task changes.

A service that is not running, or does not exist yet, is no error. To keep a service stopped, use \`service\`.`,
  `- file: { path: /etc/importer/paused, content: "until the migration is done\\n" }
- stop: importer`,
);

export const restart: Kind = verb(
  'restart',
  `Restarts a service, when this step or something above it in its task changes.

A stopped service is started. systemd reads changed unit files first. A service that dies right after its start fails the step, with its last log lines.`,
  `- package: cron
- line: { path: /etc/default/cron, line: EXTRA_OPTS="-L 15", match: ^EXTRA_OPTS= }
- restart: cron`,
);

export const reload: Kind = verb(
  'reload',
  `Makes a service read its configuration again, when this step or something above it in its task changes.

A stopped service is started. One that cannot reload fails the step.`,
  `- file: { path: /etc/ssh/sshd_config.d/keep-alive.conf, content: "ClientAliveInterval 120\\n" }
- reload: ssh`,
);

function verb(action: string, description: string, example: string): Kind {
  return defineKind<{ readonly name: readonly string[]; readonly user: string | undefined }>({
    name: action,
    description,
    example,
    fields: { name: required(list(serviceName('A service or systemd unit, or a list of them.'))), user: unitUser },
    shorthand: 'name',
    nature: () => 'command',
    expand: (fields) => fields.name?.map((name) => ({ ...fields, name: [name] })) ?? [fields],
    label: ({ name, user }) => `${action} ${name.join(', ')}${user ? ` of ${user}` : ''}`,
    needs: ({ name = [], user }) => name.flatMap((one) => serviceNeeds(one, user)),
    work({ name, user }, context) {
      warnOfServiceOptions(context);
      return { libraries: [serviceLibrary], action: sh`service_command ${action} ${user} ${name}`, isolate: 'action' };
    },
  });
}
