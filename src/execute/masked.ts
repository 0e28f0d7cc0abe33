import type { Secrets } from '../spec/secrets.ts';
import type { EventBody, HostSummary, Publish } from '../model/events.ts';

/** Masks every field of free text. Output is masked as it streams, where secrets can be split between events. */
export function maskedPublish(publish: Publish, secrets: Secrets): Publish {
  const mask = (text: string | undefined): string | undefined => text && secrets.mask(text);
  const summary = <T extends HostSummary>(host: T): T => ({ ...host, error: mask(host.error) });
  const masked = (event: EventBody): EventBody => {
    if (event.type === 'notice') return { ...event, message: secrets.mask(event.message) };
    if (event.type === 'host_end') return summary(event);
    if (event.type === 'run_end') return { ...event, hosts: event.hosts.map(summary) };
    if (!('step' in event)) return event;
    const step = { ...event.step, label: secrets.mask(event.step.label), delegate: mask(event.step.delegate) };
    if (event.type === 'output') return { ...event, step };
    const reason = event.reason && { ...event.reason, text: secrets.mask(event.reason.text) };
    if (event.type === 'step_start') return { ...event, step, reason };
    return { ...event, step, reason, diff: mask(event.diff), message: mask(event.message), output: mask(event.output) };
  };
  return (event) => publish(masked(event));
}
