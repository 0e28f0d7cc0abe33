import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ParamInfo } from '../compile/play.ts';
import { decodeText, readText } from '../spec/decode.ts';
import type { Input, Inputs } from '../spec/input.ts';
import { limits } from '../spec/limits.ts';
import { specError } from '../model/problem.ts';

/**
 * The values of parameters that have a `from`: the first of `env`, `file` and `command` that gives any text. They are
 * read one after another, since a command may ask for a passphrase.
 */
export async function readParamSources(params: readonly ParamInfo[]): Promise<Inputs> {
  const inputs = new Map<string, Input>();
  for (const param of params) {
    for (const [origin, read] of inputs.has(param.name) ? [] : sourcesOf(param)) {
      const text = (await read())?.replace(/\r?\n$/, '');
      if (!text) continue;
      inputs.set(param.name, { type: 'text', origin, text });
      break;
    }
  }
  return inputs;
}

type Source = readonly [origin: string, read: () => Promise<string> | string | undefined];

function sourcesOf(param: ParamInfo): Source[] {
  const { env, file, command } = param.from ?? {};
  const sources: Source[] = [];
  if (env !== undefined)
    sources.push([
      `the environment variable ${env}`,
      () => (Object.hasOwn(process.env, env) ? process.env[env] : undefined),
    ]);
  if (file !== undefined)
    sources.push([`the file ${file}`, () => (isMissing(file) ? undefined : readText(file, param.place))]);
  if (command !== undefined) sources.push(['its command', () => outputOf(command, param)]);
  return sources;
}

/** A file that is there but cannot be read is an error, not a reason to use another value. */
function isMissing(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}

/** Its questions and complaints reach the terminal. What it prints as the value is never shown. */
async function outputOf(command: string, { name, place }: ParamInfo): Promise<string> {
  const child = spawn('sh', ['-ec', command], { cwd: dirname(place.file), stdio: ['inherit', 'pipe', 'inherit'] });
  const chunks: Buffer[] = [];
  let size = 0;
  const failure = await new Promise<string | undefined>((resolve) => {
    child.stdout.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      if ((size += chunk.length) <= limits.fileBytes) return;
      resolve('it prints more than 16 MiB');
      child.stdout.destroy();
      child.kill();
    });
    child.on('error', (error) => resolve(error.message));
    child.on('close', (code, signal) => resolve(code === 0 ? undefined : (signal ?? `exit code ${code}`)));
  });
  if (failure) throw specError('param-source', `the command for parameter "${name}" failed: ${failure}`, place);
  return decodeText(Buffer.concat(chunks), `the output of the command for "${name}"`);
}
