import type { Payload } from '../../../model/work.ts';

const BLOCK = 512;
const NAME_BYTES = 100;
/** Small files are sent in chunks of about this size, not one by one. */
const CHUNK_BYTES = 128 * 1024;
const TYPE_FLAGS = { f: '0', l: '2', d: '5', longName: 'L', longTarget: 'K' };

export interface Member {
  readonly type: 'f' | 'l' | 'd';
  readonly name: string;
  readonly mode: number;
  readonly uid?: number | undefined;
  readonly gid?: number | undefined;
  readonly target?: string;
  readonly content?: Payload;
}

/** An archive in GNU's format, which BusyBox reads too. */
export function tarPayload(members: readonly Member[]): Payload {
  const sizeOf = (member: Member): number =>
    BLOCK + longTextSize(member.name) + longTextSize(member.target ?? '') + padded(member.content?.size ?? 0);
  return { size: members.reduce((sum, member) => sum + sizeOf(member), 2 * BLOCK), read: () => chunks(members) };
}

async function* chunks(members: readonly Member[]): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let size = 0;
  const add = (piece: Buffer): void => {
    pending.push(piece);
    size += piece.length;
  };
  const flush = (): Buffer => {
    const chunk = Buffer.concat(pending);
    [pending, size] = [[], 0];
    return chunk;
  };
  for (const member of members) {
    headers(member).forEach(add);
    for await (const piece of member.content?.read() ?? []) {
      add(piece);
      if (size >= CHUNK_BYTES) yield flush();
    }
    add(padding(member.content?.size ?? 0));
  }
  add(Buffer.alloc(2 * BLOCK));
  yield flush();
}

function headers(member: Member): Buffer[] {
  return [
    ...longText(TYPE_FLAGS.longTarget, member.target ?? ''),
    ...longText(TYPE_FLAGS.longName, member.name),
    header(TYPE_FLAGS[member.type], member, member.content?.size ?? 0),
  ];
}

function longText(flag: string, text: string): Buffer[] {
  if (longTextSize(text) === 0) return [];
  const bytes = Buffer.from(`${text}\0`);
  return [header(flag, { type: 'f', name: '././@LongLink', mode: 0 }, bytes.length), bytes, padding(bytes.length)];
}

function longTextSize(text: string): number {
  const length = Buffer.byteLength(text);
  return length < NAME_BYTES ? 0 : BLOCK + padded(length + 1);
}

function header(flag: string, { name, mode, uid = 0, gid = 0, target = '' }: Member, size: number): Buffer {
  const block = Buffer.alloc(BLOCK);
  block.write(name, 0, NAME_BYTES - 1);
  writeNumber(block, 100, 8, mode);
  writeNumber(block, 108, 8, uid);
  writeNumber(block, 116, 8, gid);
  writeNumber(block, 124, 12, size);
  writeNumber(block, 136, 12, 0);
  block.write(' '.repeat(8) + flag, 148);
  block.write(target, 157, NAME_BYTES - 1);
  block.write('ustar  ', 257);
  let checksum = 0;
  for (let index = 0; index < BLOCK; index++) checksum += block[index] ?? 0;
  writeNumber(block, 148, 7, checksum);
  return block;
}

/** Octal where it fits, and otherwise binary, marked by the top bit. */
function writeNumber(block: Buffer, offset: number, width: number, number: number): void {
  const octal = number.toString(8);
  if (octal.length < width) {
    block.write(`${octal.padStart(width - 1, '0')}\0`, offset);
    return;
  }
  block[offset] = 0x80;
  block.writeUIntBE(number, offset + width - 6, 6);
}

const padded = (size: number): number => Math.ceil(size / BLOCK) * BLOCK;
const padding = (size: number): Buffer => Buffer.alloc(padded(size) - size);
