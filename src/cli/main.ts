import { root } from './routes/index.ts';
import { stderr, stdout, wantsColor } from './session/streams.ts';
import { scan, type Scan } from './syntax/scan.ts';
import { OWN_OPTION_ADVICE, takenOptionsWarning, takesCommand } from './syntax/taken-options.ts';
import { usageError } from './syntax/usage-error.ts';

/** Runs the words after `urk`, and gives the exit code once all output is written. */
export async function main(argv: readonly string[]): Promise<number> {
  if (process.env.COMP_LINE !== undefined) return (await import('./complete/complete.ts')).complete(root, argv);
  const call = scan(root, argv);
  const exitCode = await dispatch(call).catch(async (error: unknown) => {
    const { reportFailure } = await import('./session/failure.ts');
    return reportFailure(error, call);
  });
  if (stdout.failure === undefined) return exitCode;
  stderr.write(`error: cannot write the output: ${stdout.failure}\n`);
  return exitCode || 1;
}

async function dispatch(call: Scan): Promise<number> {
  const given = (name: string): boolean => call.uses.some(({ option }) => option.name === name);
  const { run } = call.route;
  const [mistake] = call.mistakes;
  if (mistake && !(run && given('help'))) throw mistake;
  const warning = takenOptionsWarning(call);
  if (warning) (await import('./session/failure.ts')).reportWarning(warning, call);
  if (given('version')) {
    const { version } = await import('./session/version.ts');
    stdout.write(`urk ${version}\n`);
    return 0;
  }
  if (call.awaiting && !given('help')) {
    throw usageError(`--${call.awaiting.name} needs a value`, takesCommand(call.route) ? OWN_OPTION_ADVICE : undefined);
  }
  if (!run || given('help')) {
    const { helpText } = await import('./help/text.ts');
    stdout.write(await helpText(call, { color: wantsColor(call, stdout), columns: stdout.columns }));
    return 0;
  }
  const { parse } = await import('./syntax/parse.ts');
  return run(parse(call), call);
}
