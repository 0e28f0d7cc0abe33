import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { oneLine, refine, required, text } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import source from './cron-variable.sh';
import { crontabLibrary, crontabNeeds, crontabUser, crontabWork } from './crontab.ts';

interface CronVariable {
  readonly name: string;
  readonly value: string | undefined;
  readonly user: string | undefined;
  readonly state: State;
}

const library: Library = { name: 'cron_variable', source, needs: [crontabLibrary] };

export const cronVariable: Kind = defineKind<CronVariable>({
  name: 'cron_variable',
  description: `Keeps a variable in an account's crontab.

A new one goes to the top, so that it holds for every job. cron expands nothing in a value, not even \`$PATH\`. BusyBox's cron knows only \`MAILTO\`, \`PATH\` and \`SHELL\`.`,
  example: `- package: cron
- cron_variable: { name: MAILTO, value: ops@example.com }`,
  fields: {
    name: required(refine(oneLine('The name of the variable.'), checkName)),
    value: text('Its value, which may be empty.'),
    user: crontabUser,
    state: stateField('Whether the crontab sets it.'),
  },
  nature: () => 'resource',
  label: ({ name, user, state }) =>
    `cron_variable ${name}${user ? ` for ${user}` : ''}${state === 'absent' ? ' absent' : ''}`,
  claims({ name, user = 'root', state, value }): Claim[] {
    if (name === undefined) return [];
    return [{ identity: `cron_variable:${user === 'root' ? '' : `${user}/`}${name}`, attributes: { state, value } }];
  },
  needs: crontabNeeds,
  work,
});

function work({ name, value, user, state }: CronVariable): Work {
  const given = state === 'absent' ? [name, '', ''] : [name, `${name}=${spelled(value)}`, value];
  return crontabWork(library, user, 'cron_variable_program', sh`"$cron_variable" ${given}`);
}

/** cron strips blanks and one pair of quotes from the ends of a value, and has no escapes. */
function spelled(value: string | undefined): string {
  if (value === undefined) throw new FieldError('a cron variable needs a "value"');
  if (/\p{Cc}/u.test(value) || Buffer.byteLength(value) > 900) {
    throw new FieldError('a value in a crontab is one line of at most 900 bytes', { field: 'value' });
  }
  if (/^[^\s"'](?:.*\S)?$/.test(value)) return value;
  const quote = ['"', "'"].find((each) => !value.includes(each));
  if (quote === undefined) throw new FieldError('cron has no way to write these quotes', { field: 'value' });
  return quote + value + quote;
}

function checkName(name: string): string {
  if (!/^[A-Za-z_]\w*$/.test(name)) throw expected('the name of a variable', name);
  return name;
}
