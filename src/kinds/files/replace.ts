import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { flag, refine, required, text } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import source from './replace.sh';
import { editedPath, editNeeds } from './edit/fields.ts';
import { editClaim } from './edit/work.ts';
import { writeSettings } from './filesystem/file-work.ts';
import { observeDigest, writeLibrary } from './filesystem/libraries.ts';
import { writeFields } from '../fields/path-fields.ts';
import { replaceScript, sedLibrary } from './edit/sed.ts';
import { pattern } from '../fields/pattern.ts';
import { editPreview } from './filesystem/preview.ts';

const library: Library = { name: 'replace', source, needs: [writeLibrary, sedLibrary] };

export const replace: Kind = defineKind({
  name: 'replace',
  description: `Replaces every match of a pattern in a file, line by line.

Patterns are those of \`line\`. A replacement whose result would be replaced again is refused, as it would change the file on every run.`,
  example: `- file: { path: /etc/example/mirrors, content: "http://mirror.example.com/debian\\n", overwrite: false }
- replace:
    path: /etc/example/mirrors
    match: '^http://(\\w+)\\.'
    with: 'https://\\1.'`,
  fields: {
    path: editedPath,
    match: required(pattern('What to replace.')),
    with: required(
      text(
        'What to put there. `\\1` to `\\9` are groups, `\\n` is a line break, and `\\\\` a backslash; the rest is literal.',
      ),
    ),
    literal: refine(
      flag(
        'True takes `with` as plain text. If it is not given, a value that brings escapes into `with` gets a warning.',
      ),
      (literal) => literal,
      (literal) => literal || undefined,
    ),
    ...writeFields,
  },
  nature: () => 'resource',
  label: ({ path, match }) => `replace ${path}: ${match.written}`,
  claims: ({ path, match, with: replacement }) =>
    path === undefined
      ? []
      : [
          editClaim(path, `matches of ${match?.written ?? 'a pattern'}`, match && { with: replacement }, {
            state: 'present',
          }),
        ],
  needs: editNeeds,
  work(fields, context) {
    const { path, literal } = fields;
    const script = replaceScript(fields.match, { field: 'with', text: fields.with, literal });
    if (literal === undefined && hasEscapesInValue(fields.with, context.written('with') ?? fields.with)) {
      context.warn({
        rule: 'escapes-in-value',
        field: 'with',
        message: 'a value in "with" holds backslashes, which are read as escapes',
        suggestion: 'Add literal: true to write it as it is, or literal: false if the escapes are meant.',
      });
    }
    return {
      libraries: [library],
      observe: { digest: observeDigest(path) },
      check: sh`check_replace ${path} ${script} "$digest"`,
      action: writeSettings(fields) + sh`replace_file ${path} ${script}`,
      isolate: fields.validate && 'action',
      preview: editPreview(path, sh`replace_text ${script} "$old"`),
    };
  },
});

/** The escapes that were not written in the field came with a value. */
function hasEscapesInValue(rendered: string, written: string): boolean {
  const count = (text: string): number => text.match(/\\[1-9n\\]/g)?.length ?? 0;
  return count(rendered) > count(written);
}
