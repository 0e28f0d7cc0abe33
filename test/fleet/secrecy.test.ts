import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { bundlePlaybook } from '../../src/fleet/bundle.ts';
import type { SpecError } from '../../src/model/problem.ts';
import { htmlReporter } from '../../src/report/html/page.ts';
import { jsonReporter } from '../../src/report/json.ts';
import { junitReporter } from '../../src/report/junit.ts';
import { terminalReporter } from '../../src/report/live/live.ts';
import { painter } from '../../src/report/style.ts';
import { plainReporter } from '../../src/report/text/plain.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { compile, set } from '../compile/compile.ts';
import { sandbox } from '../execute/sandbox.ts';
import { assert, suite } from '../support/index.ts';
import { jinjaText, piecesUnlike, secretValues, tellingPieces } from './secret-expressions.ts';

const test = suite('secrecy');
const seed = Number(process.env.URK_SEED ?? 12);
const params = 'params: { secret: { secret: true } }';

/** Steps that take the value `value`, and give it back in their output, their diff or their drift. */
const STEPS: readonly ((value: string, file: string) => object[])[] = [
  (value) => [{ shell: 'printf "%s\\n" "$V"', env: { V: value } }],
  (value) => [{ shell: 'printf "%s\\n" "$V" | grep --color=always . >&2', env: { V: value } }],
  (value) => [{ shell: 'printf "%s\\n" {{ v }}', vars: { v: value }, name: 'say {{ v }}' }],
  (value) => [{ shell: 'printf "%s\\n" {{ item }}', for_each: [value] }],
  (value) => [{ log: value }],
  (value) => [
    { probe: 'printf %s "$V"', env: { V: value }, register: 'echoed' },
    { log: 'echoed {{ echoed.stdout }}' },
  ],
  (value, path) => [{ file: { path, content: `above\n${value}\nbelow\n` } }, { shell: `cat ${path}` }],
  (value, path) => [{ block: { path, content: value, create: true } }],
  (value, path) => [
    { line: { path, match: '^pool', line: 'pool = {{ secret | length }}{{ round }}', create: true } },
    { line: { path, match: '^key', line: "key {{ v | replace('\\n', ' ') }}" }, vars: { v: value } },
  ],
  (value, path) => [{ link: { path, to: "to {{ v[:200] | replace('\\n', ' ') }}" }, vars: { v: value } }],
];

function storedText(folder: string): string {
  // A registered result is stored as it was printed, for later runs.
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => !name.endsWith('.stdout'));
  const textOf = (path: string) => (statSync(path).isFile() ? readFileSync(path, 'utf8') : '');
  return files.map((name) => `${name}\n${textOf(join(folder, name))}`).join('\n');
}

test('whatever an expression makes of a secret is masked', () => {
  let looked = 0;
  const property = fc.property(jinjaText, secretValues, (text, [secret = '', , other = '']) => {
    const secrets = new Secrets();
    const step = { shell: 'true', env: { V: text } };
    const play = compile(`${params}\ntasks: { t: [${JSON.stringify(step)}] }`, { inputs: set({ secret }), secrets });
    const shown = secrets.mask(play.tasks[0].steps[0].env.V);
    const pieces = tellingPieces(text, secret, other);
    looked += pieces.length;
    assert.not.ok(
      pieces.some((piece) => shown.includes(piece)),
      shown,
    );
    assert.is(secrets.mask('beside other unset port'), 'beside other unset port');
  });
  fc.assert(property, { seed, numRuns: 600 });
  assert.ok(looked > 6000, `${looked} pieces`);
});

test('under a dialect too, and through lookups', () => {
  const ways = fc.constantFrom(
    "lookup('vars', 'secret')",
    "lookup('list', secret, 'beside')",
    "query('items', [secret])[0]",
    "query('dict', {'key': secret})[0].value",
    "query('nested', [secret], [1])[0][0]",
    "lookup('template', 'part.j2', template_vars={'part': secret})",
    '(secret | pprint)',
    'reread[0]',
  );
  const vars = `vars: { reread: '[{{ secret | reverse | to_json }}]' }`;
  const dialects = fc.constantFrom('ansible', 'ansible-2.18');
  let looked = 0;
  const property = fc.property(
    jinjaText,
    ways,
    dialects,
    secretValues,
    (plain, way, dialect, [secret = '', , other = '']) => {
      const step = { shell: 'true', env: { V: `<${plain.replaceAll('secret', way)}>` } };
      const site = `dialect: ${dialect}\n${params}\n${vars}\ntasks: { t: [${JSON.stringify(step)}] }`;
      const printed = (value: string, secrets = new Secrets()): string =>
        compile({ 'site.yml': site, 'part.j2': '{{ part | upper }}' }, { inputs: set({ secret: value }), secrets })
          .tasks[0].steps[0].env.V;
      const secrets = new Secrets();
      const text = printed(secret, secrets);
      const pieces = piecesUnlike(text, printed(other));
      looked += pieces.length;
      assert.equal(
        pieces.filter((piece) => secrets.mask(text).includes(piece)),
        [],
      );
    },
  );
  fc.assert(property, { seed, numRuns: 150 });
  assert.ok(looked > 1000, `${looked} pieces`);
});

test(
  'neither a secret nor its previous value is in anything that a run prints or stores',
  async () => {
    const uses = fc.array(fc.tuple(jinjaText, fc.constantFrom(...STEPS)), { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(uses, secretValues, async (used, [old = '', fresh = '', other = '']) => {
      const box = sandbox();
      const tasks = Object.fromEntries(used.map(([text, steps], index) => [`t${index}`, steps(text, `DIR/f${index}`)]));
      tasks.last = [{ shell: 'printf "%s\\n" "$V"; exit 3', env: { V: used[0]![0] } }];
      let shown = '';
      const write = (text: string) => (shown += text);
      const text = { write, paint: painter(false), verbose: true };
      for (const [round, secret] of [old, fresh].entries()) {
        const spec = `${params}\nvars: { round: ${round} }\ntasks: ${JSON.stringify(tasks)}`;
        const inputs = set({ secret });
        for (const mode of ['plan', 'apply'] as const) {
          const documents = [jsonReporter, junitReporter, htmlReporter].map((reporter) => reporter(write));
          const subscribers = [plainReporter(text), terminalReporter(text), ...documents];
          const { ends } = await box.run(mode, spec, { inputs, subscribers, diff: true });
          assert.equal([ends.at(-1)?.task, ends.at(-1)?.exit_code], ['last', mode === 'apply' ? 3 : undefined], shown);
        }
        shown += storedText(box.stateDir);
        shown += await bundlePlaybook(box.spec(spec), { inputs }).catch((error: SpecError) =>
          JSON.stringify(error.problems),
        );
      }
      const texts = ['{{ secret }}', ...used.map(([jinja]) => jinja)];
      for (const piece of texts.flatMap((jinja) =>
        [old, fresh].flatMap((secret) => tellingPieces(jinja, secret, other)),
      )) {
        assert.not.ok(
          shown.includes(piece),
          shown.split('\n').find((line) => line.includes(piece)),
        );
      }
      assert.match(shown, '********');
    });
    await fc.assert(property, { seed, numRuns: Number(process.env.URK_RUNS ?? 12), endOnFailure: true });
  },
  { needs: ['proc'] },
);

test.run();
