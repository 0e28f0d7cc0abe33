import { scalarText, toJson } from '../../spec/value.ts';
import { required } from '../fields/index.ts';
import { valueField } from '../fields/field.ts';
import { defineKind, type Kind } from '../fields/kind.ts';

export const log: Kind = defineKind({
  name: 'log',
  description: 'Shows a message on every run.',
  example: '- log: this host has {{ facts.cpus }} processors',
  fields: {
    message: required(
      valueField(
        'What to show. A list or a map is shown as JSON.',
        {},
        (value) => scalarText(value) ?? JSON.stringify(toJson(value)),
      ),
    ),
  },
  shorthand: 'message',
  nature: () => 'query',
  label: () => 'log',
  work: ({ message }) => ({ action: ':', message }),
});
