import { checkLimit } from '../../spec/limits.ts';
import type { Place } from '../../model/problem.ts';
import { parsePort } from '../../targets/address.ts';
import { inventoryError } from './parsed.ts';

const letters = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const example = 'Write a range as [1:9], [01:20], [a:f] or, with a step, [0:20:5].';

/** The hosts that an entry such as `web[01:20].example.com:2222` or `[::1]:22` stands for. */
export function expandHosts(entry: string, place: Place): { name: string; port?: number }[] {
  const [pattern, portText] = splitPort(entry);
  const port = portText === undefined ? undefined : parsePort(portText);
  if (portText !== undefined && port === undefined) {
    throw inventoryError(
      `"${entry}" needs a port from 1 to 65535 after its colon`,
      place,
      portText ? undefined : 'If this file is YAML, name it *.yml.',
    );
  }
  let names = [''];
  for (const [index, part] of pattern.split(/\[([^[\]]*)\]/).entries()) {
    if (/[[\]]/.test(part)) throw inventoryError(`the brackets in "${entry}" do not pair up`, place, example);
    const endings = index % 2 === 0 ? [part] : expandRange(part, place);
    checkLimit('hostRange', names.length * endings.length, 'hosts in one range', place);
    names = names.flatMap((name) => endings.map((ending) => name + ending));
  }
  return names.map((name) => ({ name, port }));
}

function splitPort(entry: string): [pattern: string, port?: string] {
  const bracketed = /^\[(.+)\]:(\d*)$/.exec(entry);
  if (bracketed && !/^\w*:\w+(:\d+)?$|^\w*:\w+\]/.test(bracketed[1] ?? '')) return [bracketed[1] ?? '', bracketed[2]];
  // More than one colon outside the ranges makes an IPv6 address.
  const colons = entry.replace(/\[[^[\]]*\]/g, '').split(':').length - 1;
  const [, pattern, port] = /^(.*):([^\]]*)$/.exec(entry) ?? [];
  return colons === 1 && pattern !== undefined ? [pattern, port] : [entry];
}

function expandRange(range: string, place: Place): string[] {
  const refuse = (why: string): Error => inventoryError(`the range [${range}] ${why}`, place, example);
  const [, written = '', last = '', stepText = '1'] =
    /^(\d{0,15}|[a-z]):(\d{1,15}|[a-z])(?::(\d+))?$/i.exec(range) ?? [];
  const first = written || '0';
  const isLetters = letters.includes(first);
  if (!last || isLetters !== letters.includes(last))
    throw refuse('must go from a number to a number, or from a letter to a letter');
  const position = (bound: string): number => (isLetters ? letters.indexOf(bound) : Number(bound));
  const [from, to, step] = [position(first), position(last), Number(stepText)];
  const width = /^0./.test(first) ? first.length : 0;
  if (width > 0 && last.length !== width) throw refuse('must have as many digits at its end as at its start');
  if (from > to) throw refuse('ends before it starts');
  if (step === 0) throw refuse('has a step of zero');
  const length = Math.floor((to - from) / step) + 1;
  checkLimit('hostRange', length, 'hosts in one range', place);
  const at = (index: number): number => (index === 0 ? from : from + index * step);
  return Array.from({ length }, (_, index) =>
    isLetters ? letters.charAt(at(index)) : String(at(index)).padStart(width, '0'),
  );
}
