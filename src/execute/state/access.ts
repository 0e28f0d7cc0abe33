import { request } from '../requests.ts';
import type { StateAccess } from '../runner/session.ts';

/** Verifies the state folder, and takes the lock for a request that writes. */
export function openState({ directory, waitSeconds, holder }: StateAccess, writes: boolean): string {
  const lock = writes ? request('lock', [holder, Math.ceil(waitSeconds)]) : request('mention_holder');
  return request('open_state', [directory]) + lock;
}
