import { factNames, type Facts } from '../model/facts.ts';
import { readText } from '../spec/decode.ts';
import { specError } from '../model/problem.ts';

export interface FactsFile {
  readonly host?: string;
  /** Notes each fact that is read. */
  readonly facts: Facts;
  /** The facts that were read, with dotted names; one entry for each address. */
  used(): [name: string, value: string][];
}

/** Reads what `urk facts -o json` printed for one host. */
export function readFactsFile(file: string): FactsFile {
  const record = parse(file);
  const given = isRecord(record.facts) ? record.facts : record;
  const missing = factNames.filter((name) => !(name in given));
  if (missing.length > 0 || !isRecord(given.os) || !Array.isArray(given.addresses)) {
    throw notFacts(file, missing.length > 0 ? `it lacks ${missing.join(', ')}` : 'its os or addresses are malformed');
  }
  const used = new Map<string, unknown>();
  const watched = (object: object, prefix: string): object =>
    new Proxy(object, {
      get(target, name) {
        const value: unknown = Reflect.get(target, name);
        if (typeof name === 'string' && value !== undefined) {
          if (isRecord(value)) return watched(value, `${name}.`);
          used.set(prefix + name, value);
        }
        return value;
      },
    });
  return {
    host: typeof record.host === 'string' ? record.host : undefined,
    facts: watched(given, '') as Facts,
    used: () =>
      [...used]
        // A bundle arrives by no SSH login, so there is nothing to compare the port with.
        .filter(([name]) => name !== 'ssh_port' && /^[\w.]+$/.test(name))
        .flatMap(([name, value]) => [value].flat().map((item): [string, string] => [name, String(item)])),
  };
}

function parse(file: string): Record<string, unknown> {
  const text = readText(file);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw notFacts(file, /\}\s*\n\s*\{/.test(text) ? 'it has more than one host' : 'it is not JSON');
  }
  if (!isRecord(parsed)) throw notFacts(file, 'it is not a JSON object');
  return parsed;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function notFacts(file: string, why: string): Error {
  const suggestion = `Write it with: urk facts -H HOST -o json > ${file}`;
  return specError('facts-file', `${file} does not hold the facts of one host: ${why}`, undefined, suggestion);
}
