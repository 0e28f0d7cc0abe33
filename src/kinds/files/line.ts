import type { Claim } from '../../model/task.ts';
import { choice, flag, refine, text, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { editedPath, editNeeds, placementFields } from './edit/fields.ts';
import { backrefsWork, editClaim, editWork, type Edit } from './edit/work.ts';
import { atMostOne } from '../fields/alternatives.ts';
import { attributeFields, writeFields } from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';
import { pattern, type Pattern } from '../fields/pattern.ts';

export const line: Kind = defineKind({
  name: 'line',
  description: `Keeps one line in a file, and leaves all other bytes as they are.

The line is compared and written literally. With \`match\`, it takes the place of the lines that \`matches\` names. Without \`matches\`, it takes the place of the first, and any further ones are removed, with a warning. Patterns are POSIX extended regular expressions, plus \`\\d\`, \`\\s\` and \`\\w\`, and match bytes. A file with CRLF line ends keeps them.`,
  example: `- line:
    path: /etc/example/server.conf
    line: Port 2222
    match: '^#?Port\\s'
    create: true
- line: { path: /etc/example/server.conf, match: '^Protocol\\s', state: absent }`,
  fields: {
    path: editedPath,
    line: refine(text('The whole line.'), requireOneLine),
    match: pattern('A pattern for the lines that it replaces, or that `state: absent` removes.'),
    matches: choice(
      'Which of the matching lines it replaces; the others stay. A line that equals it counts as matching.',
      ['first', 'last', 'all'],
    ),
    backrefs: withFallback(
      flag(
        '`\\1` to `\\9` in the line are groups of `match`, and `\\\\` is a backslash. If no line matches, none is added. `matches` defaults to `last`.',
      ),
      false,
    ),
    ...placementFields,
    ...attributeFields,
    ...writeFields,
    state: stateField('`absent` removes every line that equals `line` or matches `match`.'),
  },
  nature: () => 'resource',
  label: (fields) =>
    `line ${fields.path}: ${fields.line ?? fields.match?.written}${fields.state === 'absent' ? ' absent' : ''}`,
  claims(fields): Claim[] {
    const { path, match, state } = fields;
    if (path === undefined) return [];
    const some = fields.matches === 'all' ? undefined : fields.matches;
    const byText =
      fields.line === undefined || fields.backrefs ? [] : [editClaim(path, `line ${fields.line}`, { state }, fields)];
    const wanted = { state, line: state === 'present' ? fields.line : undefined };
    const claims = match
      ? [...byText, editClaim(path, `${some ? `${some} line` : 'lines'} matching ${match.written}`, wanted, fields)]
      : byText;
    return claims.length > 0 ? claims : [editClaim(path, 'a line', {}, fields)];
  },
  needs: editNeeds,
  work(fields) {
    atMostOne(fields, ['insert_after', 'insert_before']);
    if (fields.line === undefined && (fields.state === 'present' || !fields.match)) {
      throw new FieldError(fields.state === 'present' ? '"line" is needed' : '"line" or "match" is needed');
    }
    const { matches, backrefs } = fields;
    const edit: Edit = { ...fields, shape: 'line', lines: fields.line === undefined ? [] : [fields.line] };
    if (matches) requireMatch(edit, 'matches', matches === 'all');
    if (!backrefs) return editWork({ ...edit, matches: matches ?? 'unset' });
    if (/\\n/.test(fields.line?.replaceAll('\\\\', '') ?? '')) {
      throw new FieldError('a line cannot hold a line break', {
        field: 'line',
        suggestion: 'Write \\\\ for a backslash.',
      });
    }
    return backrefsWork({ ...edit, matches: matches ?? 'last' }, requireMatch(edit, 'backrefs'), fields.line ?? '');
  },
});

function requireMatch({ match, state }: Edit, field: string, mayRemove = false): Pattern {
  if (!match) throw new FieldError(`"${field}" needs "match"`, { field });
  if (state === 'present' || mayRemove) return match;
  throw new FieldError(`"state: absent" removes every matching line, so "${field}" cannot go with it`, { field });
}

function requireOneLine(written: string): string {
  if (!/[\r\n]/.test(written)) return written;
  throw new FieldError('a line cannot hold a line break; use "block" for several lines', {
    suggestion: 'If it is one line written after | or >, write |- or >- to drop the final line break.',
  });
}
