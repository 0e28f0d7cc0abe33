import { sh } from '../../model/quote.ts';
import type { Library, Preview, Work } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { choice, list, oneLine, refine, required, text, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import source from './debconf.sh';
import { lockTimeout, managerLibrary, packageName } from './managers/manager.ts';

const TYPES = ['string', 'boolean', 'select', 'multiselect', 'password', 'note', 'text'] as const;

interface Debconf {
  readonly name: string;
  readonly question: string;
  readonly type: (typeof TYPES)[number];
  readonly value: readonly string[] | undefined;
  readonly state: State;
  readonly lock_timeout: number;
}

const library: Library = { name: 'debconf', source, needs: [managerLibrary] };
const observer = { function: 'debconf_answers', library };

export const debconf: Kind = defineKind<Debconf>({
  name: 'debconf',
  description: `Keeps the answer to a question that a Debian package asks when it is installed.

It is ordered before that package. An installed package takes no notice until it is configured again: put \`dpkg-reconfigure -f noninteractive NAME\` below this step. Some packages prefer what their own files say, and overwrite the answer with that. A password that the installed package has used and wiped counts as given.`,
  example: `- debconf: { name: postfix, question: postfix/mailname, value: mail.example.com }
- debconf: { name: postfix, question: postfix/main_mailer_type, type: select, value: Internet Site }`,
  fields: {
    name: required(packageName('The package that asks.')),
    question: required(refine(oneLine('The question, as `debconf-show NAME` lists it.'), checkQuestion)),
    type: withFallback(choice('The type of the question.', TYPES), 'string'),
    value: list(refine(text('The answer; for `multiselect`, a list.'), checkValue)),
    state: stateField("`absent` forgets the answer, so that the question's default holds."),
    lock_timeout: lockTimeout,
  },
  nature: () => 'resource',
  label: ({ question, state }) => `debconf ${question}${state === 'absent' ? ' absent' : ''}`,
  // A shared question has one answer, whichever package asks it.
  claims: ({ name, question, state, ...rest }) => {
    if (name === undefined || question === undefined) return [];
    const attributes = { state, value: rest.value && answerOf(rest) };
    const own = question.startsWith(`${name}/`) ? [] : [{ identity: `debconf:${name}/${question}` }];
    return [{ identity: `debconf:${question}`, attributes }, ...own];
  },
  conflict(first, second) {
    if (first.state !== second.state) return `one wants it ${first.state}, the other ${second.state}`;
    return first.state === 'absent' || answerOf(first) === answerOf(second) ? undefined : 'their answers differ';
  },
  work,
});

function work(fields: Debconf): Work {
  const { name, question, type, lock_timeout } = fields;
  const common = { libraries: [library], observe: { seen: { observer, key: question } }, isolate: 'action' } as const;
  if (fields.state === 'absent') {
    return {
      ...common,
      check: 'debconf_check_absent "$seen"',
      action: sh`debconf_send ${lock_timeout} ${`RESET ${question}`} debconf-communicate ${name}`,
    };
  }
  checkFields(fields);
  const answer = answerOf(fields);
  return {
    ...common,
    check: sh`debconf_check "$seen" ${name} ${type} ${answer}`,
    action: sh`debconf_send ${lock_timeout} ${`${name} ${question} ${type} ${answer}`} debconf-set-selections`,
    preview: type === 'password' ? undefined : preview(question, answer),
  };
}

function preview(question: string, answer: string): Preview {
  return {
    // A password is not shown even where the step takes the question for something else.
    reads: [sh`grep -qxF ${`Name: ${question}`} /var/cache/debconf/passwords.dat || printf %s "$seen"`],
    describe([seen]): string | undefined {
      const old = /^(?:un)?seen \S+ \S+ (.*)$/.exec(seen?.toString() ?? '')?.[1];
      if (old === answer) return undefined;
      return [...(old === undefined ? [] : [`-${question}: ${old}`]), `+${question}: ${answer}`].join('\n');
    },
  };
}

function answerOf({ type, value = [] }: Partial<Debconf>): string {
  const answer = value.join(', ');
  if (type !== 'boolean') return answer;
  return /^(?:true|yes|on)$/i.test(answer) ? 'true' : /^(?:false|no|off)$/i.test(answer) ? 'false' : answer;
}

function checkFields(fields: Debconf): void {
  const { type, value } = fields;
  if (value === undefined && type !== 'note') throw new FieldError('an answer needs a "value"');
  if (value && value.length !== 1 && type !== 'multiselect') {
    throw new FieldError('only a "multiselect" takes a list', { field: 'value' });
  }
  if (type === 'boolean' && !['true', 'false'].includes(answerOf(fields))) {
    throw new FieldError('a "boolean" takes true or false', { field: 'value' });
  }
}

function checkQuestion(question: string): string {
  if (!/^\w[\w.+/-]*$/.test(question)) throw expected('a question such as postfix/mailname', question);
  return question;
}

/** debconf reads a line for each answer, trims it, and joins it with the next after a backslash. */
function checkValue(value: string): string {
  if (/[\r\n]|^\s|[\s\\]$/.test(value)) {
    throw new FieldError('debconf cannot keep a line break, space at either end, or a last backslash');
  }
  return value;
}
