import { listHosts, type ListedHost } from '../../fleet/offline.ts';
import { jsonLine } from '../../report/json.ts';
import { safeLine } from '../../report/safe-text.ts';
import { painter, type Paint } from '../../report/style.ts';
import { tableLines } from '../../report/table.ts';
import { linesText } from '../../report/details.ts';
import { offlineOptions } from '../session/session.ts';
import { stdout, wantsColor } from '../session/streams.ts';
import type { HostsValues } from '../session/ask-hosts.ts';
import type { Call } from '../syntax/route.ts';

export async function showHosts(values: HostsValues, call: Call): Promise<number> {
  const paint = painter(wantsColor(call, stdout));
  for (const host of await listHosts(values.spec, offlineOptions(values, call))) {
    stdout.write(values.output === 'json' ? jsonLine(hostRecord(host)) : hostText(host, paint));
  }
  return 0;
}

function hostRecord({ name, address, port, user, groups, values }: ListedHost): object {
  const vars = Object.fromEntries([...values].map(([key, { value }]) => [key, value]));
  const origins = Object.fromEntries([...values].map(([key, { origin }]) => [key, origin]));
  return { name, address, port, user, groups, vars, origins };
}

function hostText({ name, address, port, user, groups, values }: ListedHost, paint: Paint): string {
  const login = `${user}@${address.includes(':') ? `[${address}]` : address}${port > 0 ? `:${port}` : ''}`;
  const membership = groups.length > 0 ? paint('cyan', `  ${safeLine(groups.join(', '))}`) : '';
  const rows = [...values].map(([key, { value, origin }]) => [
    safeLine(key),
    safeLine(typeof value === 'string' && value !== '' ? value : JSON.stringify(value)),
    paint('dim', `from ${safeLine(origin)}`),
  ]);
  return `${paint('bold', safeLine(name))}  ${safeLine(login)}${membership}\n${linesText(tableLines(rows), '  ')}`;
}
