import { fields } from '../../src/library/fields.ts';
import { defineKind } from '../../src/kinds/fields/kind.ts';
import { builtInKinds } from '../../src/kinds/index.ts';
import { reservedKinds, reservedOptions } from '../../src/compile/schema/first-release.ts';
import { stepOptionNames } from '../../src/compile/schema/keys.ts';
import { assert, suite } from '../support/index.ts';
import { errors, labels, steps } from './compile.ts';

const test = suite("a user's own names");

const added = [...builtInKinds.keys(), ...stepOptionNames].filter(
  (name) => !reservedKinds.has(name) && !reservedOptions.has(name),
);
const definition = (name) =>
  `kinds: { ${name}: { params: { odd: { required: true } }, label: 'mine {{ odd }}', apply: 'echo {{ odd }}' } }`;
const programKind = (name) =>
  defineKind({
    name,
    description: '',
    example: '',
    fields: { odd: fields.text('') },
    nature: () => 'command',
    label: ({ odd }) => `mine ${odd}`,
    work: () => ({ action: ':' }),
  });

test("a spec's kind wins over every kind and option that is not reserved, also in its templates", () => {
  for (const name of added) {
    const spec = {
      'site.yml': `${definition(name)}\ntasks: { a: [{ ${name}: { odd: 1 }, name: named }, ${name}: 2], b: { use: ./b.yml } }`,
      'b.yml': `tasks: { t: [{ ${name}: { odd: 3 } }] }`,
    };
    assert.equal(labels(spec), ['named', 'mine 2', 'mine 3'], name);
    assert.equal(
      steps(spec).filter((step) => step.flush || step.notify || step.id),
      [],
    );
  }
});

test("so does an imported kind, and a program's", () => {
  for (const name of added) {
    const tasks = `tasks: { a: [{ ${name}: { odd: 1 } }] }`;
    const spec = { 'site.yml': `kinds: { ${name}: { use: ./k.yml } }\n${tasks}`, 'k.yml': definition(name) };
    assert.equal(labels(spec), ['mine 1'], name);
    assert.equal(labels(tasks, { kinds: [programKind(name)] }), ['mine 1'], name);
  }
});

test('reserved names, and those of a program, stay taken', () => {
  assert.match(errors(`${definition('file')}\ntasks: {}`)[0], 'there is a kind "file" already');
  assert.match(errors(`${definition('when')}\ntasks: {}`)[0], 'is an option of every step');
  const kinds = [programKind('thing')];
  assert.match(errors(`${definition('thing')}\ntasks: {}`, { kinds })[0], 'there is a kind "thing" already');
  assert.equal(
    [...reservedKinds].filter((name) => !builtInKinds.has(name)),
    [],
  );
});

test.run();
