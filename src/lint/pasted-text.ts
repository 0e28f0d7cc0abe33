import type { ScalarNode } from '../spec/node.ts';
import type { Problem } from '../model/problem.ts';
import { ODD_SPACE } from '../spec/yaml/syntax-error.ts';
import type { LoadedSpec } from '../compile/inspect.ts';

/** Characters that an editor or a web page put in, that nobody sees, and that would reach the host. */
export function pastedTextProblems({ shells }: LoadedSpec): Problem[] {
  return shells.flatMap(oddSpaces);
}

function oddSpaces(node: ScalarNode): Problem[] {
  if (typeof node.value !== 'string') return [];
  const index = node.value
    .replace(/"[^"]*"|'[^']*'|#.*|<<[^]*/g, (inert) => '_'.repeat(inert.length))
    .search(ODD_SPACE);
  if (index === -1) return [];
  const [message, suggestion] = ['this is a non-breaking or invisible space', 'Replace it with an ordinary space.'];
  return [{ rule: 'odd-space', severity: 'warning', message, place: node.placeAt(index), suggestion }];
}
