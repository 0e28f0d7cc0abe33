import type { Observer, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { choice, flag, required } from '../fields/index.ts';
import { defineKind, FieldError, type Kind, type WorkContext } from '../fields/kind.ts';
import { warnOfServiceOptions } from './lost-options.ts';
import { serviceLibrary, serviceName, serviceNeeds, unitUser } from './unit.ts';

interface Service {
  readonly name: string;
  readonly state: 'running' | 'stopped' | undefined;
  readonly enabled: boolean | undefined;
  readonly masked: boolean | undefined;
  readonly user: string | undefined;
}

const serviceStates: Observer = { function: 'service_states', library: serviceLibrary };
const userServiceStates: Observer = { function: 'user_service_states', library: serviceLibrary };

export const service: Kind = defineKind<Service>({
  name: 'service',
  description: `Keeps a service running or stopped, and enabled at boot or not, under systemd, OpenRC or SysV init.

With only a name, the service is running and enabled. Otherwise what is not given is left as it is. systemd reads changed unit files first. A service that dies right after its start fails the step, with its last log lines. One that does not exist counts as stopped and disabled, and a static unit as both enabled and disabled, with a warning if nothing starts it. Enabled means linked as its \`WantedBy=\`, \`RequiredBy=\` and \`Alias=\` say; for a unit with only \`Also=\`, that those units are enabled.`,
  example: `- package: cron
- service: cron
- service: { name: apt-daily.timer, state: stopped, enabled: false }`,
  fields: {
    name: required(serviceName('The service, or any systemd unit: `nginx`, `backup.timer`, `getty@tty2`.')),
    state: choice('Whether it runs now.', ['running', 'stopped']),
    enabled: flag('Whether it starts at boot.'),
    masked: flag('Whether systemd refuses to start it at all.'),
    user: unitUser,
  },
  shorthand: 'name',
  nature: () => 'resource',
  label(fields) {
    const { state, enabled, masked } = wanted(fields);
    const words = [state, toggle(enabled, 'enabled', 'disabled'), toggle(masked, 'masked', 'unmasked')];
    return `service ${fields.name}${fields.user ? ` of ${fields.user}` : ''} ${words.filter(Boolean).join(', ')}`;
  },
  claims({ name, state, enabled, masked, user }) {
    const attributes = { state, enabled: enabled?.toString(), masked: masked?.toString() };
    return name === undefined ? [] : [{ identity: `service:${user ? `${user}/` : ''}${name}`, attributes }];
  },
  needs: ({ name, user }) => (name === undefined ? [] : serviceNeeds(name, user)),
  conflict,
  work,
});

function wanted(fields: Service): Service {
  const bare = (fields.state ?? fields.enabled ?? fields.masked) === undefined;
  return bare ? { ...fields, state: 'running', enabled: true } : fields;
}

function toggle(value: boolean | undefined, on: string, off: string): string | undefined {
  if (value === undefined) return undefined;
  return value ? on : off;
}

function isUsed({ state, enabled }: Service): boolean {
  return state === 'running' || enabled === true;
}

function conflict(first: Service, second: Service): string | undefined {
  const [one, other] = [wanted(first), wanted(second)];
  if ((one.masked && isUsed(other)) || (other.masked && isUsed(one))) return 'one masks it, the other uses it';
  const differing = (['state', 'enabled', 'masked'] as const).find(
    (field) => one[field] !== undefined && other[field] !== undefined && one[field] !== other[field],
  );
  return differing && `"${differing}" is ${one[differing]} in one and ${other[differing]} in the other`;
}

function work(fields: Service, context: WorkContext): Work {
  warnOfServiceOptions(context);
  const { name, state, enabled, masked, user } = wanted(fields);
  if (masked && isUsed(fields)) {
    throw new FieldError('a masked service cannot be running or enabled', { field: 'masked' });
  }
  const wishes = [state, enabled?.toString(), masked?.toString(), user];
  return {
    libraries: [serviceLibrary],
    observe: {
      seen: user ? { observer: userServiceStates, key: `${user}/${name}` } : { observer: serviceStates, key: name },
    },
    check: sh`service_check "$seen" ${wishes} ${name}`,
    action: sh`service_apply ${name} ${wishes}`,
    isolate: 'action',
  };
}
