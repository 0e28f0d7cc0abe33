import type { Rows } from '../row.ts';

/** Kinds that have no row yet. */
export const awaited: string[] = ['package', 'repo', 'upgrade'];

export const rows: Rows = {};
