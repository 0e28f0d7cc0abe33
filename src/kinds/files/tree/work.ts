import type { Claim } from '../../../model/task.ts';
import type { Library, Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import { textBlob } from '../../fields/index.ts';
import { FieldError } from '../../fields/kind.ts';
import { mergeLibrary, observeLibrary, pathsLibrary } from '../filesystem/libraries.ts';
import type { Attributes } from '../../fields/path-fields.ts';
import type { Entry, Tree } from './local-tree.ts';
import { executableMode, parseReport, treePayload, type WantedMode } from './transfer.ts';
import purgeSource from './purge.sh';
import source from './tree.sh';

const purgeLibrary: Library = { name: 'purge', source: purgeSource, needs: [pathsLibrary] };
const treeLibrary: Library = { name: 'tree', source, needs: [observeLibrary, mergeLibrary, purgeLibrary] };
const PREVIEW_LINES = 100;
const SIGNS: Readonly<Record<string, string>> = { missing: '+', extra: '-' };

export interface TreeFields extends Attributes {
  readonly source: Tree | undefined;
  readonly file_mode: string | undefined;
  readonly purge: boolean;
}

/** The work on what is inside a directory that exists: copying a tree into it, and purging the rest. */
export function treeWork(path: string, fields: TreeFields, claims: readonly Claim[]): Work {
  const { owner, group, purge } = fields;
  const entries = fields.source?.entries ?? [];
  const claimed = claimedNames(path, entries, claims);
  const wantedMode: WantedMode = (entry) => (claimed.has(entry.name) ? '*' : ownMode(entry, fields));
  const manifest = manifestLibrary(entries, wantedMode, claimed);
  const copies = fields.source !== undefined;
  const words = [manifest.name, path, owner ?? '', group ?? ''];
  return {
    libraries: [manifest],
    check: sh`check_tree ${words} ${copies} ${purge}`,
    action: [
      ...(copies ? [sh`copy_tree ${path} ${owner} ${group} ${fields.mode} ${fields.file_mode} ${purge}`] : []),
      ...(purge ? [sh`purge_tree ${manifest.name} ${path}`] : []),
    ].join('\n'),
    content: fields.source && {
      request: sh`if [ -d ${path} ]; then echo exists; tree_report ${words} 1 ''; fi`,
      open: (report) => treePayload(entries, wantedMode, report),
    },
    preview: {
      reads: [sh`tree_report ${words} ${copies} ${purge} | head -n ${PREVIEW_LINES + 1}`],
      describe: ([report = Buffer.alloc(0)]) => describeReport(path, report),
    },
  };
}

/** Another step may set the owner or mode of what the tree brings, but would fight it over anything else. */
function claimedNames(path: string, entries: readonly Entry[], claims: readonly Claim[]): ReadonlySet<string> {
  const brought = new Map(entries.map((entry) => [entry.name, entry.type]));
  const names = new Set<string>();
  for (const { identity, whole = {}, unchecked } of claims) {
    const other = identity.slice('path:'.length);
    const name = `.${path === '/' ? other : other.slice(path.length)}`;
    const type = brought.get(name);
    if (unchecked && type !== undefined) continue;
    const sameType = type === 'd' ? whole.type === 'directory' : whole.type === 'file' && whole.content === undefined;
    if (type !== undefined && !sameType) {
      throw new FieldError(`the source brings ${other}, which another step also writes or removes`, {
        field: 'source',
      });
    }
    names.add(name);
  }
  return names;
}

/** Without a leading zero, as stat prints it: BusyBox's awk would read one as octal. */
function ownMode(entry: Entry, { mode, file_mode: fileMode }: TreeFields): string {
  const executable = entry.type === 'f' && entry.executable;
  const digits = entry.type === 'f' ? fileMode : mode;
  if (digits === undefined) return executable ? 'x' : '-';
  const bits = parseInt(digits, 8);
  return (executable ? executableMode(bits) : bits).toString(8);
}

/** As a library, the manifest crosses the wire once for the check, the request and the action together. */
function manifestLibrary(entries: readonly Entry[], wantedMode: WantedMode, spared: ReadonlySet<string>): Library {
  const lineOf = (entry: Entry): string => {
    const content = entry.type === 'f' ? `${entry.blob.size} ${entry.blob.digest.slice(0, 32)}` : '- -';
    const target = entry.type === 'l' ? `t - - - ${entry.target}\n` : '';
    return `${entry.type} ${wantedMode(entry)} ${content} ${entry.name}\n${target}`;
  };
  const text = [...entries.map(lineOf), ...[...spared].map((name) => `s - - - ${name}\n`)].join('');
  const name = `manifest_${textBlob(text).digest.slice(0, 24)}`;
  return { name, source: `${name}() { ${sh`printf %s ${text}`}; }\n`, needs: [treeLibrary] };
}

function describeReport(path: string, report: Buffer): string | undefined {
  const lines = parseReport(report).map(({ state, name }) => {
    const note = state === 'attributes' ? ' (owner or mode)' : '';
    return `${SIGNS[state] ?? '~'} ${path.replace(/\/$/, '')}${name.slice(1)}${note}`;
  });
  if (lines.length > PREVIEW_LINES) lines[PREVIEW_LINES] = '... and more';
  return lines.join('\n') || undefined;
}
