import { builtInKinds } from '../../../src/kinds/index.ts';

const names =
  'package repo upgrade debconf alternative service start stop restart reload reboot user group authorized_key cron cron_variable sysctl mount hostname timezone locale swap keypair';

/** The kinds whose examples need a booted host. */
export const systemKinds = names.split(' ').map((name) => builtInKinds.get(name)!);
