import type { HostStatus, Mode, StepInfo, StepStatus } from '../model/events.ts';
import { safeLine } from './safe-text.ts';
import type { Tone } from './style.ts';

export const STATUS_TONES: Readonly<Record<StepStatus | HostStatus, Tone>> = {
  ok: 'green',
  changed: 'yellow',
  pending: 'cyan',
  adopted: 'cyan',
  failed: 'red',
  unknown: 'red',
  unreachable: 'red',
  interrupted: 'yellow',
  skipped: 'dim',
};

/** The worst comes last, nearest to the prompt. */
export const HOST_STATUSES: readonly HostStatus[] = [
  'ok',
  'changed',
  'pending',
  'skipped',
  'interrupted',
  'unreachable',
  'failed',
];
const STEP_STATUSES: readonly StepStatus[] = ['changed', 'pending', 'adopted', 'failed', 'unknown', 'ok'];

export function plural(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function durationText(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)}ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)}s`;
  const seconds = Math.round(milliseconds / 1000);
  const two = (amount: number): string => String(Math.floor(amount)).padStart(2, '0');
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m${two(seconds % 60)}s`;
  return `${Math.floor(seconds / 3600)}h${two((seconds / 60) % 60)}m`;
}

/** `2 changed, 5 ok`. */
export function countsText(counts: Readonly<Record<StepStatus, number>>): string {
  return STEP_STATUSES.filter((status) => counts[status] > 0)
    .map((status) => `${counts[status]} ${status}`)
    .join(', ');
}

export function stepTitle({ label, hook, delegate }: StepInfo): string {
  return safeLine(`${hook ? `${hook}: ` : ''}${label}${delegate ? ` (on ${delegate})` : ''}`);
}

export function runTitle({ mode, spec }: { readonly mode: Mode; readonly spec?: string }): string {
  return safeLine(spec === undefined ? mode : `${mode} ${spec}`);
}

/** Names at most `most` hosts. */
export function hostsText(hosts: readonly string[], most = Infinity): string {
  const names = hosts.slice(0, most).map(safeLine).join(', ');
  return hosts.length > most ? `${names} and ${hosts.length - most} more` : names;
}
