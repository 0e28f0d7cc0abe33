import { askHosts } from '../../fleet/ad-hoc.ts';
import { safeLine } from '../../report/safe-text.ts';
import { tableLines } from '../../report/table.ts';
import type { Json } from '../../spec/value.ts';
import { askAndReport, type HostsValues } from '../session/ask-hosts.ts';
import type { Call } from '../syntax/route.ts';

/** Facts need no root, so sudo is used only on request. */
export function showFacts(values: HostsValues, call: Call): Promise<number> {
  return askAndReport({ ...values, sudo: values.sudo ?? false }, call, {
    ask: (options) => askHosts(values.spec, options, (host) => Promise.resolve(host.facts)),
    records: (facts) => [{ facts }],
    lines: (facts) => tableLines(factRows('facts', facts)),
  });
}

/** Each name as an expression would write it. */
function factRows(name: string, value: Json): string[][] {
  if (Array.isArray(value)) return [[safeLine(name), safeLine(value.join(', '))]];
  if (typeof value !== 'object' || value === null) return [[safeLine(name), safeLine(String(value))]];
  return Object.entries(value).flatMap(([key, item]: [string, Json]) => factRows(`${name}.${key}`, item));
}
