/** Not for a remount's arguments: secrets, and what only the table understands. */
const TABLE_ONLY = /^(?:(?:pass(?:word2?|wd)?|secret|comment)=|x-|(?:defaults|nofail|noauto|auto|_netdev|loop)$)/i;
/** Of each group the last one written counts. */
const RIVALS = [
  ['ro', 'rw'],
  ['noexec', 'exec'],
  ['nosuid', 'suid'],
  ['nodev', 'dev'],
  ['noatime', 'atime', 'relatime', 'strictatime'],
  ['nodiratime', 'diratime'],
];
const HIDEPID = new Map([
  ['1', 'noaccess'],
  ['2', 'invisible'],
  ['4', 'ptraceable'],
]);
const UNITS = 'kmgtpe';

export function remountOptions(written: readonly string[]): string[] {
  return written.flatMap((one) => one.split(',')).filter((one) => !TABLE_ONLY.test(one));
}

/**
 * The options that can be compared with /proc/mounts, in its spelling: those that a remount changes, and that the
 * kernel neither negotiates nor rewrites.
 */
export function comparableOptions(options: readonly string[], type: string): string[] {
  // These bring noexec, nosuid and nodev along.
  const implied = options.findLastIndex((one) => ['user', 'users', 'owner', 'group'].includes(one));
  const flags = RIVALS.flatMap((rivals) => {
    const index = options.findLastIndex((one) => rivals.includes(one));
    const flag = options[index];
    return flag === undefined || (index < implied && ['exec', 'suid', 'dev'].includes(flag)) ? [] : [flag];
  });
  const values = new Map(options.flatMap((one) => (/^\w+=/.test(one) ? [one.split('=', 2) as [string, string]] : [])));
  return [...flags, ...[...values].flatMap(([name, value]) => comparableValue(type, name, value) ?? [])];
}

function comparableValue(type: string, name: string, value: string): string | undefined {
  if (type === 'tmpfs' && name === 'size' && /^\d+%$/.test(value)) return `size=${value}`;
  const amount = /^(0|[1-9]\d*)([kmgtpe]?)$/.exec(value.toLowerCase());
  if (type === 'tmpfs' && amount) {
    const number = BigInt(amount[1] ?? 0) * 1024n ** BigInt(amount[2] ? UNITS.indexOf(amount[2]) + 1 : 0);
    if (name === 'size') return `size=${(number + 1023n) / 1024n}k`;
    if (name === 'nr_inodes') return `nr_inodes=${number}`;
  }
  if (type === 'proc' && name === 'hidepid' && !['0', 'off'].includes(value))
    return `hidepid=${HIDEPID.get(value) ?? value}`;
  if (/^ext[234]$/.test(type) && (name === 'errors' || (name === 'commit' && /^[1-9]\d*$/.test(value)))) {
    return `${name}=${value}`;
  }
  return undefined;
}
