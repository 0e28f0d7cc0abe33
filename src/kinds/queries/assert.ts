import { sh } from '../../model/quote.ts';
import { shellText, text, type OptionalField } from '../fields/index.ts';
import { whenGiven } from '../fields/field.ts';
import { defineKind, FieldError, type FieldInput, type Kind } from '../fields/kind.ts';
import { exactlyOne } from '../fields/alternatives.ts';
import { shellAction, shellLabel } from '../commands/user-shell.ts';

type Condition = ReturnType<FieldInput['condition']>;

const that: OptionalField<Condition> = {
  description: 'An expression that must hold, or a list of them.',
  schema: { type: ['string', 'boolean', 'array'], items: { type: ['string', 'boolean'] } },
  syntax: 'condition',
  read: (input: FieldInput): Condition => input.condition(),
  meaning: whenGiven(({ source }: Condition) => source),
};

export const assert: Kind = defineKind({
  name: 'assert',
  description: `Fails unless an expression holds, or shell text succeeds.

An expression that needs nothing from the host is checked before connecting. \`urk check\` reports every assertion that fails, and exits 3.`,
  example: `- assert: { that: facts.memory_mb >= 64, message: the application needs 64 MB }
- assert: { shell: test -d /etc }`,
  fields: {
    that,
    shell: shellText('Shell text that must succeed. It must only read.'),
    message: text('What to say if it fails.'),
  },
  shorthand: 'that',
  nature: () => 'query',
  label: (fields) => `assert ${subject(fields.shell && shellLabel(fields.shell), fields.that)}`,
  work(fields, { dependsOnHost }) {
    const { shell, message } = fields;
    exactlyOne(fields, ['that', 'shell']);
    const failure = `assertion failed: ${message ?? subject(shell && shellLabel(shell), fields.that)}`;
    if (shell) {
      // A shell of its own keeps `set -e` in force, which `||` would switch off.
      const run = sh`printf %s ${shellAction(shell.code)} | sh -e /proc/self/fd/3 3<&0 </dev/null`;
      const report = sh`{ status=$?; printf '%s\n' ${failure} >&2; exit $status; }`;
      return { isolate: 'all', assertion: true, action: `${run} || ${report}` };
    }
    if (fields.that?.holds) return { assertion: true, action: ':' };
    if (!dependsOnHost) throw new FieldError(failure, { field: 'that' });
    return { assertion: true, action: sh`fail ${failure}` };
  },
});

function subject(shell: string | undefined, condition: Condition | undefined): string {
  return shell ?? condition?.source.replace(/\s+/g, ' ').trim() ?? '';
}
