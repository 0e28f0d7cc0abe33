import type { Case } from '../runner/index.ts';
import { edit } from './edit.ts';

const set = (fields: string) => `- ini: { path: DIR/f, ${fields} }`;

export const iniCases: Case[] = [
  edit(
    'ini: an option keeps its place and spacing, and only its own section counts',
    'port=1\\n[a]\\nport=1\\n[ b ] ; main\\n\\tport  =  1.0\\r\\n; port = 0\\n\\tother=x\\n[b]\\nport=9',
    `${set('section: b, option: port, value: 1')}\n${set('section: b, option: other, value: x')}`,
    'port=1\\n[a]\\nport=1\\n[ b ] ; main\\n\\tport  =  1\\r\\n; port = 0\\n\\tother=x\\n[b]\\n',
    {
      diff: '-port=9',
      tamper: "sed -i 's/other=x/other=y/' f",
      drift: 'the option differs',
      absent: `${set('section: b, option: other, state: absent')}\n${set('section: a, state: absent')}`,
      gone: { "tr -d '\\r\\t' <f": 'port=1\n[ b ] ; main\nport  =  1\n; port = 0\n[b]' },
    },
  ),
  edit(
    'ini: a new option looks like the others, below its comment or at the end of its section',
    '[a]\\n;memory = 8M\\nx=1\\n\\n# about b\\n[b]\\ny=2',
    [
      'section: a, option: memory, value: 1G',
      'section: a, option: "z[]", value: "a=b & \\\\1"',
      'section: b, option: alone, bare: true',
      'section: c, option: empty, value: "", spaces: true',
      'option: top, value: yes',
    ]
      .map(set)
      .join('\n'),
    'top=yes\\n[a]\\n;memory = 8M\\nmemory=1G\\nx=1\\nz[]=a=b & \\\\1\\n\\n# about b\\n[b]\\ny=2\\nalone\\n\\n[c]\\nempty =\\n',
    {
      absent: set('section: a, state: absent'),
      gone: { 'head -n 4 f': 'top=yes\n\n# about b\n[b]' },
    },
  ),
  {
    name: 'ini: a list repeats the option, in a new file',
    steps: set('section: Service, option: ExecStart, value: ["", /bin/a], spaces: false, create: true'),
    state: { 'cat f': '[Service]\nExecStart=\nExecStart=/bin/a' },
    tamper: "sed -i '/^ExecStart=$/d' f",
  },
];
