import fc from 'fast-check';
import { PassThrough } from 'node:stream';
import { StepOutput } from '../../src/execute/play/output.ts';
import { frameParser } from '../../src/execute/runner/frames.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import type { Target } from '../../src/targets/target.ts';
import { assert, suite } from '../support/index.ts';
import { sandbox } from './sandbox.ts';

const test = suite("the runner's streams");
const seed = 7;

function cut(bytes: Buffer, points: number[]): Buffer[] {
  const ends = [...points.map((point) => point % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

test('frames and output come apart the same way however the stream is cut', () => {
  const nonce = '\x1e0123abcd';
  const noise = fc
    .array(fc.constantFrom('\x1e', '\x1e0123', '\0', '\n', 'end 1 ok', '\xff'))
    .map((parts) => parts.join(''));
  const stream = fc.array(fc.tuple(noise, fc.string({ unit: 'grapheme' })));
  const property = fc.property(stream, fc.array(fc.nat()), (parts, points) => {
    const bytes = parts.flatMap(([output, text]) => [
      Buffer.from(output, 'latin1'),
      Buffer.from(`${nonce}end ${text}\0`),
    ]);
    const parsed = cut(Buffer.concat(bytes), points).flatMap(frameParser(nonce));
    const shown = parsed.map((item) =>
      Buffer.isBuffer(item) ? item.toString('latin1') : `<${item.verb}|${item.text}>`,
    );
    assert.is(shown.join(''), parts.map(([output, text]) => `${output}<end|${text}>`).join(''));
  });
  fc.assert(property, { seed, numRuns: 500 });
});

test('output is masked the same way however it is cut', () => {
  const pieces = fc.array(fc.constantFrom('s3crét', 's3c', 'rét-too', 'x', '\n', '🔑'));
  const property = fc.property(pieces, fc.array(fc.nat()), (parts, points) => {
    const secrets = new Secrets();
    secrets.add(['s3crét', 'rét-too🔑']);
    let shown = '';
    const output = new StepOutput(secrets, (text) => (shown += text));
    for (const chunk of cut(Buffer.from(parts.join('')), points)) output.write(chunk);
    output.end();
    assert.is(shown, secrets.mask(parts.join('')));
    assert.not(secrets.occurIn(shown));
  });
  fc.assert(property, { seed, numRuns: 1000 });
});

/** A host that knows the nonce, starts well, and then says whatever it is given. */
function babbler(frames: string[], data: string[]): Target {
  const shell = async () => {
    const [stdin, stdout, stderr] = [new PassThrough(), new PassThrough(), new PassThrough()];
    let end = (_why: string) => {};
    const ended = new Promise<string>((resolve) => (end = resolve));
    stdin.once('data', (script: Buffer) => {
      const nonce = `\x1e${/u_nonce=\W+([\da-f]{24})/.exec(script.toString())![1]}`;
      stdout.write(['', ...data, ''].map((piece) => piece + nonce).join(''));
      stderr.write(['relay 9', 'idle', ...frames].map((frame) => `${nonce}${frame}\0noise`).join(''));
      setTimeout(() => end('the babbler left'), 15);
    });
    return { stdin, stdout, stderr, ended, close: () => end('closed') };
  };
  return { connect: async () => ({ shell, close() {} }) };
}

test('whatever a host sends, the run ends with a summary and not a crash', async () => {
  const box = sandbox();
  const spec = `
tasks:
  t:
    - { probe: x, register: r }
    - file: { path: /f, content: "{{ r.stdout }}" }
    - file: { path: /g, content: y }
    - fetch: { path: /g, to: DIR/fetched }
    - { shell: z, for_each: [1, 2], register: many }`;
  const verbs = 'start due end retry timeout read result collect foreseen pull abandon list task broke woke finished';
  const others = 'unfinished undone clash trouble stopped waiting idle pid pong unlocked __proto__ constructor';
  const questions = 'content contested step collected adoptable remote-check remote-act'
    .split(' ')
    .map((word) => `ask ${word}`);
  const verb = fc.constantFrom(...`${verbs} ${others}`.split(' '), ...questions);
  const word = fc.constantFrom(
    '',
    'ok',
    'changed',
    'failed',
    'pending',
    'drift',
    'cache',
    '0',
    'NaN',
    '{{ 1/0 }}',
    '../x',
  );
  const frame = fc.tuple(verb, fc.integer({ min: 1, max: 8 }), word, word).map((words) => words.join(' '));
  const piece = fc.oneof(fc.string(), fc.constantFrom('task t\nfile source - x\nfile pending - \n', '{{ 1/0 }}', '0'));
  const mode = fc.constantFrom('apply', 'plan', 'check', 'adopt' as const);
  const property = fc.asyncProperty(
    fc.array(frame, { maxLength: 12 }),
    fc.array(piece),
    mode,
    async (frames, data, how) => {
      const { events } = await box.run(how, spec, { targets: { local: babbler(frames, data) } });
      assert.is(events.at(-1)!.type, 'run_end');
    },
  );
  await fc.assert(property, { seed, numRuns: 250 });
});

test.run();
