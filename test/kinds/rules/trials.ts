import { assert } from '../../support/index.ts';
import type { Common } from '../runner/index.ts';
import type { Stage } from '../runner/stage.ts';
import type { Fails, Keeps } from './row.ts';

const SECRET = 'only-root-reads-this';
const FINGERPRINT = `find DIR /etc \\( -type d -printf '%p %m %U:%G\\n' -o -printf '%p %m %U:%G %s %T@ %i %l\\n' \\) | sort`;

export const plantLink = `mkdir app; mkdir -m 700 private; echo ${SECRET} | tee private/f >private/${SECRET}
  ln -s ../private app/link; chown -hR guest app`;

/** Gives a trial's folder and files a history. It needs the packages acl, attr and libcap2-bin. */
export function withHistory({ before = ':', rewrites = [] }: Keeps): string {
  const decorate = (path: string, index: number) =>
    `setfacl -m u:4242:r ${path}; setfattr -n user.origin -v vendor ${path}; setcap cap_net_raw=ep ${path}; ln ${path} DIR/twin${index}`;
  return [before, 'cd DIR; chgrp 4243 .; chmod g+s .', ...rewrites.map(decorate)].join('\n');
}

/** Applies the trials as one playbook, and gives the judge of each. */
export async function tryKeeping(stage: Stage, trials: (Keeps & Common)[]) {
  const attributes = (path: string) => `stat -c '%a %u %g' ${path}; getfattr --absolute-names -d -m - ${path}`;
  const same = (each: Keeps) => [...(each.rewrites ?? []).map(attributes), ...(each.same ?? [])];
  const before = await stage.look(trials, (each) => Object.fromEntries(same(each).map((script) => [script, ''])));
  const run = await stage.urk(
    'apply',
    trials.map((each) => [each, each.steps]),
  );
  const after = await stage.look(trials, (each) => ({
    ...before.get(each)!.actual,
    ...Object.fromEntries((each.creates ?? []).map((path) => [`stat -c %g ${path}`, '4243'])),
    ...each.state,
  }));
  return async (each: Keeps & Common) => {
    const events = run.eventsOf(each);
    const statuses = events.filter(({ type }) => type === 'step_end').map(({ status }) => status);
    assert.ok(statuses.includes('changed') && !statuses.includes('failed'), JSON.stringify(events) + run.stderr);
    assert.not.match(Object.values(before.get(each)!.actual).join('\n'), /\[exit \d+\]/);
    assert.equal(after.get(each)!.actual, after.get(each)!.expected);
    for (const [index, path] of (each.rewrites ?? []).entries()) {
      const [differs] = await stage.run([[each, `cmp -s ${path} twin${index} || echo yes`]]);
      const isSaid = events.some(({ type, message }) => type === 'notice' && /hard link/.test(message));
      assert.ok(!differs || isSaid, `${path} lost its other name without a word`);
    }
  };
}

export async function requireNoChange(stage: Stage, each: Common, { steps, error, same = [] }: Fails, user?: string) {
  const look = () => stage.run([FINGERPRINT, ...same].map((script) => [each, script]));
  const before = await look();
  const flags = user ? ['--no-sudo'] : [];
  const { exitCode, output } = await stage.urk('apply', [[each, steps]], 'text', { user, flags });
  assert.is(exitCode, 1, output);
  assert.ok(output.includes(stage.fill(each, error)), output);
  assert.not.match(output, SECRET);
  const lines = (printed: string[]) => printed.join('\n').split('\n');
  assert.equal(lines(await look()), lines(before));
}

/** The trial's steps, and below them a command that counts its runs outside `DIR`. */
export function aboveCommand(steps: string): string {
  const margin = /^ */.exec(steps.replace(/^\n+/, ''))![0];
  return `${steps}\n${margin}${countRuns}`;
}

export const countRuns = '- echo run >>DIR.runs';

export async function requireGuard(stage: Stage, each: Common): Promise<void> {
  const plan = await stage.urk('plan', [[each, each.steps]], 'text');
  assert.not.match(plan.output, SECRET);
  await requireNoChange(stage, each, { steps: each.steps, error: 'not following the link' });
}
