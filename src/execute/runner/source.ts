import type { Library } from '../../model/work.ts';
import absent from '../shell/absent.sh';
import act from '../shell/act.sh';
import check from '../shell/check.sh';
import content from '../shell/content.sh';
import decide from '../shell/decide.sh';
import facts from '../shell/facts.sh';
import guard from '../shell/guard.sh';
import helpers from '../shell/helpers.sh';
import isolated from '../shell/isolated.sh';
import link from '../shell/link.sh';
import lock from '../shell/lock.sh';
import login from '../shell/login.sh';
import markers from '../shell/markers.sh';
import once from '../shell/once.sh';
import owner from '../shell/owner.sh';
import plan from '../shell/plan.sh';
import process from '../shell/process.sh';
import refuseShell from '../shell/refuse-shell.sh';
import result from '../shell/result.sh';
import setup from '../shell/setup.sh';
import state from '../shell/state.sh';
import task from '../shell/task.sh';
import things from '../shell/things.sh';
import wake from '../shell/wake.sh';

/** Every byte is sent to every host. Safe only because no string in the runner has such a line. */
function compact(...sources: readonly string[]): string {
  return sources.join('').replace(/^ *#.*\n|^ +/gm, '');
}

export const shellCheckSource = compact(refuseShell);

export const loginSource = compact(login);

/** What the first round trip needs: it starts the runner and brings the facts. */
export const linkSource = compact(helpers, setup, process, facts, link);

/** A runner without a controller. */
export const standaloneSource = (): string => compact(refuseShell, helpers, setup, process, facts);

/** The cache rules. They go with the first request, so a login through sudo need not send them twice. */
export const rulesSource =
  compact(state, lock, owner, markers, once, things, absent, wake) +
  compact(task, decide, plan, guard, check, content, result, act);

/** Defined only in isolated steps: the runner has its own `drift`, `receive` and the like. */
export const isolatedLibrary: Library = { name: 'urk', source: compact(helpers, isolated) };
