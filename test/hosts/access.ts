import { checkout, tempRoot } from '../support/folders.ts';
import { start, type Result, type Running, type RunOptions } from '../support/process.ts';
import { spawnUrk } from '../support/urk.ts';
import { confine, support } from './boot.ts';
import { lentNode } from './lent-node.ts';

export type ExecOptions = RunOptions & { user?: string };
export type UrkOptions = ExecOptions & { via?: 'ssh' | 'local' };

// `user` is looked up in the host; BusyBox's setpriv cannot change the user.
const becomeUser = `user=$1; shift
[ "$user" != root ] || exec env HOME=/root USER=root LOGNAME=root "$@"
[ ! -x /usr/bin/setpriv ] || exec setpriv --reuid "$user" --regid "$(id -g "$user")" --init-groups \\
  env HOME="$(getent passwd "$user" | cut -d: -f6)" USER="$user" LOGNAME="$user" "$@"
exec su -s /bin/sh -c 'exec "$@"' -- "$user" sh "$@"`;

/** Ways into a host. All but urk over SSH enter its namespaces directly, and so work whatever state sshd is in. */
export function hostAccess(name: string, sshConfig: string, pid: () => number) {
  function spawn(
    command: string[],
    { user = 'root', env = {}, cwd = '/', input }: ExecOptions = {},
    prelude = '',
  ): Running {
    if (pid() === 0) throw new Error(`${name} is not running`);
    const enter = ['nsenter', '--target', String(pid()), '--mount', '--uts', '--ipc', '--net', '--pid'];
    const variables = Object.entries({ PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', ...env });
    const assignments = variables.flatMap(([key, value]) => (value === undefined ? [] : [`${key}=${value}`]));
    const shell = ['/bin/sh', '-c', `${prelude}\ncd "$1" || exit; shift; ${becomeUser}`, 'sh', cwd, user];
    return start('setpriv', [...confine, ...enter, '/usr/bin/env', '-i', ...assignments, ...shell, ...command], {
      input,
    });
  }

  const finish = (command: string[], options: ExecOptions = {}) => spawn(command, { input: '', ...options }).result;

  async function succeed(script: string, args: string[], options?: ExecOptions): Promise<Result> {
    const result = await finish(['sh', '-ec', script, 'sh', ...args], options);
    if (result.exitCode !== 0) throw new Error(`On ${name}, exit ${result.exitCode} from: ${script}\n${result.output}`);
    return result;
  }

  function startUrk(args: string[], { via = 'ssh', user, ...options }: UrkOptions = {}): Running {
    const hostFlag = (host: string) => (args.some((arg) => /^(-H|--host)/.test(arg)) ? [] : ['-H', host]);
    const withFlags = (flags: string[]) =>
      args.toSpliced(args.includes('--') ? args.indexOf('--') : args.length, 0, ...flags);
    if (via === 'ssh') {
      const config = args.includes('--ssh-config') ? [] : ['--ssh-config', sshConfig];
      return spawnUrk(withFlags([...hostFlag(user ? `${user}@${name}` : name), ...config]), options);
    }
    const inHost = (path: string) => path.replace(checkout, `${support}/urk`);
    const command = [lentNode, `${support}/urk/dist/urk.js`, ...withFlags(hostFlag('local')).map(inHost)];
    // Only now do the test's folders appear at their own paths, so that no run over SSH can lean on them.
    const link = `[ -e '${tempRoot()}' ] || { mkdir -p "$(dirname '${tempRoot()}')"; ln -s ${support}/tmp '${tempRoot()}'; }`;
    return spawn(command, { ...options, user, cwd: options.cwd && inHost(options.cwd) }, link);
  }

  return {
    /** Runs `sh -c script`; a failure is a result. */
    exec: (script: string, options?: ExecOptions) => finish(['sh', '-c', script], options),
    /** Runs `sh -ec script`, throws if it fails, and gives its output without the final newlines. */
    sh: async (script: string, options?: ExecOptions) =>
      (await succeed(script, [], options)).stdout.replace(/\n+$/, ''),
    spawn: (script: string, options?: ExecOptions) => spawn(['sh', '-c', script], options),
    read: async (path: string) => (await succeed('cat -- "$1"', [path])).stdout,
    readBytes: async (path: string) => (await succeed('cat -- "$1"', [path])).stdoutBytes,
    async write(path: string, input: string | Uint8Array, { mode }: { mode?: number | string } = {}): Promise<void> {
      const script = 'mkdir -p -- "$(dirname -- "$1")"; cat >"$1"; [ -z "$2" ] || chmod -- "$2" "$1"';
      await succeed(script, [path, typeof mode === 'number' ? mode.toString(8) : (mode ?? '')], { input });
    },
    urk: (args: string[], options?: UrkOptions) => startUrk(args, { input: '', ...options }).result,
    spawnUrk: startUrk,
  };
}
