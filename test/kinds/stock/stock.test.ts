import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stockKindsDirectory, stockNames } from '../../../src/compile/load/stock.ts';
import { compile, errors, set, walk } from '../../compile/compile.ts';
import { assert, suite, urk } from '../../support/index.ts';

const test = suite('stock kinds');

/** The hashes of the examples' steps. They are markers on people's hosts, so a released `apply` is never edited. */
const hashes: Record<string, string> = {
  apache: 'ad4a71c79d60 732aa77df061 472d6d0e1f0d 288a0f886fdc',
  mariadb: 'd92649d587bb befc024456f8 8418947fa495',
  pip: '9aef63c8ae81 6c636db4756a 04a876a7da51',
  postgresql: '88c17964e62e 15364d33f762 969f0a177204',
  ufw: 'df2926562e9b 10cfdb31b856 ea514b334f41 bfaf548b7a87',
};

test('all pass lint --strict', async () => {
  const { exitCode, output } = await urk(['lint', '--strict', stockKindsDirectory()]);
  assert.is(exitCode, 0, output);
});

for (const name of stockNames(stockKindsDirectory())) {
  test(`${name} keeps its hashes`, () => {
    const spec = /^```yaml\n([^]*?)^```$/m.exec(readFileSync(join(stockKindsDirectory(), `${name}.md`), 'utf8'))![1]!;
    const steps = walk(compile(spec, { inputs: set(spec.includes('password') ? { password: 'example' } : {}) }));
    assert.is(steps.map(({ hash }) => hash.slice(0, 12)).join(' '), hashes[name]);
  });
}

test('a slip in the name of the file or of the kind gets a suggestion', () => {
  assert.match(errors('kinds: { pip: { use: pipp } }\ntasks: {}').join(), '"pip"');
  assert.match(errors('kinds: { mariadb_usr: { use: mariadb } }\ntasks: {}').join(), '"mariadb_user"');
});

for (const [file, kind, one, other] of [
  ['pip', 'pip', '{ venv: /a, name: x==1 }', '{ venv: /a, name: x==2 }'],
  ['ufw', 'ufw_rule', '{ port: 80 }', '{ port: 80, action: deny }'],
  ['postgresql', 'postgresql_db', 'shop', '{ name: shop, state: absent }'],
] as const) {
  test(`${kind}: ${one} contradicts ${other}`, () => {
    const spec = `kinds: { ${kind}: { use: ${file} } }\ntasks: { a: [${kind}: ${one}, ${kind}: ${other}] }`;
    assert.match(errors(spec).join(), 'two steps disagree');
  });
}

test.run();
