// The rules that hold for every kind. A kind needs a row, which tries each rule or says why it does not apply.
import { builtInKinds } from '../../../src/kinds/index.ts';
import { users } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { sshRoot } from '../cases/settings.ts';
import type { Common, Setting } from '../runner/index.ts';
import { startStage, type Stage } from '../runner/stage.ts';
import type { Reason, Row, Trial } from './row.ts';
import * as families from './rows/index.ts';
import {
  aboveCommand,
  countRuns,
  plantLink,
  requireGuard,
  requireNoChange,
  tryKeeping,
  withHistory,
} from './trials.ts';

const rows: [string, Row][] = Object.values(families).flatMap((family) => Object.entries(family.rows));

const table = suite('the rules for all kinds');
table('every kind has one row', () => {
  assert.equal(rows.map(([kind]) => kind).toSorted(), [...builtInKinds.keys()].toSorted());
});
table('a rule that is not tried has a reason', () => {
  for (const [kind, { setting: _, ...cells }] of rows) {
    for (const [rule, cell] of Object.entries(cells)) {
      const isFilled = typeof cell === 'string' ? cell.split(' ').length >= 3 : [cell].flat().length > 0;
      assert.ok(isFilled, `${kind}: ${rule}`);
    }
  }
});
table.run();

for (const setting of new Set(rows.map(([, row]) => row.setting ?? sshRoot))) tryRules(setting);

function tryRules(setting: Setting): void {
  const here = rows.filter(([, row]) => (row.setting ?? sshRoot) === setting);
  const column = <T extends Trial>(
    what: string,
    cell: (row: Row) => T | T[] | Reason,
    before = (each: T) => each.before,
  ) =>
    here.flatMap(([kind, row]) => {
      const trials = cell(row);
      return ((typeof trials === 'string' ? [] : [trials].flat()) as T[]).map((each, index): T & Common => {
        assert.match(each.steps, new RegExp(`\\b${kind}:`), `a trial of ${kind} uses that kind`);
        return { ...each, before: before(each), name: `${kind} ${what}${index > 0 ? ` (${index + 1})` : ''}` };
      });
    });
  const keeping = column('changes only what it names', (row) => row.keeps, withHistory);
  const refusing = column('changes nothing when it refuses', (row) => row.refuses);
  const blind = column('does not take a failed look for an answer', (row) => row.blind);
  const stubborn = column('fails if its action did not help', (row) => row.stubborn);
  const guarded = column(
    "follows no other account's link",
    (row) => row.guarded,
    ({ before = ':' }) => `${plantLink}\n${before}`,
  );

  const test = suite(`the rules for all kinds, ${setting.name}`, { needs: ['hosts'] });
  let stage: Stage;
  let judgeKeeping: Awaited<ReturnType<typeof tryKeeping>>;
  const proving = refusing.filter(({ unproven }) => !unproven);
  const runCommands = async () => {
    if (proving.length === 0) return;
    const { exitCode, output } = await stage.urk(
      'apply',
      proving.map((each) => [each, countRuns]),
    );
    assert.is(exitCode, 0, output);
  };
  test.before(async () => {
    const installed = [...new Set([...(setting.host?.installed ?? []), 'acl', 'attr', 'libcap2-bin'])].toSorted();
    const all = [...keeping, ...refusing, ...blind, ...stubborn, ...guarded];
    stage = await startStage({ ...setting, host: { ...setting.host, installed } }, all);
    if (keeping.length > 0) judgeKeeping = await tryKeeping(stage, keeping);
    await runCommands();
  });
  test.after(() => stage.host.stop());

  for (const each of keeping) test(each.name, () => judgeKeeping(each));
  for (const each of refusing) {
    test(each.name, () => requireNoChange(stage, each, { ...each, steps: aboveCommand(each.steps) }));
  }
  test('no refusal makes a cached command run again', async () => {
    await runCommands();
    const runs = await stage.run(proving.map((each) => [each, 'cat DIR.runs']));
    const rerun = proving.filter((_, index) => runs[index] !== 'run');
    assert.equal(
      rerun.map(({ name }) => name),
      [],
    );
  });
  for (const each of blind)
    test(each.name, () => requireNoChange(stage, each, each, each.root ? undefined : users.plain));
  for (const each of guarded) test(each.name, () => requireGuard(stage, each));
  for (const each of stubborn) {
    test(each.name, async () => {
      const { exitCode, output } = await stage.urk('apply', [[each, each.steps]], 'text');
      assert.is(exitCode, 1, output);
      assert.match(output, /its check still fails/);
    });
  }
  test.run();
}
