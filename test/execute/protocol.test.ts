import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as protocol from '../../src/execute/protocol.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('protocol.ts, the shell and docs/protocol.md agree');
const root = join(import.meta.dirname, '../..');
const read = (path: string) => readFileSync(join(root, path), 'utf8');
const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);
const sorted = (names: readonly string[]) => [...new Set(names)].sort();
const found = (text: string, pattern: RegExp) => sorted([...text.matchAll(pattern)].map((match) => match[1]!));

const shell = filesIn('src/execute/shell', /\.sh$/)
  .map(read)
  .join('')
  .replace(/^ *#.*/gm, '');
const controllerFiles = filesIn('src/execute', /(?<!protocol|requests)\.ts$/);
const controller = controllerFiles.map(read).join('');
const { LINK_FRAMES, TASK_FRAMES, STEP_FRAMES, CACHE_FRAMES } = protocol;
const frames = [...LINK_FRAMES, ...TASK_FRAMES, ...STEP_FRAMES, ...CACHE_FRAMES];

test('the shell sends exactly these frames and questions, and obeys exactly these orders', () => {
  assert.equal(found(shell, /urk_tell ([a-z]+)/g), sorted(frames));
  assert.equal(found(shell, /urk_ask ([a-z-]+)/g), sorted(protocol.QUESTIONS));
  assert.equal(found(/case \$u_order in[^]*?esac/.exec(shell)![0], /^ +([a-z]+)\)/gm), sorted(protocol.ORDERS));
});

test('the shell defines every request, and the controller makes every one', () => {
  const defined = found(shell, /^urk_(\w+)\(\)/gm);
  const missing = [...protocol.REQUESTS, ...protocol.TASK_REQUESTS].filter((name) => !defined.includes(name));
  assert.equal(missing, []);
  assert.equal(found(controller, /(?<!\.)\brequest\(\s*'(\w+)'/g), sorted(protocol.REQUESTS));
  assert.equal(found(controller, /taskRequest\([\w.]+, '(\w+)'/g), sorted(protocol.TASK_REQUESTS));
});

test('the shell resets every step variable, and reads every setting', () => {
  const reset = found(/^urk_load\(\) \{[^]*?^\}/m.exec(shell)![0], /\bu_(\w+)=/g);
  assert.equal(reset, sorted([...protocol.STEP_VARIABLES, 'id']));
  const unread = [...protocol.SETTINGS, ...protocol.STEP_VARIABLES].filter(
    (name) => !new RegExp(`\\$\\{?u_${name}(\\b|_[$\\\\])`).test(shell),
  );
  assert.equal(unread, []);
});

test("a kind's helpers are the only functions that are not private", () => {
  assert.equal(found(shell, /^(?!urk_)(\w+)\(\)/gm), sorted(protocol.KIND_HELPERS));
});

test('only the code that starts a runner or a bundle spells a private name itself', () => {
  const spelling = [...controllerFiles, ...filesIn('src/kinds', /\.(ts|sh)$/)].filter((path) =>
    /(?<![\w.-])(urk|u)_[a-z]/.test(read(path)),
  );
  assert.equal(spelling.sort(), ['src/execute/api/bundle.ts', 'src/execute/runner/start.ts']);
});

test('the page has a row for every name, and for no other', () => {
  const sections = {
    "What a kind's shell may call": protocol.KIND_HELPERS,
    Orders: protocol.ORDERS,
    Requests: protocol.REQUESTS,
    'Task requests': protocol.TASK_REQUESTS,
    Definitions: protocol.DEFINITIONS,
    Settings: protocol.SETTINGS,
    'Step variables': protocol.STEP_VARIABLES,
    Frames: frames,
    Questions: protocol.QUESTIONS,
  };
  const page = read('docs/protocol.md').split(/^## /m);
  for (const [title, names] of Object.entries(sections)) {
    const firstCells = found(
      page.find((section) => section.startsWith(`${title}\n`))!,
      /^\| (`.*?`) \|/gm,
    );
    assert.equal(found(firstCells.join(' '), /`([a-z_-]+)[^`]*`/g), sorted(names), title);
  }
});

test.run();
