import { relative, sep } from 'node:path';

/**
 * A file as GitHub names it: from the root of the checkout, which a job need not work in, or else from the current
 * folder. Undefined for a file outside both.
 */
export function repositoryPath(file: string): string | undefined {
  const roots = [process.env.GITHUB_WORKSPACE ?? '', ''];
  const paths = roots.map((root) => relative(root, file).split(sep));
  return paths.find(([first]) => first !== '..')?.join('/');
}
