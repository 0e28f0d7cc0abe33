import { absolutePath, flag, required, withFallback } from '../../fields/index.ts';
import type { Field } from '../../fields/kind.ts';
import { accountNeeds, type Attributes } from '../../fields/path-fields.ts';
import { pattern, type Pattern } from '../../fields/pattern.ts';

interface PlacementFields {
  readonly insert_after: Field<Pattern | undefined>;
  readonly insert_before: Field<Pattern | undefined>;
  readonly create: Field<boolean>;
}

export const editedPath: Field<string> = required(absolutePath('The file on the host. A link is followed, and stays.'));

export const placementFields: PlacementFields = {
  insert_after: pattern('New text goes after the last line that matches this pattern, or else at the end.'),
  insert_before: pattern(
    'New text goes before the first line that matches this pattern, or else at the end. `BOF` is the start.',
  ),
  create: withFallback(flag('Make the file if it is missing. Otherwise that is an error.'), false),
};

/** The file's own declaration comes before its edits. */
export function editNeeds(fields: Attributes & { readonly path?: string }): string[] {
  return [...(fields.path === undefined ? [] : [`path:${fields.path}`]), ...accountNeeds(fields)];
}
