import { flag, required } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';

export const flush: Kind = defineKind({
  name: 'flush',
  description: 'Runs the handlers that have been notified so far, rather than at the end of the play.',
  example: '- flush: true',
  fields: { now: required(flag('With `false`, the step does nothing.')) },
  shorthand: 'now',
  nature: () => 'query',
  expand: (fields) => (fields.now === false ? [] : [fields]),
  label: () => 'flush',
  work: () => ({ action: ':' }),
});
