export type { Case, Common, Expectations, Refusal } from './case.ts';
export { runExamples } from './examples.ts';
export { runLifecycle } from './lifecycle.ts';
export { runRefusals } from './refusals.ts';
export { settings, type Setting } from './stage.ts';
