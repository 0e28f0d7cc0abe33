import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { limits } from '../../spec/limits.ts';
import type { Node } from '../../spec/node.ts';
import { child, valueNode } from '../../spec/node-value.ts';
import { fromJson, type Json } from '../../spec/value.ts';
import { environmentWithoutSecrets } from '../../targets/environment.ts';
import { printable } from '../../targets/printable.ts';
import { createThrottle } from '../../targets/throttle.ts';
import { emptyInventory, inventoryError, type ParsedInventory } from './parsed.ts';
import { readData, readListing } from './listing.ts';

const secondsAtMost = 300;

/** Runs `FILE --list`, and `FILE --host NAME` for each host if the list has no `_meta.hostvars`. */
export async function readExecutable(file: string, parsed: ParsedInventory): Promise<void> {
  const listing = await run(file, ['--list']);
  readListing(listing, parsed);
  if (child(child(listing, '_meta'), 'hostvars')) return;
  const own = emptyInventory();
  readListing(listing, own);
  const throttle = createThrottle(8);
  const ask = async (name: string): Promise<void> => {
    const host = parsed.hosts.get(name);
    if (host) readData(host, await throttle(() => run(file, ['--host', name])));
  };
  await Promise.all([...own.hosts.keys()].map(ask));
}

async function run(file: string, args: readonly string[]): Promise<Node> {
  const call = printable([file, ...args].join(' '));
  const options = {
    env: environmentWithoutSecrets(),
    timeout: secondsAtMost * 1000,
    maxBuffer: limits.expandedCharacters,
  };
  const output = await new Promise<string>((done, fail) => {
    const program = execFile(resolve(file), args, options, (error, stdout, stderr) => {
      if (!error) return done(stdout);
      const said = printable(stderr.slice(-600));
      fail(inventoryError(`the inventory "${call}" ${howItFailed(error)}${said && `: ${said}`}`));
    });
    program.stdin?.end();
  });
  try {
    return valueNode(fromJson(JSON.parse(output.trim()) as Json), { file, line: 1, column: 1 });
  } catch {
    // Neither the output nor the parser's message is shown: they may hold secrets.
    throw inventoryError(
      `the inventory "${call}" did not print JSON`,
      undefined,
      'Run it by hand. Any other output belongs on stderr.',
    );
  }
}

function howItFailed({ code, killed, signal }: { code?: unknown; killed?: boolean; signal?: string }): string {
  if (code === 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') return `printed more than ${limits.expandedCharacters >> 20} MiB`;
  if (killed) return `did not finish in ${secondsAtMost} s`;
  if (code === 'ENOENT') return 'names an interpreter that is not there (does its first line end in CRLF?)';
  if (typeof code === 'string') return `cannot be started (${code})`;
  return signal ? `was killed by ${signal}` : `exited with code ${String(code)}`;
}
