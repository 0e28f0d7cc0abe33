import { sh } from '../model/quote.ts';

// Every word that the controller and the runner say to each other. docs/protocol.md explains each one.

/** Lines for the pump, which acts on them even while a step runs. */
export const ORDERS = ['guard', 'pass', 'ping', 'stop', 'kill'] as const;

/** The runner's functions that the controller's code may call, as `urk_NAME`. */
export const REQUESTS = [
  'send_facts',
  'play',
  'open_state',
  'lock',
  'mention_holder',
  'check_machine',
  'find_absent',
  'send_list',
  'ask_if_contested',
  'ask_if_adopting',
  'refresh',
  'survey',
  'see',
  'prefetch',
  'step',
  'gather',
  'transact',
  'later',
  'assume_change',
  'read',
  'store_result',
  'notify_absent',
  'flush',
  'end',
  'find_undone',
  'unmark',
  'write_log',
  'unlock',
  'unlock_if_idle',
  'send_all',
  'send_logs',
  'clear',
  'move',
] as const;

/** Requests that go through a task's own function, which adds what it knows of the task. */
export const TASK_REQUESTS = ['move_from', 'check_owner', 'begin', 'wake', 'share', 'notify', 'run_if_due'] as const;

/** Functions that the controller defines, as `urk_NAME_NUMBER`. */
export const DEFINITIONS = [
  'task',
  'step',
  'pre',
  'post',
  'on_failure',
  'notify',
  'held',
  'handler',
  'handlers',
  'survey_all',
] as const;

/** Variables that the controller sets, as `u_NAME`, or as `u_NAME_KEY` for one of many. */
export const SETTINGS = [
  'state',
  'other_state',
  'pending',
  'stale',
  'origin',
  'playbook',
  'explicit',
  'numbers',
  'skipped',
  'elsewhere',
  'watchers',
  'loop',
  'name',
  'source',
  'survey_after',
  'library',
  'held',
  'hooks',
  'watches',
  'loops',
  'hashes',
  'keep',
  'ordinary',
  'unknown_once',
  'over',
  'halt',
  'status',
  'refused',
  'drifts',
  'problem',
  'doubting',
  'skipping',
] as const;

/** The variables that describe a step. */
export const STEP_VARIABLES = [
  'nature',
  'rerun',
  'hash',
  'cached',
  'note',
  'notify',
  'register',
  'ok',
  'remote',
  'action',
  'check',
  'isolate',
  'libraries',
  'observe',
  'observed',
  'creates',
  'unless',
  'setup',
  'as',
  'timeout',
  'retries',
  'delay',
  'wanted',
  'request',
  'preview',
  'item',
  'collect',
  'assertion',
  'reboot',
  'preflight',
  'refuses',
  'recheck',
  'once',
  'ids',
  'claims',
  'things',
  'at',
] as const;

/** Frames about the line itself, which are handled as they arrive. */
export const LINK_FRAMES = ['relay', 'pong', 'pid', 'unlocked', 'idle', 'leaving', 'gone'] as const;

/** Frames about a play and its tasks. */
export const TASK_FRAMES = [
  'list',
  'task',
  'foreign',
  'broke',
  'changing',
  'woke',
  'finished',
  'unfinished',
  'undone',
  'notice',
  'clash',
  'trouble',
  'stopped',
  'waiting',
  'busy',
  'ask',
] as const;

/** Frames about the step whose turn it is. */
export const STEP_FRAMES = [
  'start',
  'due',
  'end',
  'guard',
  'guarded',
  'problem',
  'persists',
  'untouched',
  'retry',
  'timeout',
  'read',
  'result',
  'collect',
  'foreseen',
  'pull',
  'abandon',
] as const;

/** Frames that only the cache routes get. */
export const CACHE_FRAMES = ['log'] as const;

/** What an `ask` frame can ask. The runner then waits for code: one round trip. */
export const QUESTIONS = [
  'content',
  'contested',
  'adoptable',
  'step',
  'collected',
  'remote-check',
  'remote-act',
] as const;

/** All that a kind's shell may call. Names that start with `urk_` or `u_` are the runner's own. */
export const KIND_HELPERS = [
  'drift',
  'drift_strict',
  'cannot_look',
  'planning',
  'warn_user',
  'fail',
  'fail_unchanged',
  'note_change',
  'feed',
  'receive',
] as const;

export type Order = (typeof ORDERS)[number];
export type Question = (typeof QUESTIONS)[number];
export type StepVariable = (typeof STEP_VARIABLES)[number];
export type TaskFrame = (typeof TASK_FRAMES)[number];
export type StepFrame = (typeof STEP_FRAMES)[number];
export type FrameVerb = TaskFrame | StepFrame | (typeof LINK_FRAMES)[number] | (typeof CACHE_FRAMES)[number];
type Definition = (typeof DEFINITIONS)[number];
type Word = string | number | boolean | undefined;

const FRAMES: readonly FrameVerb[] = [...LINK_FRAMES, ...TASK_FRAMES, ...STEP_FRAMES, ...CACHE_FRAMES];

export const frameVerb = (word: string): FrameVerb | undefined => FRAMES.find((verb) => verb === word);

/** One line of code. Each word is quoted; false and undefined are empty. */
export function request(name: (typeof REQUESTS)[number], words: readonly Word[] = []): string {
  return `urk_${name} ${sh`${words}`}\n`;
}

export function taskRequest(task: number, name: (typeof TASK_REQUESTS)[number], words: readonly Word[] = []): string {
  return `${definedName('task', task)} ${name} ${sh`${words}`}\n`;
}

/** Defines what `taskRequest` calls. The name and source are variables, since a dry run reads a moved task in place. */
export function defineTask(number: number, task: { name: string; source: string }, unrendered: boolean): string {
  const facts = `${number} "$u_name_${number}" "$u_source_${number}" ${sh`${unrendered}`}`;
  const dispatch = define('task', number, `"urk_$1" ${facts} "\${2-}" "\${3-}" "\${4-}"\n`);
  return set('name', task.name, number) + set('source', task.source, number) + dispatch;
}

export function define(name: Definition, number: number | undefined, lines: string): string {
  return `${definedName(name, number)}() {\n${lines || ':\n'}}\n`;
}

export function definedName(name: Definition, number?: number): string {
  return number === undefined ? `urk_${name}` : `urk_${name}_${number}`;
}

/** The keys must be letters, digits and underscores. */
export function set(name: (typeof SETTINGS)[number] | StepVariable, value: Word, ...keys: (string | number)[]): string {
  return `${['u', name, ...keys].join('_')}=${sh`${value}`}\n`;
}

/** Runs the text of a library that `set` has sent. */
export const loadLibrary = (name: string): string => `eval "$u_library_${name}"\n`;
