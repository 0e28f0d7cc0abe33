import { Ajv } from 'ajv';
import { CORE_SCHEMA, load, mergeTag } from 'js-yaml';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publishedSchemas } from '../../src/build/generate-schemas.ts';
import { findSpecs } from '../../src/lint/find-specs.ts';
import { builtInKinds } from '../../src/kinds/index.ts';
import { assert, checkout, suite } from '../support/index.ts';

const test = suite('published schemas');
const ajv = new Ajv({ allowUnionTypes: true, strictTypes: false, inlineRefs: false, code: { optimize: false } });
for (const [name, schema] of Object.entries(publishedSchemas([...builtInKinds.values()])))
  ajv.addSchema(schema as object, name);

/** Reads the text as an editor does: as YAML 1.2, without urk's own reader. */
const accepts = (name, text) => ajv.validate(name, load(text, { schema: CORE_SCHEMA.withTags(mergeTag) }));

test('accept every example and stock template', async () => {
  const files = await findSpecs(join(checkout, 'specs'));
  assert.ok(files.length > 0);
  for (const file of files) {
    assert.ok(
      accepts(file.includes('/templates/') ? 'template' : 'playbook', readFileSync(file, 'utf8')),
      `${file}: ${ajv.errorsText()}`,
    );
  }
});

test("accept every kind's example", () => {
  for (const { name, example } of builtInKinds.values())
    assert.ok(accepts('task', example), `${name}: ${ajv.errorsText()}`);
});

test("accept templates, yes and no, plays, and a file's own kinds", () => {
  for (const text of [
    'sudo: no\nparams: { a: { required: yes }, b: }\ntasks: { a: [{ file: { path: /a, backup: "{{ a }}" }, retries: "{{ b }}" }] }',
    'plays: [{ name: a, hosts: a, serial: [1, 25%], tasks: { a: { use: nginx } } }]',
    'kinds: { greet: { apply: echo } }\ntasks: { a: [{ greet: { a: 1 } }] }',
    'kinds: { flush: { apply: echo }, notify: { apply: echo } }\ntasks: { a: [flush: { a: 1 }, notify: { a: 1 }] }',
  ]) {
    assert.ok(accepts('playbook', text), `${text}: ${ajv.errorsText()}`);
  }
});

test('refuse what urk refuses', () => {
  for (const text of [
    'hosts: a',
    'tasks: {}\nbecome: true',
    'tasks: { a: [flush: { a: 1 }] }',
    'tasks: { a: [{ shell: a, notify: { a: 1 } }] }',
    'tasks: { a: [{ fiel: { path: /a } }] }',
    'tasks: { a: [{ file: { path: /a, mdoe: 644 } }] }',
    'tasks: { a: [{ file: { content: a } }] }',
    'tasks: { a: { steps: [{ shell: a, probe: b }] } }',
    'tasks: { a: { steps: [a], use: b } }',
    'plays: [{ tasks: { a: [{ shell: a, rerun: often }] } }]',
    'params: { a: { items: { tpye: string } } }\ntasks: {}',
  ]) {
    assert.not.ok(accepts('playbook', text), text);
  }
  assert.not.ok(accepts('template', 'hosts: a\ntasks: {}'));
  assert.equal([accepts('step', 'uptime'), accepts('step', 'name: a')], [true, false]);
});

test.run();
