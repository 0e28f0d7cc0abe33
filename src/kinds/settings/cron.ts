import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import type { ShellText } from '../../model/shell-text.ts';
import { oneLine, refine, required, shellText } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, FieldError, type Kind, type WorkContext } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import { warnOfLostOptions } from '../services/lost-options.ts';
import { parseSchedule } from './cron-schedule.ts';
import source from './cron.sh';
import { crontabLibrary, crontabNeeds, crontabUser, crontabWork } from './crontab.ts';

interface Cron {
  readonly name: string;
  readonly schedule: string | undefined;
  readonly command: ShellText | undefined;
  readonly user: string | undefined;
  readonly state: State;
}

const cronLibrary: Library = { name: 'cron', source, needs: [crontabLibrary] };
/** Debian's cron refuses more. */
const MAX_COMMAND_BYTES = 990;

export const cron: Kind = defineKind<Cron>({
  name: 'cron',
  description: `Keeps a named entry in an account's crontab.

The command is ordinary shell text: \`%\` needs no escaping. The entry is one line that ends in \`# urk: NAME\`; other lines are left alone. A job that Ansible wrote under the same name is taken over, and so is a line with the same schedule and command; of one in /etc/cron.d, urk warns. A step's \`env\` and \`cwd\` do not reach the job: use \`cron_variable\`.`,
  example: `- package: cron
- cron:
    name: disk report
    schedule: 30 2 * * 1-5
    command: df -h > /var/log/disk-$(date +%F).log`,
  fields: {
    name: required(refine(oneLine('What the entry is known by.'), checkName)),
    schedule: refine(oneLine('The five fields of cron, or a word such as `@daily` or `@reboot`.'), parseSchedule),
    command: shellText('The shell text to run.'),
    user: crontabUser,
    state: stateField('Whether the entry is there.'),
  },
  nature: () => 'resource',
  label: ({ name, user, state }) => `cron ${name}${user ? ` for ${user}` : ''}${state === 'absent' ? ' absent' : ''}`,
  claims({ name, user = 'root', state, schedule, command }): Claim[] {
    if (name === undefined) return [];
    const identity = `cron:${user === 'root' ? '' : `${user}/`}${name}`;
    return [{ identity, attributes: { state, schedule, command: command?.display.trim() } }];
  },
  needs: crontabNeeds,
  work,
});

function work(fields: Cron, context: WorkContext): Work {
  if (fields.state === 'present') {
    warnOfLostOptions(context, 'job', {
      env: 'Set the variable in the command, or for all jobs with "cron_variable".',
      cwd: 'Start the command with "cd FOLDER &&".',
    });
  }
  const jobs = fields.state === 'absent' ? ['', ''] : jobLines(fields);
  const setUp = sh`cron_job_program; cron_choose ${jobs}`;
  const own = crontabWork(cronLibrary, fields.user, setUp, sh`"$cron_job" ${fields.name} "$cron_wanted"`);
  if (fields.state === 'absent') return own;
  return { ...own, check: `${own.check}; ${sh`cron_warn_of_system_tables ${fields.name} ${fields.user}`}` };
}

/** The line for the crons that end a command at `%`, and the line for BusyBox. */
function jobLines({ name, schedule, command }: Cron): string[] {
  if (schedule === undefined) throw new FieldError('a cron entry needs a "schedule"');
  const code = command?.code.trim();
  if (!code) throw new FieldError('a cron entry needs a "command"');
  const suggestion = 'Put it in a script with "file", and run that.';
  if (code.startsWith('#!')) throw new FieldError('cron runs commands with sh', { field: 'command', suggestion });
  const plain = asOneLine(code);
  const escaped = plain.replaceAll('%', '\\%');
  if (Buffer.byteLength(`${escaped} # urk: ${name}`) > MAX_COMMAND_BYTES) {
    throw new FieldError('the command is too long for a crontab', { field: 'command', suggestion });
  }
  return [`${schedule} ${escaped}`, `${schedule} ${plain}`];
}

/** Crons disagree about a backslash before `%` or another backslash, and none takes a second line. Octal suits all. */
function asOneLine(code: string): string {
  if (!/[\r\n]|\\(?:[\\%]|$)|^-/.test(code)) return code;
  const octal = code.replace(/[\r\n\\%']|^-/g, (one) => `\\${one.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `eval " $(printf '${octal}')"`;
}

/** It stands in a comment of the shell, where only cron's own characters and the mark's can do harm. */
function checkName(name: string): string {
  if (/^$|^\s|\s$|[#%\\\p{Cc}]/u.test(name))
    throw expected('a name without #, % or \\, and no blank at its ends', name);
  return name;
}
