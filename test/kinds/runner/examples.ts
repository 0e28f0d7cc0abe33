import type { Kind } from '../../../src/kinds/fields/kind.ts';
import { assert, suite } from '../../support/index.ts';
import type { Common } from './case.ts';
import { requireExit } from './lifecycle.ts';
import { startStage, type Setting } from './stage.ts';

/** Applies the kinds' examples as one playbook, twice. `extras` gives an example what it takes for granted. */
export function runExamples(
  title: string,
  kinds: readonly Kind[],
  setting: Setting,
  extras: Record<string, Pick<Common, 'files' | 'before'>> = {},
): void {
  const cases = kinds.map(({ name, example }): Common => ({ name, steps: example, ...extras[name] }));
  const test = suite(title, { needs: ['hosts'] });
  const runs: ((each: Common) => any[])[] = [];
  test.before(async () => {
    const stage = await startStage(setting, cases);
    const tasks = cases.map((each): [Common, string] => [each, each.steps]);
    for (const what of ['the first apply', 'the second apply']) {
      runs.push(requireExit(what, await stage.urk('apply', tasks), 0).eventsOf);
    }
  });
  for (const each of cases) {
    test(each.name, () => {
      const [first, second] = runs.map((eventsOf) => eventsOf(each).filter(({ type }) => type === 'step_end'));
      assert.ok(
        first!.some(({ step }) => step.kind === each.name),
        'the example uses its kind',
      );
      assert.equal(
        second!.filter(({ status }) => status !== 'ok'),
        [],
      );
    });
  }
  test.run();
}
