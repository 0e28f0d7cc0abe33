import { safeJson, safeLine, safeMarkup, safeText } from '../../src/report/safe-text.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('safe text');

test('every character that drives a terminal or reorders text is spelled out', () => {
  const all = Array.from({ length: 0x2100 }, (_, code) => String.fromCharCode(code)).join('');
  const unsafe = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u;
  assert.not.match(safeText(all), unsafe);
  assert.not.match(safeJson(JSON.stringify(all)), unsafe);
  assert.is(safeLine('a\tb\r\nc\x1b\u200f'), 'a b\\r\\nc\\x1b\\u200f');
});

test('markup is text in an element and in either kind of attribute', () => {
  assert.is(safeMarkup(`<a b="c" d='e'>&`), '&#60;a b=&#34;c&#34; d=&#39;e&#39;&#62;&#38;');
});

test.run();
