import type { Command, Register, Result } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { Change, HostRunOptions } from '../host.ts';
import { isCommand, type Numbering, type NumberedStep, type NumberedTask } from '../program/numbering.ts';
import type { Program } from '../program/program.ts';
import { protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import type { StoredTask } from '../state/stored.ts';
import { originWord } from '../state/origin.ts';
import type { StepOutput } from './output.ts';
import { TaskExplainer } from './reasons.ts';
import type { Transcript } from './transcript.ts';
import type { Transfer } from './transfer.ts';

/** What the controller knows of one play on one host. It outlasts a reboot. */
export interface PlayState {
  readonly options: HostRunOptions;
  readonly dry: boolean;
  readonly secrets: Secrets;
  readonly numbering: Numbering;
  readonly transcript: Transcript;
  readonly explainers: Map<NumberedTask, TaskExplainer>;
  /** The tasks whose folders are another playbook's, and whose. */
  readonly foreign: Map<NumberedTask, string>;
  readonly changes: Change[];
  /** The handlers that a step notified which does not run on every apply. */
  readonly notified: Set<string>;
  /** The results that a dry run got below a pending change. */
  readonly doubtful: Set<Register>;
  /** Where the names in `delegate` lead. */
  readonly addresses: Map<string, string | undefined>;
  stored?: ReadonlyMap<string, StoredTask>;
  current?: NumberedTask;
  findings: number;
  failed: boolean;
  invalid: boolean;
  stopped: boolean;
  untouched?: boolean;
  error?: string;
  /** The step that took the host down. It ends when the host is back. */
  rebooting?: NumberedStep<Command>;
}

/** What has come in for the step whose turn it is. */
export interface Received {
  result?: Promise<Result | undefined>;
  collected?: Promise<string | undefined>;
  transfer?: Transfer;
  timedOut?: boolean;
  /** Why the runner itself fails the step. */
  problem?: string;
  /** Present while a guard runs. */
  guardOutput?: StepOutput;
  message?: string;
  diff?: string;
  readonly reads: (Buffer | undefined)[];
}

/** One request to one runner. */
export interface Exchange {
  readonly play: PlayState;
  readonly runner: Runner;
  readonly program: Program;
  /** The steps whose content the runner expects to need. */
  readonly foreseen: NumberedStep<Command>[];
  received: Received;
}

export type FrameListener = (exchange: Exchange, text: string) => void | Promise<void>;

export function explainerOf(play: PlayState, owner: NumberedTask): TaskExplainer {
  const known = play.explainers.get(owner);
  if (known) return known;
  // A dry run leaves a moved task where it is.
  const names = [owner.task.name, ...(play.dry ? (owner.task.movedFrom ?? []) : [])];
  const stored = names.map((name) => play.stored?.get(name)).find((task) => task !== undefined);
  const explainer = new TaskExplainer(owner, stored, originWord(play.options.origin), play.secrets);
  play.explainers.set(owner, explainer);
  return explainer;
}

export function stepById({ numbering }: PlayState, id: string): NumberedStep {
  const entry = numbering.step(Number(id));
  if (!entry) throw protocolError('a step that does not exist');
  return entry;
}

export function commandById(play: PlayState, id: string): NumberedStep<Command> {
  const entry = stepById(play, id);
  if (!isCommand(entry)) throw protocolError('a step that is not rendered');
  return entry;
}

export function taskByNumber({ numbering }: PlayState, number: string): NumberedTask {
  const owner = numbering.task(Number(number));
  if (!owner) throw protocolError('a task that does not exist');
  return owner;
}
