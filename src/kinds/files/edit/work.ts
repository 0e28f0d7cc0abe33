import type { Claim } from '../../../model/task.ts';
import type { Library, Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import source from './edit.sh';
import { attributeWords, checkAttributes, statIfNeeded, writeSettings } from '../filesystem/file-work.ts';
import { writeLibrary } from '../filesystem/libraries.ts';
import type { Attributes, WriteOptions } from '../../fields/path-fields.ts';
import type { State } from '../../fields/state.ts';
import type { Pattern } from '../../fields/pattern.ts';
import { editPreview } from '../filesystem/preview.ts';

const editLibrary: Library = { name: 'edit', source, needs: [writeLibrary] };
const editObserver = { function: 'edit_verdicts', library: editLibrary };

export interface Edit extends Attributes, WriteOptions {
  readonly path: string;
  readonly shape: 'line' | 'block';
  readonly state: State;
  /** The one line, which an absent `match` can do without; or a block's lines with both markers. */
  readonly lines: readonly string[];
  /** Lines that give way to the line, or that go with it. */
  readonly match?: Pattern | undefined;
  readonly insert_after?: Pattern | undefined;
  readonly insert_before?: Pattern | undefined;
  readonly create?: boolean;
}

/** The work of keeping one line or block of a file. */
export function editWork(edit: Edit): Work {
  const { path, state, lines } = edit;
  const patterns = [edit.match, edit.insert_after, edit.insert_before].map((pattern) => pattern?.awk ?? '');
  const request = [path, edit.shape, state, ...patterns, lines.length, ...lines].join('\n');
  const attributes = attributeWords(edit);
  return {
    libraries: [editLibrary],
    observe: { ...statIfNeeded(path, edit), verdict: { observer: editObserver, key: request, about: path } },
    check: sh`check_edit ${path} "$verdict" ${state}; [ ! -f ${path} ] || ` + checkAttributes(edit),
    action:
      sh`if [ "$verdict" = ok ]; then set_attributes ${path} ${attributes}; ` +
      (state === 'absent' ? sh`elif [ -e ${path} ]; then ` : 'else ') +
      writeSettings(edit) +
      sh`edit_file ${request} ${edit.create} ${attributes}; fi`,
    isolate: edit.validate && 'action',
    preview: editPreview(path, sh`preview_edit ${request}`),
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
