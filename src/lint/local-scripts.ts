import { hasJinja } from '../render/index.ts';
import { child, stringOf } from '../spec/node-value.ts';
import type { ScalarNode } from '../spec/node.ts';
import type { LoadedSpec } from '../compile/inspect.ts';
import { besides, Sources } from '../compile/load/sources.ts';
import { Problems } from '../model/problems.ts';

/** The files of `script` steps whose path is written out. Compiling reports those that cannot be read. */
export function localScripts({ steps }: LoadedSpec): ScalarNode[] {
  const sources = new Sources();
  return steps.flatMap(({ node, kind }) => {
    const body = kind.name === 'script' ? child(node, 'script') : undefined;
    const source = child(body, 'source') ?? body;
    const path = stringOf(source);
    if (!source || path === undefined || hasJinja(path)) return [];
    const text = new Problems().attempt(() => sources.text(besides(source.place.file, path)));
    // A script is not rendered.
    return text && !text.value.includes('\0') ? [{ ...text, tag: '!unsafe' }] : [];
  });
}
