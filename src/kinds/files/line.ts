import type { Claim } from '../../model/task.ts';
import { refine, text } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { editedPath, editNeeds, placementFields } from './edit/fields.ts';
import { editClaim, editWork } from './edit/work.ts';
import { atMostOne } from '../fields/alternatives.ts';
import { attributeFields, writeFields } from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';
import { pattern } from '../fields/pattern.ts';

export const line: Kind = defineKind({
  name: 'line',
  description: `Keeps one line in a file, and leaves all other bytes as they are.

The line is compared and written literally. With \`match\`, it takes the place of the first line that matches, and any further matching lines are removed, so no other setting is left to win over it. Patterns are POSIX extended regular expressions, plus \`\\d\`, \`\\s\` and \`\\w\`, and match bytes. A file with CRLF line ends keeps them.`,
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
    const byText = fields.line === undefined ? [] : [editClaim(path, `line ${fields.line}`, { state }, fields)];
    const wanted = { state, line: state === 'present' ? fields.line : undefined };
    const claims = match ? [...byText, editClaim(path, `lines matching ${match.written}`, wanted, fields)] : byText;
    return claims.length > 0 ? claims : [editClaim(path, 'a line', {}, fields)];
  },
  needs: editNeeds,
  work(fields) {
    atMostOne(fields, ['insert_after', 'insert_before']);
    if (fields.line === undefined && (fields.state === 'present' || !fields.match)) {
      throw new FieldError(fields.state === 'present' ? '"line" is needed' : '"line" or "match" is needed');
    }
    return editWork({ ...fields, shape: 'line', lines: fields.line === undefined ? [] : [fields.line] });
  },
});

function requireOneLine(written: string): string {
  if (!/[\r\n]/.test(written)) return written;
  throw new FieldError('a line cannot hold a line break; use "block" for several lines', {
    suggestion: 'If it is one line written after | or >, write |- or >- to drop the final line break.',
  });
}
