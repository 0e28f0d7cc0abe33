import type { Subscriber } from '../model/events.ts';
import type { Place, Problem } from '../model/problem.ts';
import { safeJson } from './safe-text.ts';

export function jsonReporter(write: (text: string) => void): Subscriber {
  return (event) => write(jsonLine(event));
}

export function jsonLine(record: object): string {
  return `${safeJson(JSON.stringify(record))}\n`;
}

export function problemRecord({ place, rule, severity, message, suggestion, related }: Problem): object {
  const others = related?.map((other) => ({ ...position(other.place), message: other.message }));
  return { type: 'problem', ...position(place), rule, severity, message, suggestion, related: others };
}

function position(place: Place | undefined): Partial<Place> {
  return { file: place?.file, line: place?.line, column: place?.column };
}
