import { assert, suite } from '../../support/index.ts';
import type { Case, Common, Expectations } from './case.ts';
import { startStage, suits, type Setting, type Stage } from './stage.ts';

type Run = Awaited<ReturnType<Stage['urk']>>;

/**
 * Takes every case through plan, apply, a second apply, tampering, check, repair and removal. One playbook carries all
 * the cases through each phase; each case is then one test in each setting.
 */
export function runLifecycle(title: string, allCases: Case[], where: Setting[]): void {
  for (const setting of where) {
    const cases = allCases.filter(suits(setting));
    const test = suite(`${title}, ${setting.name}`, { needs: ['hosts'] });
    let story: Awaited<ReturnType<typeof play>>;
    test.before(async () => (story = await play(setting, cases)));
    test('plan and check write nothing', () => {
      assert.equal(story.planWrote, []);
      assert.equal(story.checkWrote, []);
    });
    test('no temporary file is left', () => assert.is(story.leftovers, ''));
    for (const each of cases) test(each.name, () => judge(each, story));
    test.run();
  }
}

async function play(setting: Setting, cases: Case[]) {
  const stage = await startStage(setting, cases);
  const { host, look } = stage;
  const tampered = cases.filter((each) => each.tamper);
  const removed = cases.filter((each) => each.absent);
  const tasks = cases.map((each): [Common, string] => [each, each.steps]);
  const removals = removed.map((each): [Common, string] => [each, each.absent!]);
  const urk = async (route: string, which = tasks, exitCode = 0) =>
    which.length > 0 ? requireExit(route, await stage.urk(route, which), exitCode) : undefined;
  const writes = (before: string[]) => {
    const after = host.snapshot();
    return [...after.filter((line) => !before.includes(line)), ...before.filter((line) => !after.includes(line))];
  };

  let snapshot = host.snapshot();
  const plan = (await urk('plan'))!;
  const planWrote = writes(snapshot);
  const apply = (await urk('apply'))!;
  const applied = await look(cases, (each) => each.state);
  const again = (await urk('apply'))!;
  await stage.change(tampered.map((each) => [each, each.tamper!]));
  snapshot = host.snapshot();
  const check = (await urk('check', tasks, tampered.length > 0 ? 3 : 0))!;
  const checkWrote = writes(snapshot);
  const repair = await urk('apply', tampered.length > 0 ? tasks : []);
  const repaired = await look(cases, (each) => each.repaired ?? each.state);
  const remove = await urk('apply', removals);
  const gone = await look(removed, (each) => each.gone);
  const removeAgain = await urk('apply', removals);
  const leftovers = await host.sh("find /srv /etc /opt /tmp -name '*.urk~' 2>/dev/null || :");
  await host.stop();
  const runs = { plan, apply, again, check, repair, remove, removeAgain };
  return { ...runs, fill: stage.fill, planWrote, checkWrote, applied, repaired, gone, leftovers };
}

function judge(each: Case, story: Awaited<ReturnType<typeof play>>): void {
  const ends = (run: Run | undefined) => run?.eventsOf(each).filter(({ type }) => type === 'step_end') ?? [];
  const having = (run: Run | undefined, status: string) => ends(run).filter((end) => end.status === status);
  const acted = (run: Run | undefined) =>
    having(run, 'changed').map(({ step, reason }) => `${step.label}: ${reason?.text}`);
  const lines = (events: any[]) => events.filter(({ step }) => step.nature !== 'query').map(({ step }) => step.line);
  const holds = (what: string, texts: (string | undefined)[], wanted: string | undefined) => {
    const text = texts.filter(Boolean).join('\n');
    if (wanted !== undefined) assert.ok(text.includes(story.fill(each, wanted)), `${what} lacks ${wanted}:\n${text}`);
  };
  const matches = (what: string, seen: Map<Case, { actual: Expectations; expected: Expectations }>) =>
    assert.equal(seen.get(each)?.actual, seen.get(each)?.expected, `the host is wrong after ${what}`);

  assert.ok(ends(story.apply).length > 0, 'its steps ran');
  matches('the apply', story.applied);
  assert.is(acted(story.apply).length === 0, each.unchanged ?? false, 'whether the apply changed nothing');
  assert.equal(
    lines(having(story.plan, 'pending')),
    lines(having(story.apply, 'changed')),
    'the plan predicts the apply',
  );
  holds(
    'the plan',
    ends(story.plan).map(({ diff }) => diff),
    each.diff,
  );
  holds(
    'the output',
    story.apply.eventsOf(each).map((event) => event.text ?? event.message),
    each.prints,
  );
  const warnings = story.apply.eventsOf(each).flatMap(({ type, message }) => (type === 'notice' ? [message] : []));
  if (each.warns === false) assert.equal(warnings, []);
  else holds('the warnings', warnings, each.warns);
  assert.equal(acted(story.again), [], 'the second apply changes nothing');

  const findings = having(story.check, 'pending').filter(({ step }) => step.nature !== 'query');
  assert.is(findings.length > 0, each.tamper !== undefined, 'whether check reports drift');
  holds(
    'what check says',
    findings.map(({ reason }) => reason?.text),
    each.drift,
  );
  assert.is(acted(story.repair).length > 0, each.tamper !== undefined, 'whether the repair changes something');
  matches('the repair', story.repaired);

  if (!each.absent) return;
  assert.ok(acted(story.remove).length > 0, 'the removal changes something');
  matches('the removal', story.gone);
  assert.equal(acted(story.removeAgain), [], 'the second removal changes nothing');
}

export function requireExit<R extends { exitCode: number | null; stderr: string; events: any[] }>(
  what: string,
  run: R,
  exitCode: number,
): R {
  if (run.exitCode === exitCode) return run;
  const trouble = run.events.filter((event) => event.status === 'failed' || event.error || !event.time);
  throw new Error(`${what} exited with ${run.exitCode}:\n${run.stderr}${JSON.stringify(trouble, undefined, 1)}`);
}
