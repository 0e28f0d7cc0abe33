import type { Claim } from '../../../model/task.ts';
import type { Library, Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import backrefsSource from './backrefs.sh';
import decideIniSource from './decide-ini.sh';
import decideSource from './decide.sh';
import source from './edit.sh';
import { expandScript, sedLibrary } from './sed.ts';
import { attributeWords, checkAttributes, statIfNeeded, writeSettings } from '../filesystem/file-work.ts';
import { writeLibrary } from '../filesystem/libraries.ts';
import type { Attributes, WriteOptions } from '../../fields/path-fields.ts';
import type { State } from '../../fields/state.ts';
import type { Pattern } from '../../fields/pattern.ts';
import { editPreview } from '../filesystem/preview.ts';

const decideLibrary: Library = { name: 'edit_decide', source: decideSource + decideIniSource };
const editLibrary: Library = { name: 'edit', source, needs: [writeLibrary, decideLibrary] };
const backrefsLibrary: Library = { name: 'backrefs', source: backrefsSource, needs: [editLibrary, sedLibrary] };
const editObserver = { function: 'edit_verdicts', library: editLibrary };

export interface Edit extends Attributes, WriteOptions {
  readonly path: string;
  readonly shape: 'line' | 'block' | 'ini';
  readonly state: State;
  /** The text of that shape, as decide.sh describes it. */
  readonly lines: readonly string[];
  /** Lines that give way to the line, or that go with it. */
  readonly match?: Pattern | undefined;
  /** Which of those change. Without it the first does, and the others go; `unset` does that with a warning. */
  readonly matches?: 'first' | 'last' | 'all' | 'unset' | undefined;
  readonly insert_after?: Pattern | undefined;
  readonly insert_before?: Pattern | undefined;
  readonly create?: boolean;
}

/** The work of keeping one line, block or option of a file. */
export function editWork(edit: Edit): Work {
  const { path, lines } = edit;
  const request = [requestHead(edit, edit.shape), lines.length, ...lines].join('\n');
  const work = verdictWork(edit, sh`edit_file ${request} ${edit.create} ${attributeWords(edit)}`);
  return {
    ...work,
    observe: { ...work.observe, verdict: { observer: editObserver, key: request, about: path } },
    preview: editPreview(path, sh`preview_edit ${request} "$old"`),
  };
}

/** The work of rewriting lines that match to a line that holds their groups. */
export function backrefsWork(edit: Edit, match: Pattern, line: string): Work {
  const head = requestHead(edit, 'expanded');
  const script = sh`backrefs_script=${expandScript(match, { field: 'line', text: line })}; `;
  const look = script + sh`verdict=$(backrefs_verdict ${head} ${edit.path}); `;
  const work = verdictWork(edit, sh`edit_file ${head} ${edit.create} ${attributeWords(edit)} backrefs_edit`);
  return {
    ...work,
    libraries: [backrefsLibrary],
    check: sh`if check_path ${edit.path}; then ` + `${look}${work.check}; fi`,
    action: sh`resolve_path ${edit.path}; ` + look + work.action,
    preview: editPreview(edit.path, script + sh`backrefs_preview ${head} "$old"`),
  };
}

function requestHead(edit: Edit, shape: string): string {
  const patterns = [edit.match, edit.insert_after, edit.insert_before].map((pattern) => pattern?.awk ?? '');
  return [edit.path, shape, edit.state, edit.matches ?? '', ...patterns].join('\n');
}

/** Checks and acts by `$verdict`. */
function verdictWork(edit: Edit, write: string): Work {
  const { path, state } = edit;
  return {
    libraries: [editLibrary],
    observe: statIfNeeded(path, edit),
    check: sh`if check_edit ${path} "$verdict" ${state}; then ` + `${checkAttributes(edit)}; fi`,
    action:
      sh`if [ "$verdict" = ok ]; then set_attributes ${path} ${attributeWords(edit)}; ` +
      (state === 'absent' ? sh`elif resolve_path ${path} && [ -e ${path} ]; then ` : 'else ') +
      `${writeSettings(edit)}${write}; fi`,
    isolate: edit.validate && 'action',
  };
}

/** A claim to one part of a file. It contradicts given content, and a removal of the file unless it removes too. */
export function editClaim(
  path: string,
  part: string,
  attributes: Claim['attributes'],
  { state, owner, group, mode }: Attributes & { readonly state?: State },
): Claim {
  const whole = { content: 'edited', exists: state === 'present' ? 'yes' : undefined, owner, group, mode };
  return { identity: `path:${path}`, part, attributes, whole };
}
