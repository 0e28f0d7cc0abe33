import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkout, tempRoot } from '../support/folders.ts';
import { support } from './boot.ts';
import { nodeMounts } from './lent-node.ts';

/** What logging in, sudo, systemd and a query of rpm write by themselves. */
const noise =
  /^\/(var\/log|var\/lib\/sudo|var\/lib\/systemd|var\/lib\/rpm\/rpmdb\.sqlite-(shm|wal)|(var\/)?tmp\/systemd-private-[^/]*|tmp\/urk-test-[^/]*)$/;

/** Lays out what a host finds at its first boot. */
export function prepareDisk(state: string, files: Record<string, string>, repository: string | undefined): void {
  const upper = join(state, 'upper');
  for (const folder of ['tmp', 'var/lib', 'var/log', 'etc/ssh']) mkdirSync(join(upper, folder), { recursive: true });
  chmodSync(join(upper, 'tmp'), 0o1777);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(upper, path)), { recursive: true });
    writeFileSync(join(upper, path), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  const parts = ['package.json', 'dist', 'node_modules', 'schema', 'specs'].filter((name) =>
    existsSync(join(checkout, name)),
  );
  const mounts = [
    ...nodeMounts(),
    `${tempRoot()} ${support}/tmp rw`,
    ...parts.map((name) => `${realpathSync(join(checkout, name))} ${support}/urk/${name} ro`),
    ...(repository ? [`${repository} ${support}/apt ro`] : []),
  ];
  writeFileSync(join(state, 'mounts'), `${mounts.join('\n')}\n`);
}

/** One line for each path that differs from the image. A folder's time gives away even a file that is gone again. */
export function snapshotDisk(state: string, folder = ''): string[] {
  const upper = join(state, 'upper');
  const paths = readdirSync(upper + folder).map((name) => `${folder}/${name}`);
  return paths.sort().flatMap((path) => {
    const stat = lstatSync(upper + path, { throwIfNoEntry: false, bigint: true });
    if (stat === undefined || noise.test(path)) return [];
    // overlayfs moves the ctime of a folder when it only looks something up there.
    const changed = stat.isDirectory() ? stat.mtimeNs : stat.ctimeNs;
    const time = ['/tmp', '/var/tmp', '/var/lib', '/var/cache/dnf'].includes(path) ? '' : ` ${stat.size} ${changed}`;
    const line = `${path} ${stat.mode.toString(8)} ${stat.uid}:${stat.gid}${time}`;
    return stat.isDirectory() ? [line, ...snapshotDisk(state, path)] : [line];
  });
}
