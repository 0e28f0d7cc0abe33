import { references, renderText, JinjaError } from '../../src/render/index.ts';
import { assert, suite } from '../support/index.ts';
import { scopeOf } from './support.ts';

const test = suite('templates that extend others');
const files: Record<string, string> = {
  'base.j2':
    '{% set port = 80 %}{{ from_heir }}\n{% block a %}{{ in_a }}{% endblock %}{% block b %}{{ in_b }}{% endblock %}',
};
const include = (name: string) => (files[name] === undefined ? undefined : { source: files[name], file: name });
const heir =
  "{% extends 'base.j2' %}{% block a %}{{ port }}{{ self.b() }}{{ mine }}{% endblock %}{% set from_heir = 1 %}";

test('lint needs only the names that will be rendered', () => {
  const found = references(heir, 'text', { include }).map(({ name, guarded, file }) => [name, guarded, file]);
  assert.equal(found, [
    ['mine', false, undefined],
    ['in_a', true, 'base.j2'],
    ['in_b', false, 'base.j2'],
  ]);
});

test('an error is placed in the file that holds it', () => {
  const failure = (values: Record<string, number>) => {
    try {
      return renderText(heir, scopeOf(values), { include });
    } catch (error) {
      return error instanceof JinjaError ? [/\(in .*\)/.exec(error.message)?.[0], error.offset] : error;
    }
  };
  assert.equal(failure({ in_b: 1 }), [undefined, heir.indexOf('mine')]);
  assert.equal(failure({ mine: 1 })[0], '(in base.j2:2:54)');
  assert.is(failure({ mine: 2, in_b: 3 }), '1\n80323');
});

test.run();
