import type { Claim } from '../../model/task.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { absolutePath, flag, oneLine, refine, required, text, withFallback } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { editClaim, editWork } from '../files/edit/work.ts';
import { stateField, type State } from '../fields/state.ts';
import { parsePattern } from '../fields/pattern.ts';
import { literalPattern } from './literal.ts';
import boot from './sysctl-boot.sh';
import source from './sysctl.sh';

interface Sysctl {
  readonly name: string;
  readonly value: string | undefined;
  readonly path: string;
  readonly live: boolean;
  readonly state: State;
}

const sysctlLibrary: Library = { name: 'sysctl', source: `${source}\n${boot}` };
const sysctlOverrides: Observer = { function: 'sysctl_overrides', library: sysctlLibrary };
const sysctlValues: Observer = { function: 'sysctl_values', library: sysctlLibrary };

export const sysctl: Kind = defineKind<Sysctl>({
  name: 'sysctl',
  description: `Keeps a kernel setting, both now and in the file that sets it at boot.

A value that the kernel refuses is not written to the file, and urk warns of a file that overrides it at boot. \`state: absent\` removes the line, and leaves the live value until the next boot.`,
  example: `- sysctl: { name: net.ipv4.ip_forward, value: 1 }
- sysctl: { name: net.ipv4.ip_local_port_range, value: 20000 60000 }`,
  fields: {
    name: required(refine(oneLine('The setting, with dots or slashes.'), dottedName)),
    value: refine(text('Its value.'), (value) => value.trim().replace(/\s+/g, ' ')),
    path: withFallback(absolutePath('The file that holds it.'), '/etc/sysctl.d/99-urk.conf'),
    live: withFallback(flag('Whether the running kernel gets it too. Turn it off for images and containers.'), true),
    state: stateField('Whether the file sets it.'),
  },
  nature: () => 'resource',
  label: ({ name, value, state }) => `sysctl ${name} ${state === 'absent' ? 'absent' : `= ${value}`}`,
  claims({ name, value, path, state }): Claim[] {
    if (name === undefined) return [];
    const setting = { identity: `sysctl:${name}`, attributes: { value } };
    return path === undefined ? [setting] : [setting, editClaim(path, `sysctl ${name}`, { state }, { state })];
  },
  work,
});

function work({ name, value, path, live, state }: Sysctl): Work {
  if (state === 'present' && value === undefined) throw new FieldError('a sysctl needs a "value"');
  const match = parsePattern(`^\\s*-?(${literalPattern(name)}|${literalPattern(swapSeparators(name))})\\s*=`);
  const lines = state === 'present' ? [`${name} = ${value}`] : [];
  const edit = editWork({ path, shape: 'line', state, lines, match, create: true });
  if (state === 'absent') return edit;
  const stored: Work = {
    ...edit,
    libraries: [...(edit.libraries ?? []), sysctlLibrary],
    observe: { ...edit.observe, override: { observer: sysctlOverrides, key: `${name} ${path}` } },
    check: `${sh`sysctl_warn_of_boot "$override" ${path} ${value}`}; ${edit.check}`,
  };
  if (!live) return stored;
  const file = `/proc/sys/${swapSeparators(name)}`;
  return {
    ...stored,
    observe: { ...stored.observe, live: { observer: sysctlValues, key: file } },
    check: `${sh`sysctl_check ${file} "$live" ${value}`}; ${stored.check}`,
    action: `${sh`sysctl_set ${file} "$live" ${value}`}; ${edit.action}`,
  };
}

function dottedName(written: string): string {
  if (!/^\w+(?:[./][\w:@+-]+)+$/.test(written)) throw expected('a setting such as net.ipv4.ip_forward', written);
  return /^\w+\//.test(written) ? swapSeparators(written) : written;
}

/** As sysctl.d has it: in the dotted form, a slash stands for the dot in a name such as eth0.100. */
function swapSeparators(name: string): string {
  return name.replace(/[./]/g, (separator) => (separator === '.' ? '/' : '.'));
}
