// The public API. Every export is a promise to keep it working: see docs/library.md.
export { buildPlaybook, loadPlaybook, type Playbook, type PlaybookBuilder } from './library/playbook.ts';
export { apply, check, plan, type RunResult } from './library/run.ts';
export type { RunOptions } from './library/options.ts';
export type { HostSummary, RunEvent } from './model/events.ts';
export { HostError, type Connection, type Shell, type Target } from './targets/target.ts';
export { SpecError, type Problem } from './model/problem.ts';
export { defineKind, FieldError, type Kind } from './kinds/fields/kind.ts';
export { fields } from './library/fields.ts';
export { sh } from './model/quote.ts';
