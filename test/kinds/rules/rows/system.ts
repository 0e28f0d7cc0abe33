import type { Rows } from '../row.ts';

/** Kinds that have no row yet. */
export const awaited: string[] =
  'service start stop restart reload reboot user group authorized_key cron sysctl mount hostname'.split(' ');

export const rows: Rows = {};
