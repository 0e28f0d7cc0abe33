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
export type Request = (typeof REQUESTS)[number];
export type TaskRequest = (typeof TASK_REQUESTS)[number];
export type Definition = (typeof DEFINITIONS)[number];
export type Setting = (typeof SETTINGS)[number];

const FRAMES: readonly FrameVerb[] = [...LINK_FRAMES, ...TASK_FRAMES, ...STEP_FRAMES, ...CACHE_FRAMES];

export const frameVerb = (word: string): FrameVerb | undefined => FRAMES.find((verb) => verb === word);
