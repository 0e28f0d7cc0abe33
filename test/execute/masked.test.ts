import { maskedPublish } from '../../src/execute/masked.ts';
import { StepOutput } from '../../src/execute/play/output.ts';
import { Secrets } from '../../src/spec/secrets.ts';
import { assert, suite } from '../support/index.ts';

const test = suite('masked events');
const secrets = new Secrets();
secrets.add('plum-orchard');

function eventsWith(text: string): any[] {
  const at = { host: 'web1', task: 't', step: { id: 1, label: text, delegate: text } };
  const reason = { type: 'drifted', text };
  const summary = { host: 'web1', status: 'failed', error: text };
  return [
    { type: 'notice', level: 'warning', message: text },
    { type: 'step_start', ...at, reason },
    { type: 'output', ...at, text: 'masked as it streams' },
    { type: 'step_end', ...at, reason, diff: text, message: text, output: text },
    { type: 'host_end', ...summary },
    { type: 'run_end', hosts: [summary] },
  ];
}

test('every free text of every event is masked', () => {
  const published: unknown[] = [];
  eventsWith('is plum-orchard!').forEach(maskedPublish((event) => published.push(event), secrets));
  assert.equal(published, eventsWith('is ********!'));
});

test('output is masked wherever it is cut or coloured, and its end is not held back', () => {
  const bytes = Buffer.from('é plum-orchard plum\x1b[01;31m\x1b[K-orch\x1b[mard plum');
  for (let cut = 0; cut <= bytes.length; cut++) {
    let shown = '';
    const output = new StepOutput(secrets, (text) => (shown += text));
    output.write(bytes.subarray(0, cut));
    output.write(bytes.subarray(cut));
    output.end();
    assert.equal([shown, output.tail.text], Array(2).fill('é ******** ******** plum'));
  }
});

test.run();
