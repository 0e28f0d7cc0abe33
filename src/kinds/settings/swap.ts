import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library, Work } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { absolutePath, flag, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { parsePattern } from '../fields/pattern.ts';
import { stateField, type State } from '../fields/state.ts';
import { editClaim, editWork } from '../files/edit/work.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import { literalPattern } from './literal.ts';
import source from './swap.sh';

interface Swap {
  readonly path: string;
  /** In MiB. */
  readonly size: number | undefined;
  readonly live: boolean;
  readonly state: State;
}

const library: Library = { name: 'swap', source, needs: [writeLibrary] };

export const swap: Kind = defineKind<Swap>({
  name: 'swap',
  description: `Keeps a swap file, in use and in /etc/fstab.

Another size makes the file anew. urk formats no device, and never touches a file that is not swap. An entry that /etc/fstab has already, by path, UUID or label, keeps its options.`,
  example: `- swap: { path: /swapfile, size: 16M, live: false } # for an image`,
  fields: {
    path: required(refine(absolutePath('The file, or a device that is formatted as swap.'), checkPath)),
    size: refine(
      oneLine('The size of the file, such as `512M` or `4G`. Without it, the path must be there.'),
      mebibytes,
    ),
    live: withFallback(flag('Whether the running kernel uses it too. Turn it off for images and containers.'), true),
    state: stateField('Whether it is there. `absent` removes the entry and the file.'),
  },
  nature: () => 'resource',
  label: ({ path, state }) => `swap ${path}${state === 'absent' ? ' absent' : ''}`,
  claims({ path, size, state }): Claim[] {
    if (path === undefined) return [];
    const own = { identity: `swap:${path}`, attributes: { state, size: size?.toString() } };
    return [own, editClaim('/etc/fstab', `swap ${path}`, {}, { state })];
  },
  needs: ({ path }) => (path === undefined ? [] : [`path:${path}`]),
  work,
});

function work({ path, size, live, state }: Swap): Work {
  const entry = `^\\s*${literalPattern(path)}\\s+[^[:space:]]+\\s+swap(\\s|$)`;
  const lines = state === 'present' ? [`${path} none swap sw,nofail 0 0`] : [];
  const match = state === 'absent' ? parsePattern(entry) : undefined;
  const edit = editWork({ path: '/etc/fstab', shape: 'line', state, lines, match, create: true });
  const wish = sh`swap_wish ${path} ${size} ${live}`;
  const common = { ...edit, libraries: [...(edit.libraries ?? []), library], isolate: 'action' } as const;
  if (state === 'absent') {
    const action = `${wish}; swap_require_swap; swap_require_no_alias; ${edit.action}; swap_remove_file`;
    return { ...common, check: `${wish}; swap_check_absent; ${edit.check}`, action };
  }
  const listed = sh`grep -qsE ${entry.replaceAll('\\s', '[[:space:]]')} /etc/fstab || swap_has_alias`;
  const { preview } = edit;
  return {
    ...common,
    check: `${wish}; swap_check; ${listed} || { ${edit.check}; }`,
    action: `${wish}; swap_apply; ${listed} || { ${edit.action}; }`,
    preview: preview && { ...preview, reads: preview.reads.map((read) => `${wish}; ${listed} || { ${read}; }`) },
  };
}

function mebibytes(written: string): number {
  const [, amount, unit] = /^([1-9]\d{0,6}) ?([MG])(?:i?B)?$/i.exec(written) ?? [];
  if (amount === undefined) throw expected('a size such as 512M or 4G', written);
  return Number(amount) * (unit?.toUpperCase() === 'G' ? 1024 : 1);
}

function checkPath(path: string): string {
  if (/[\s\\#]/.test(path) || path === '/') throw expected('the path of a file, without blanks, \\ or #', path);
  return path;
}
