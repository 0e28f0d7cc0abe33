import { spawnSync } from 'node:child_process';
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { specError } from '../../model/problem.ts';
import { quote } from '../../model/quote.ts';

/** A config is found, not named, so one that somebody else put in a folder above must not steer a run. */
export function refuseUntrusted(file: string): void {
  const self = process.geteuid?.();
  if (self === undefined) return;
  const refusal = (why: string, advice: string): Error =>
    specError('config', `${file} is refused: ${why}`, undefined, advice);
  // Root can change any file anyway, and under sudo the caller's files are one's own.
  const trusted = [self, 0, ...(self === 0 ? callers() : [])];
  const stats = attempt(() => statSync(file));
  const stranger = [lstatSync(file), stats].find((found) => found && !trusted.includes(found.uid));
  if (stranger) {
    const advice = `If you trust it, make it yours: sudo chown -h ${self} ${quote(file)}`;
    throw refusal(`another account (uid ${stranger.uid}) owns it`, advice);
  }
  if (!stats) return;
  if (!stats.isFile()) throw refusal('it is not a regular file', 'Remove it, or make it a YAML file.');
  if (stats.mode & 0o002 || (stats.mode & 0o020 && (isShared(stats.gid, trusted) || hasAcl(file)))) {
    throw refusal('other accounts can write it', `Run: chmod go-w ${quote(file)}`);
  }
}

function callers(): number[] {
  const { SUDO_UID, DOAS_USER } = process.env;
  const uid = SUDO_UID || (DOAS_USER && rows('/etc/passwd').find(([name]) => name === DOAS_USER)?.[2]);
  return uid ? [Number(uid)] : [];
}

/** Many systems give each account a group of its own, and a umask that lets that group write. */
function isShared(gid: number, trusted: readonly number[]): boolean {
  const group = rows('/etc/group').find(([, , id]) => Number(id) === gid);
  const accounts = rows('/etc/passwd');
  const primary = accounts.filter(([, , , id]) => Number(id) === gid);
  // A group or an account that these files lack is a directory service's, which may know more members.
  if (!group || !primary.some(([name]) => name === group[0])) return true;
  const listed = (group[3] ?? '').split(',').filter(Boolean);
  const members = [...primary, ...listed.map((member) => accounts.find(([name]) => name === member))];
  return members.some((account) => !trusted.includes(Number(account?.[2])));
}

/** With an ACL, the group's bits are a mask for the rights of others. Node cannot read one. */
function hasAcl(file: string): boolean {
  const { stdout, status } = spawnSync('ls', ['-ldL', '--', file], { encoding: 'utf8' });
  return status !== 0 || stdout.charAt(10) === '+';
}

function rows(path: string): string[][] {
  return (attempt(() => readFileSync(path, 'utf8')) ?? '').split('\n').map((line) => line.split(':'));
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
