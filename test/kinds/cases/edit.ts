import type { Case, Refusal } from '../runner/index.ts';

/** An edit of the file `f`, from and to the bytes that printf makes of the two texts. */
export function edit(name: string, from: string, steps: string, to: string, more: Partial<Case> = {}): Case {
  const state = { [`printf '${to}' >../want$$; cmp f ../want$$ || od -c f`]: '' };
  return { name, before: `printf '${from}' >f`, steps, state, ...more };
}

export const editCases: Case[] = [
  edit(
    'line: a match that stops matching leaves one copy',
    'a\\n#Port 22\\nb\\n',
    `- line: { path: DIR/f, line: Port 2222, match: '^#Port \\d+$' }`,
    'a\\nPort 2222\\nb\\n',
    {
      diff: ' a\n-#Port 22\n+Port 2222\n b',
      tamper: "echo '#Port 1' >>f",
      drift: 'the line differs',
      absent: '- line: { path: DIR/f, line: Port 2222, state: absent }',
      gone: { 'cat f': 'a\nb' },
    },
  ),
  edit(
    'line: no other matching line is left to win',
    'x yes\\n1\\nx no\\n2\\nx maybe\\n',
    `- line: { path: DIR/f, line: x no, match: '^x\\s' }`,
    'x no\\n1\\n2\\n',
    {
      warns: '3 lines match, and all but the first are removed',
      absent: `
        - line: { path: DIR/f, match: '^\\d', state: absent }
        - line: { path: DIR/none, line: x, state: absent }`,
      gone: { 'ls; cat f': 'f\nx no' },
    },
  ),
  edit(
    'line: compared and written literally, and a comment does not count',
    '# a* & / \\\\1\\naa & / 1\\n1.0\\n',
    `- line: { path: DIR/f, line: 'a* & / \\1' }\n- line: { path: DIR/f, line: "1" }`,
    '# a* & / \\\\1\\naa & / 1\\n1.0\\na* & / \\\\1\\n1\\n',
  ),
  edit('line: appending to a file with no final newline', 'a', '- line: { path: DIR/f, line: b }', 'a\\nb\\n'),
  edit(
    'line: an edit elsewhere adds no final newline',
    'a\\nb',
    '- line: { path: DIR/f, line: c, match: a }\n- line: { path: DIR/f, line: b }',
    'c\\nb',
  ),
  edit(
    'line: CRLF, Latin-1 and a byte-order mark stay',
    '\\357\\273\\277k=1\\r\\n\\344\\366\\r\\nhere\\r\\n',
    `
    - line: { path: DIR/f, line: k=2, match: '^k=\\d$' }
    - line: { path: DIR/f, line: here }
    - line: { path: DIR/f, line: né }`,
    '\\357\\273\\277k=2\\r\\n\\344\\366\\r\\nhere\\r\\nn\\303\\251\\r\\n',
    { diff: 'äö' },
  ),
  edit(
    'line: placed by a pattern, with intervals and classes',
    '[a]\\n1234\\n12\\n[b]\\n[c]\\n',
    `
    - line: { path: DIR/f, line: after, insert_after: '^[[:digit:]]{3,4}$' }
    - line: { path: DIR/f, line: before, insert_before: '^\\[[b-c]\\]' }
    - line: { path: DIR/f, line: last, insert_after: nothing }`,
    '[a]\\n1234\\nafter\\n12\\nbefore\\n[b]\\n[c]\\nlast\\n',
  ),
  {
    name: 'line: through a link, which stays, as do the owner and mode',
    before: 'mkdir d; echo a >d/real; chown guest d/real; chmod 640 d/real; ln -s d/real f',
    steps: '- line: { path: DIR/f, line: b }',
    state: { "readlink f; stat -c '%a %U' d/real; cat d/real": 'd/real\n640 guest\na\nb' },
  },
  {
    name: 'line: creates its file',
    steps: '- line: { path: DIR/d/f, line: a, create: true, mode: 0600, owner: guest }',
    state: { "stat -c '%a %U' d/f; cat d/f": '600 guest\na' },
    tamper: 'chmod 644 d/f',
    drift: 'mode 0644, wanted 0600',
  },
  edit(
    'block: two in one file',
    'top\\n# BEGIN one\\nold\\n# END one\\nbottom',
    `
    - block: { path: DIR/f, marker: one, content: "a & \\\\1\\n\\nb\\n" }
    - block: { path: DIR/f, marker: "<!-- {mark} -->", template: block.j2 }`,
    'top\\n# BEGIN one\\na & \\\\1\\n\\nb\\n# END one\\nbottom\\n<!-- BEGIN -->\\n2\\n<!-- END -->\\n',
    {
      files: { 'block.j2': '{{ 1 + 1 }}\n' },
      diff: '-old\n+a & \\1',
      tamper: "sed -i 's/^b$/c/' f",
      drift: 'the block differs',
      absent: '- block: { path: DIR/f, marker: one, state: absent }',
      gone: { 'cat f': 'top\nbottom\n<!-- BEGIN -->\n2\n<!-- END -->' },
    },
  ),
  edit(
    'block: in a CRLF file',
    'a\\r\\nz\\r\\n',
    '- block: { path: DIR/f, content: "b\\nc", insert_before: ^z$ }',
    'a\\r\\n# BEGIN urk\\r\\nb\\r\\nc\\r\\n# END urk\\r\\nz\\r\\n',
  ),
  edit(
    'replace: every match, with groups and literal text',
    'http://a/ http://bb/\\n\\344 none',
    `- replace: { path: DIR/f, match: 'http://(\\w{1,2})/', with: '&/\\1\\\\' }`,
    '&/a\\\\ &/bb\\\\\\n\\344 none',
    { diff: '+&/a\\ &/bb\\', tamper: "sed -i 's|&/a.|http://a/|' f", drift: 'has text to replace' },
  ),
  edit(
    'replace: the end of a CRLF line, and a new line',
    'k=1\\r\\nother\\r\\n',
    `- replace: { path: DIR/f, match: '^k=\\d$', with: 'k=x\\nl=y' }`,
    'k=x\\r\\nl=y\\r\\nother\\r\\n',
  ),
  edit(
    'line: matches says which lines are replaced, also where the line itself does not match',
    'a1\\na2\\nb1\\r\\nb2\\r\\nc1\\nc2',
    `
    - line: { path: DIR/f, line: A, match: ^a, matches: first }
    - line: { path: DIR/f, line: B, match: ^b, matches: last }
    - line: { path: DIR/f, line: c, match: ^c, matches: all }
    - line: { path: DIR/f, line: d, match: ^d, matches: last, insert_before: ^a }`,
    'A\\nd\\na2\\nb1\\r\\nB\\r\\nc\\nc',
    { warns: false },
  ),
  edit(
    'line: backrefs fill in groups, and add no line',
    '\\357\\273\\277k=1 x\\r\\n  on a\\n  on b\\nn1\\nn2\\n',
    `
    - line: { path: DIR/f, match: '^k=(\\d) (\\w)', line: 'k=\\1 \\2 & \\\\', backrefs: true }
    - line: { path: DIR/f, match: 'on (\\w)$', line: 'off \\1', backrefs: true, matches: all }
    - line: { path: DIR/f, match: '^n(\\d)', line: 'n\\1!', backrefs: true }
    - line: { path: DIR/f, match: '^(none)', line: '\\1', backrefs: true }`,
    '\\357\\273\\277k=1 x & \\\\\\r\\noff a\\noff b\\nn1\\nn2!\\n',
    { diff: '+off a\n+off b', tamper: "sed -i 's/^off b/on b/' f", drift: 'the line differs' },
  ),
  edit(
    'line: BOF is the start and EOF the end, unless a line holds the word',
    'a\\n',
    `
    - line: { path: DIR/f, line: first, insert_before: BOF }
    - line: { path: DIR/f, line: EOF, insert_after: EOF }
    - line: { path: DIR/f, line: last }
    - line: { path: DIR/f, line: next, insert_after: EOF }`,
    'first\\na\\nEOF\\nnext\\nlast\\n',
    { warns: 'EOF is a pattern' },
  ),
  edit(
    "block: takes over its very lines, bare or Ansible's, but not those of another block",
    'a\\nb\\n# BEGIN ANSIBLE MANAGED BLOCK\\nc\\n# END ANSIBLE MANAGED BLOCK\\nz\\n',
    `
    - block: { path: DIR/f, marker: one, content: "a\\nb" }
    - block: { path: DIR/f, marker: two, content: c }
    - block: { path: DIR/f, marker: three, content: b }
    - block: { path: DIR/f, marker: four, content: z, insert_before: BOF }`,
    '# BEGIN four\\nz\\n# END four\\n# BEGIN one\\na\\nb\\n# END one\\n# BEGIN two\\nc\\n# END two\\nz\\n# BEGIN three\\nb\\n# END three\\n',
  ),
  edit(
    'replace: the first line after a byte-order mark, and literal text',
    '\\357\\273\\277a=1\\r\\nb=1\\n',
    `
    - replace: { path: DIR/f, match: '^a=1$', with: a=2 }
    - replace: { path: DIR/f, match: '^b=1', with: 'b={{ share }}', literal: true }
      vars: { share: '\\\\s\\new\\1&' }`,
    '\\357\\273\\277a=2\\r\\nb=\\\\\\\\s\\\\new\\\\1&\\n',
  ),
];

export const editRefusals: Refusal[] = [
  {
    name: 'an option whose value goes on in the next line',
    before: "printf 'a = 1\\n  2\\n' >f",
    steps: '- ini: { path: DIR/f, option: a, value: 3 }',
    error: 'a value of several lines',
    state: { 'cat f': 'a = 1\n  2' },
  },
  {
    name: 'a line with backrefs that never settles',
    before: 'echo a >f',
    steps: `- line: { path: DIR/f, match: '^(a.*)', line: '\\1 more', backrefs: true }`,
    error: 'changed again on the next run',
    state: { 'cat f': 'a' },
  },
  {
    name: 'a replacement in a UTF-16 file',
    before: "printf '\\377\\376a\\000b\\000' >f",
    steps: '- replace: { path: DIR/f, match: ab, with: c }',
    error: 'is UTF-16',
  },
];
