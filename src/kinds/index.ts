import { authorizedKey } from './accounts/authorized-key.ts';
import { group } from './accounts/group.ts';
import { keypair } from './accounts/keypair.ts';
import { user } from './accounts/user.ts';
import { assert } from './queries/assert.ts';
import { block } from './files/block.ts';
import { directory } from './files/directory.ts';
import { download } from './files/download.ts';
import { extract } from './files/extract.ts';
import { fetch } from './files/fetch.ts';
import { file } from './files/file.ts';
import { flush } from './queries/flush.ts';
import { git } from './files/git.ts';
import { http } from './network/http.ts';
import type { Kind } from './fields/kind.ts';
import { ini } from './files/ini.ts';
import { line } from './files/line.ts';
import { link } from './files/link.ts';
import { log } from './queries/log.ts';
import { alternative } from './packages/alternative.ts';
import { debconf } from './packages/debconf.ts';
import { packageKind } from './packages/package.ts';
import { repo } from './packages/repo/repo.ts';
import { upgrade } from './packages/upgrade.ts';
import { probe } from './queries/probe.ts';
import { replace } from './files/replace.ts';
import { script } from './commands/script.ts';
import { reboot } from './services/reboot.ts';
import { service } from './services/service.ts';
import { reload, restart, start, stop } from './services/verbs.ts';
import { cronVariable } from './settings/cron-variable.ts';
import { cron } from './settings/cron.ts';
import { hostname } from './settings/hostname.ts';
import { mount } from './settings/mount.ts';
import { locale } from './settings/locale.ts';
import { swap } from './settings/swap.ts';
import { timezone } from './settings/timezone.ts';
import { sysctl } from './settings/sysctl.ts';
import { shell } from './commands/shell.ts';
import { wait } from './queries/wait.ts';

const kinds: readonly Kind[] = [
  shell,
  script,
  file,
  directory,
  link,
  line,
  block,
  replace,
  ini,
  download,
  extract,
  git,
  wait,
  http,
  probe,
  assert,
  log,
  flush,
  fetch,
  packageKind,
  repo,
  upgrade,
  debconf,
  alternative,
  service,
  start,
  stop,
  restart,
  reload,
  reboot,
  user,
  group,
  authorizedKey,
  cron,
  cronVariable,
  sysctl,
  mount,
  hostname,
  timezone,
  locale,
  swap,
  keypair,
];

export const builtInKinds: ReadonlyMap<string, Kind> = new Map(kinds.map((kind) => [kind.name, kind]));
