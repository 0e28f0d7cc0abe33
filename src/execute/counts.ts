import type { StepStatus } from '../model/events.ts';

export function noCounts(): Record<StepStatus, number> {
  return { ok: 0, changed: 0, pending: 0, adopted: 0, failed: 0, unknown: 0 };
}
