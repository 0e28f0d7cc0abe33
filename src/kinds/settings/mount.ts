import type { Claim } from '../../model/task.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { absolutePath, choice, integer, list, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { editClaim, editWork } from '../files/edit/work.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import { parsePattern } from '../fields/pattern.ts';
import { literalPattern } from './literal.ts';
import { comparableOptions, remountOptions } from './mount-options.ts';
import unnamed from './mount-unnamed.sh';
import source from './mount.sh';

interface Mount {
  readonly path: string;
  readonly source: string | undefined;
  readonly type: string;
  readonly options: readonly string[] | undefined;
  readonly pass: number;
  readonly state: 'mounted' | 'present' | 'unmounted' | 'absent';
}

const mountLibrary: Library = { name: 'mount', source: `${source}\n${unnamed}`, needs: [writeLibrary] };
const mountEntries: Observer = { function: 'mount_entries', library: mountLibrary };

export const mount: Kind = defineKind<Mount>({
  name: 'mount',
  description: `Keeps a file system in /etc/fstab, and mounted.

The mount point is made if it is missing. Changed options are applied by a remount; another source or type unmounts first, which fails while the file system is in use. If mounting fails, /etc/fstab is put back as it was.

Of the live options, urk compares the flags (\`ro\`, \`noexec\`, \`nosuid\`, \`nodev\`, those for access times, and their opposites), \`size\` and \`nr_inodes\` of a tmpfs, \`errors\` and \`commit\` of ext4, and \`hidepid\`. The kernel negotiates or rewrites the others. A tmpfs or bind mount that was made read-only is made writable again; of a read-only disk, and of a \`noexec\` that the options lack, urk only warns.`,
  example: `- mount: { path: /srv/scratch, source: tmpfs, type: tmpfs, options: [size=16m, noexec] }`,
  fields: {
    path: required(absolutePath('The mount point.')),
    source: oneLine('What is mounted: a device, `UUID=...`, a share, or a folder to bind.'),
    type: withFallback(refine(oneLine('The type of the file system; `none` for a bind mount.'), checkType), 'auto'),
    options: list(oneLine('Mount options, as a list or joined by commas.')),
    pass: withFallback(
      integer('When fsck checks it at boot: 0 never, 1 first, 2 later.', { minimum: 0, maximum: 9 }),
      0,
    ),
    state: withFallback(
      choice(
        '`present` only keeps the line in /etc/fstab, `unmounted` keeps the line and unmounts, and `absent` unmounts and removes the line.',
        ['mounted', 'present', 'unmounted', 'absent'],
      ),
      'mounted',
    ),
  },
  nature: () => 'resource',
  label: ({ path, state }) => `mount ${path}${state === 'mounted' ? '' : ` ${state}`}`,
  claims,
  needs: ({ source: from }) => (from && /^\/[^/]/.test(from) ? [`path:${from}`] : []),
  work,
});

function claims({ path, source: from, type, options, pass, state }: Partial<Mount>): Claim[] {
  if (path === undefined) return [];
  const entry = state === 'absent' ? {} : { source: from, type, options: options?.join(','), pass: pass?.toString() };
  return [
    { identity: `mount:${path}`, attributes: { state, ...entry } },
    editClaim('/etc/fstab', `mount ${path}`, {}, { state: state === 'absent' ? state : 'present' }),
    // What is declared below the mount point then comes after the mount.
    ...(state === 'mounted' ? [{ identity: `path:${path}`, part: 'mount point', whole: { exists: 'yes' } }] : []),
  ];
}

function work(fields: Mount): Work {
  const { path, state } = fields;
  const edit = tableEdit(fields);
  const write = `${edit.action}; [ "$verdict" = ok ] || mount_tell_systemd`;
  const libraries = [...(edit.libraries ?? []), mountLibrary];
  if (state === 'present') return { ...edit, libraries, action: write };
  const observe = { ...edit.observe, live: { observer: mountEntries, key: path } };
  const common = { ...edit, libraries, observe, isolate: 'action' } as const;
  if (state !== 'mounted') {
    const check = `${edit.check}; ${sh`[ -z "$live" ] || ! check_path ${path} || drift 'is mounted'`}`;
    return { ...common, check, action: `${sh`[ -z "$live" ] || { note_change; umount ${path}; }`}; ${write}` };
  }
  const options = remountOptions(fields.options ?? []);
  const compared = comparableOptions(options, fields.type).join(' ');
  const wish = sh`mount_wish ${path} ${fields.source} ${fields.type} ${options.join(',')} ${compared}`;
  return {
    ...common,
    check: `${edit.check}; ${wish}; ! check_path "$mount_path" || mount_check "$live"`,
    action: `${wish}; mount_remember; ${edit.action}; mount_or_revert "$live"; mount_tell_systemd`,
  };
}

function tableEdit({ path, source: from, type, options = [], pass, state }: Mount): Work {
  const match = parsePattern(`^\\s*[^#[:space:]][^[:space:]]*\\s+${literalPattern(tableField(path))}/?\\s`);
  const edit = { path: '/etc/fstab', shape: 'line', match, create: true } as const;
  if (state === 'absent') return editWork({ ...edit, state, lines: [] });
  if (from === undefined) throw new FieldError('a mount needs a "source"');
  const line = [from, path, type, options.join(',') || 'defaults', '0', String(pass)].map(tableField).join(' ');
  return editWork({ ...edit, state: 'present', lines: [line] });
}

function tableField(text: string): string {
  return text.replace(/[ \t\\]|^#/g, (one) => `\\${one.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

function checkType(type: string): string {
  if (type === 'swap') {
    throw new FieldError('swap is not mounted', { suggestion: 'Use the kind "swap".' });
  }
  if (!/^\w[\w.+-]*$/.test(type)) throw expected('a type such as ext4, nfs or tmpfs', type);
  return type;
}
