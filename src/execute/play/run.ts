import type { Task } from '../../model/task.ts';
import { request, set } from '../requests.ts';
import { HostError } from '../../targets/target.ts';
import type { Publish } from '../../model/events.ts';
import type { Outcome, HostRunOptions } from '../host.ts';
import { maskedPublish } from '../masked.ts';
import { Numbering, isCommand, rolesOf } from '../program/numbering.ts';
import { openState } from '../state/access.ts';
import { Program } from '../program/program.ts';
import { awaitReboot } from './reboot.ts';
import type { Session } from '../runner/session.ts';
import { findAddresses } from './delegate.ts';
import { listen } from './listen.ts';
import { explainerOf, type Exchange, type PlayState } from './context.ts';
import { Transcript } from './transcript.ts';

/** Runs one play's tasks on one host. Without `cached`, the state folder is neither read nor written. */
export async function runPlay(
  session: Session,
  tasks: readonly Task[],
  options: HostRunOptions,
  { cached, publish }: { readonly cached: boolean; readonly publish: Publish },
): Promise<Outcome> {
  const { name, secrets } = session.options;
  const roleOf = rolesOf(tasks, options.selected ?? (() => true), options.followed ?? false);
  const play: PlayState = {
    options,
    secrets,
    dry: options.mode !== 'apply' && options.mode !== 'run',
    numbering: new Numbering(tasks, roleOf, () => session.nextNumber(), cached),
    transcript: new Transcript(name, maskedPublish(publish, secrets), secrets),
    explainers: new Map(),
    foreign: new Map(),
    changes: [],
    notified: new Set(),
    doubtful: new Set(),
    addresses: new Map(),
    findings: 0,
    failed: false,
    invalid: false,
    stopped: false,
  };
  let lost = false;
  try {
    do await stream(session, play);
    while (await awaitReboot(session, play));
    if (cached && !play.dry) await writeLogs(session, play);
  } catch (error) {
    session.runner.drop('the run ended early');
    if (!(error instanceof HostError)) throw error;
    lost = true;
    play.error ??= error.message;
  }
  for (const entry of play.transcript.running.keys()) {
    const message = lost ? `the outcome is unknown: ${play.error}` : 'it did not get to run';
    play.transcript.end(entry, lost ? 'unknown' : 'failed', { message });
  }
  // A later play is rendered before it starts, so it can only do without such a result.
  if (options.followed) for (const register of play.doubtful) register.accept(undefined);
  const { findings, invalid, error, changes, untouched } = play;
  return {
    ending: ending(session, play, lost),
    counts: play.transcript.counts,
    findings,
    invalid,
    error,
    changes,
    untouched,
  };
}

function ending({ options }: Session, play: PlayState, lost: boolean): Outcome['ending'] {
  const failed = play.failed || play.error !== undefined;
  if (options.stop?.aborted && play.stopped) return 'interrupted';
  if (options.kill?.aborted && failed) return 'interrupted';
  if (lost || play.stopped) return 'lost';
  return failed ? 'failed' : 'finished';
}

/** Sends all that is left of the play in one request, and follows the runner through it. */
async function stream(session: Session, play: PlayState): Promise<void> {
  const { runner, account, options: host } = session;
  if (host.stop?.aborted) return void (play.stopped = true);
  const { dry, secrets, options, numbering, current, addresses } = play;
  await findAddresses(
    play,
    numbering.tasks.flatMap(({ role, steps }) => (role === 'run' ? steps : [])),
  );
  const program = new Program(numbering.tasks, {
    dry,
    account,
    secrets,
    addresses,
    diff: options.diff,
    libraries: runner.libraries,
    playbook: options,
  });
  const writes = numbering.cached && (!dry || options.mode === 'adopt');
  const now = new Date().toISOString().replace(/\.\d+/, '');
  const code = [
    session.rules(),
    request('play', [options.mode, now, options.takeOver]),
    options.pendingElsewhere ? set('pending', 1) : '',
    dry && !writes && options.earlierChanges?.length ? set('stale', 1) : '',
    numbering.cached ? openState(session.stateAccess(), writes) : set('state', '/nonexistent'),
    set('other_state', session.otherState()),
    program.definitions(),
    numbering.cached ? program.prepareState() + program.inspectState() : '',
    // After a reboot these watchers have been woken, and some have run.
    play.stored ? '' : program.wakeFor(options.earlierChanges ?? []),
    request('refresh'),
    dry ? '' : program.prefetch(),
    program.body(current && explainerOf(play, current).brokeAt && current),
    dry ? '' : program.findUndone(),
    writes && options.last ? request('unlock_if_idle') : '',
  ];
  runner.locking ||= writes;
  const exchange: Exchange = { play, runner, program, foreseen: [], received: { reads: [] } };
  // A step that waits for its content only ends once the stream does.
  const cutTransfer = (): void => {
    if (exchange.received.transfer) runner.pump.end();
  };
  host.kill?.addEventListener('abort', cutTransfer);
  try {
    await runner.request(code.join(''), (message) => listen(exchange, message));
  } catch (error) {
    // The host may go down before the runner can say that it will.
    const started = [...play.transcript.running.keys()].filter(isCommand);
    play.rebooting ??= started.find(({ step }) => step.work.rebootSeconds !== undefined && !step.delegate);
    if (!play.rebooting || error !== runner.lost) throw error;
  } finally {
    host.kill?.removeEventListener('abort', cutTransfer);
  }
  if (play.stopped && !host.stop?.aborted) {
    play.error ??= `the host stopped, because ${runner.leaving ?? 'it heard nothing from urk for too long'}`;
  }
}

async function writeLogs({ runner }: Session, { transcript, options }: PlayState): Promise<void> {
  const logs = transcript.takeLogs();
  if (logs === '' || runner.pump.ended) return;
  // The work is done and recorded; losing its log fails nothing.
  const warn = (): void => transcript.notice('warning', 'the log of this run could not be kept on the host');
  await runner
    .request(logs + (options.last ? request('unlock') : ''), (message) => {
      if (!Buffer.isBuffer(message)) warn();
    })
    .catch(warn);
}
