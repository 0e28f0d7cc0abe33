import type { Library, Work } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import source from './directory.sh';
import { flag, mode, refine, withFallback } from '../fields/index.ts';
import { directoryMode, isOctal } from '../fields/permissions.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { attributeWords, checkAttributes, statIfNeeded } from './filesystem/file-work.ts';
import { observeLibrary, pathsLibrary } from './filesystem/libraries.ts';
import {
  accountNeeds,
  attributeFields,
  managedPath,
  requireExactPath,
  type Attributes,
  type ManagedPath,
} from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';
import { localTree } from './tree/local-tree.ts';
import { treeWork } from './tree/work.ts';

const library: Library = { name: 'directory', source, needs: [observeLibrary, pathsLibrary] };

export const directory: Kind = defineKind({
  name: 'directory',
  description: `Keeps a directory, and can copy a local tree into it.

Missing parents are made with the mode 0755. With \`source\`, only what differs is sent, as one stream, and each file arrives by a rename. \`owner\` and \`group\` then apply to everything that is copied, and \`mode\` to its directories. Of a local file's mode only being executable counts; links are copied as links.`,
  example: `- directory: { path: /srv/example/cache, mode: 0750 }
- directory: { path: /etc/example/conf.d, purge: true }
- file: { path: /etc/example/conf.d/main.conf, content: "kept, as a step manages it\\n" }`,
  fields: {
    path: managedPath('The directory on the host.'),
    ...attributeFields,
    mode: directoryMode(
      'Its permissions, in octal or as `u=rwx,go-w`. If not given they are left as they are, and a new directory gets 0755.',
    ),
    source: localTree('A local folder whose content is copied into it.'),
    file_mode: refine(
      mode('The permissions of copied files; executable ones also get `x`. Otherwise new files get 0644 or 0755.'),
      (digits) => {
        if (digits.startsWith('0')) return digits;
        throw new FieldError('file_mode cannot set the setuid, setgid or sticky bit');
      },
    ),
    purge: withFallback(
      flag('Remove what is in it, except what `source` brings, what other steps of the play manage, and mount points.'),
      false,
    ),
    recursive: withFallback(flag('Give `owner` and `group` to everything in it.'), false),
    state: stateField('`absent` removes it with all that it holds, unless a file system is mounted there.'),
  },
  shorthand: 'path',
  nature: () => 'resource',
  label: ({ path, state }) => `directory ${path.normal}${state === 'absent' ? ' absent' : ''}`,
  claims(fields) {
    const { path, state, owner, group } = fields;
    if (!path) return [];
    const identity = `path:${path.normal}`;
    if (state === 'absent') return [{ identity, whole: { exists: 'no' } }];
    const whole = {
      exists: state && 'yes',
      type: 'directory',
      content: 'a directory',
      owner,
      group,
      mode: fields.mode,
    };
    const purged = fields.purge ? `all but ${fields.source ? 'its source' : 'managed paths'}` : undefined;
    const inside = fields.recursive ? { owner, group } : undefined;
    const attributes = { source: fields.source?.digest.slice(0, 16), purged };
    return [{ identity, whole, inside, attributes, tree: Boolean(fields.source ?? fields.purge) }];
  },
  needs: accountNeeds,
  work(fields, context): Work {
    const { owner, group, purge, recursive } = fields;
    const path = fields.path.normal;
    if (fields.state === 'absent') {
      requireExactPath(fields.path, 'remove');
      return { libraries: [library], check: sh`check_absent ${path}`, action: sh`remove_tree ${path}` };
    }
    if (purge) requireExactPath(fields.path, 'purge');
    if (recursive) requireExactPath(fields.path, 'change the owner of everything in');
    if (recursive && !owner && !group) throw new FieldError('"recursive" needs "owner" or "group"');
    if (fields.file_mode && !fields.source) throw new FieldError('"file_mode" needs "source"', { field: 'file_mode' });
    if (fields.source && fields.mode && !isOctal(fields.mode)) {
      const suggestion = 'Give all of it, as 0755 or u=rwx,go=rx.';
      throw new FieldError('with "source", the mode cannot depend on the present one', { field: 'mode', suggestion });
    }
    const inside = purge || fields.source ? treeWork(path, fields, context.claimsBelow(path)) : undefined;
    const below = (verb: string): string | false => recursive && verb + sh`_owner_below ${path} ${owner} ${group}`;
    const checks = [checkAttributes(fields), inside?.check, below('check')].filter(Boolean);
    const actions = [
      keepParent(fields, context.emptyEnd('path')),
      sh`begin_directory ${path} ${attributeWords(fields)}`,
      inside?.action,
      below('set'),
      'keep_changes',
    ];
    return {
      ...inside,
      libraries: [library, ...(inside?.libraries ?? [])],
      observe: statIfNeeded(path, fields),
      check: sh`if check_directory ${path}; then ` + `${checks.join('; ')}; fi`,
      action: actions.filter(Boolean).join('\n'),
    };
  },
});

/** An empty name at the end of the path leaves that of its parent, which must not get what was meant for the child. */
function keepParent(fields: Attributes & { readonly path: ManagedPath }, emptyEnd: string | undefined): string {
  if (emptyEnd === undefined) return '';
  const { normal } = fields.path;
  const complaint = `not changing the owner or mode of ${normal}: the path ends there only because ${emptyEnd} is empty`;
  return sh`require_same_attributes ${normal} ${attributeWords(fields)} ${complaint}`;
}
