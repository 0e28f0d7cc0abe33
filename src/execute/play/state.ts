import type { Command, Result } from '../../model/task.ts';
import type { Secrets } from '../../spec/secrets.ts';
import type { RunOptions } from '../host.ts';
import { isCommand, type Entries, type Entry, type TaskEntry } from '../program/entries.ts';
import type { Program } from '../program/program.ts';
import { protocolError } from '../runner/frames.ts';
import type { Runner } from '../runner/runner.ts';
import type { StoredTask } from '../stored.ts';
import { TaskStory } from './reasons.ts';
import type { Transcript } from './transcript.ts';
import type { Transfer } from './transfer.ts';

/** What the controller knows of one play on one host. It outlasts a reboot. */
export interface PlayState {
  readonly options: RunOptions;
  readonly dry: boolean;
  readonly secrets: Secrets;
  readonly entries: Entries;
  readonly transcript: Transcript;
  readonly stories: Map<TaskEntry, TaskStory>;
  stored?: ReadonlyMap<string, StoredTask>;
  current?: TaskEntry;
  findings: number;
  failed: boolean;
  invalid: boolean;
  stopped: boolean;
  error?: string;
  /** The step that took the host down. It ends when the host is back. */
  rebooting?: Entry<Command>;
}

/** What has come in for the step whose turn it is. */
export interface Turn {
  result?: Promise<Result | undefined>;
  collected?: Promise<string | undefined>;
  transfer?: Transfer;
  timedOut?: boolean;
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
  readonly foreseen: Entry<Command>[];
  turn: Turn;
}

export function storyOf(play: PlayState, owner: TaskEntry): TaskStory {
  const story = play.stories.get(owner) ?? new TaskStory(owner, play.stored?.get(owner.task.name), play.secrets);
  play.stories.set(owner, story);
  return story;
}

export function stepEntry({ entries }: PlayState, id: string): Entry {
  const entry = entries.step(Number(id));
  if (!entry) throw protocolError('a step that does not exist');
  return entry;
}

export function commandEntry(play: PlayState, id: string): Entry<Command> {
  const entry = stepEntry(play, id);
  if (!isCommand(entry)) throw protocolError('a step that is not rendered');
  return entry;
}

export function taskEntry({ entries }: PlayState, number: string): TaskEntry {
  const owner = entries.task(Number(number));
  if (!owner) throw protocolError('a task that does not exist');
  return owner;
}
