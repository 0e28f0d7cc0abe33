import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { required, text } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import source from './replace.sh';
import { editedPath, editNeeds } from './edit/fields.ts';
import { editClaim } from './edit/work.ts';
import { writeSettings } from './filesystem/file-work.ts';
import { observeDigest, writeLibrary } from './filesystem/libraries.ts';
import { writeFields } from '../fields/path-fields.ts';
import { pattern, type Pattern } from '../fields/pattern.ts';
import { editPreview } from './filesystem/preview.ts';

const library: Library = { name: 'replace', source, needs: [writeLibrary] };
/** No pattern holds a control character, so this one needs no escaping there. */
const DELIMITER = '\u0001';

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
  work(fields) {
    const { path } = fields;
    const script = sedScript(fields.match, fields.with);
    return {
      libraries: [library],
      observe: { digest: observeDigest(path) },
      check: sh`check_replace ${path} ${script} "$digest"`,
      action: writeSettings(fields) + sh`replace_file ${path} ${script}`,
      isolate: fields.validate && 'action',
      preview: editPreview(path, sh`replace_text ${script} ${path}`),
    };
  },
});

/** A CRLF line is matched without its CR, so that `$` and `.*` mean the same there. */
function sedScript(match: Pattern, replacement: string): string {
  const substitute = (lineEnd: string): string =>
    ['s', match.sed, sedReplacement(replacement, match.groups, lineEnd), 'g'].join(DELIMITER);
  return ['/\r$/!{', substitute(''), 'b', '}', 's/\r$//', substitute('\r'), 's/$/\r/'].join('\n');
}

function sedReplacement(replacement: string, groups: number, lineEnd: string): string {
  if (replacement.includes(DELIMITER)) throw new FieldError('it cannot hold the character U+0001', { field: 'with' });
  return replacement.replace(/\\[1-9n\\]?|[&\n]/g, (special) => {
    if (special === '\n' || special === '\\n') return `${lineEnd}\\\n`;
    if (special.length === 1) return `\\${special}`;
    if (Number(special[1]) > groups) throw new FieldError(`"match" has no group ${special[1]}`, { field: 'with' });
    return special;
  });
}
