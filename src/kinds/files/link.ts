import { posix } from 'node:path';
import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { flag, oneLine, refine, unhashed, withFallback } from '../fields/index.ts';
import { normalisePath } from '../fields/names.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import source from './link.sh';
import { observeLibrary, observeLink, pathsLibrary } from './filesystem/libraries.ts';
import { managedPath, requireExactPath, requireFileName } from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';

const libraries: readonly Library[] = [{ name: 'link', source, needs: [observeLibrary, pathsLibrary] }];

export const link: Kind = defineKind({
  name: 'link',
  description: `Keeps a symbolic or hard link.

Missing parents are made. A symbolic link may lead to something that does not exist yet.`,
  example: `- directory: /srv/example/releases/2
- link: { path: /srv/example/current, to: releases/2 }`,
  fields: {
    path: managedPath('The link itself.'),
    to: refine(oneLine("What it leads to. A relative path is taken from the link's folder."), (to) =>
      to.startsWith('~') ? normalisePath(to) : to,
    ),
    hard: withFallback(flag('Make a hard link. It replaces any other file at `path`.'), false),
    force: unhashed(withFallback(flag('Replace a file or an empty directory that is at `path`.'), false)),
    state: stateField('`absent` removes the link, never what it leads to.'),
  },
  nature: () => 'resource',
  label: ({ path, to, state }) => `link ${path.normal} ${state === 'absent' ? 'absent' : `-> ${to}`}`,
  claims({ path, to, hard, state }) {
    if (!path) return [];
    const whole = state === 'absent' ? { exists: 'no' } : { exists: state && 'yes', type: hard ? 'file' : 'link', to };
    return [{ identity: `path:${path.normal}`, whole }];
  },
  needs: ({ path, to, state }) => (path && to && state !== 'absent' ? [`path:${targetOf(path.normal, to)}`] : []),
  work({ path: managed, to, hard, force, state }) {
    const path = managed.normal;
    if (state === 'absent') {
      requireExactPath(managed, 'remove');
      return { libraries, check: sh`check_absent ${path}`, action: sh`remove_link ${path} ${force || hard}` };
    }
    requireFileName(managed);
    if (to === undefined) throw new FieldError('"to" is needed');
    const target = targetOf(path, to);
    if (target === path) throw new FieldError(`the link ${path} would lead to itself`, { field: 'to' });
    if (hard) {
      return { libraries, check: sh`check_hard_link ${path} ${target}`, action: sh`make_hard_link ${path} ${target}` };
    }
    return {
      libraries,
      observe: { leads_to: observeLink(path) },
      check: sh`check_link ${path} ${to} "$leads_to"`,
      action: sh`make_link ${path} ${to} ${force}`,
    };
  },
});

function targetOf(path: string, to: string): string {
  return posix.resolve(posix.dirname(path), to);
}
