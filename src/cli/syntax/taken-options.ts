import type { Problem } from '../../model/problem.ts';
import type { Call, OptionUse, Route } from './route.ts';

/** They do nothing for a run, or replace it, so after a command's words they were hardly meant for urk. */
const IDLE = new Set(['verbose', 'version', 'help', 'color']);
/** Many commands have these too, and urk would take their values without complaint. */
const COMMON = new Set(['parallel', 'timeout', 'connect-timeout']);
const NAME_HOSTS = new Set(['host', 'inventory']);

export const OWN_OPTION_ADVICE = "If it is the command's own, quote the command, or put -- before it.";

export function takesCommand(route: Route | undefined): boolean {
  return Object.values(route?.arguments ?? {}).some(({ isCommand }) => isCommand);
}

/** A warning if urk took options for itself that look like part of the command that it is to run. */
export function takenOptionsWarning({ route, uses, positionals }: Call): Problem | undefined {
  const [first] = positionals;
  if (first === undefined || !takesCommand(route)) return undefined;
  const isQuoted = positionals.length === 1 && /\s/.test(first);
  const hostsCameFirst = uses.some(({ option, after }) => after === 0 && NAME_HOSTS.has(option.name));
  const isSuspect = ({ option, after }: OptionUse): boolean => {
    if (after === 0 || isQuoted) return false;
    return after < positionals.length || IDLE.has(option.name) || (hostsCameFirst && COMMON.has(option.name));
  };
  const taken = [...new Set(uses.filter(isSuspect).map(({ typed }) => typed))];
  if (taken.length === 0) return undefined;
  const message = `urk takes ${taken.join(', ')} for itself, and not as part of the command`;
  const suggestion = 'To give the command its options, put -- before it, or quote it.';
  return { rule: 'usage', severity: 'warning', message, suggestion };
}
