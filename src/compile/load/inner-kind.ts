import { oneLine, refine, required, shellText, text, unhashed } from '../../kinds/fields/index.ts';
import { defineKind, type Field, type Kind } from '../../kinds/fields/kind.ts';
import { shellAction } from '../../kinds/commands/user-shell.ts';
import { hasJinja } from '../../render/index.ts';
import { isMap, scalarText, type ValueMap } from '../../spec/value.ts';
import { isIdentity, normaliseIdentity } from '../../model/identity.ts';
import { canonicalJson } from '../../spec/canonical-json.ts';

const params: Field<ValueMap> = {
  description: 'The values of the parameters.',
  schema: {},
  read(input) {
    const value = input.value();
    return isMap(value) ? value : new Map();
  },
};

/** A spec's own kind as the compiler runs it: its fields are the parts of the definition. Only `apply` is hashed. */
export function innerKind(name: string, isResource: boolean): Kind {
  const identity = refine(oneLine('identity'), (written) =>
    normaliseIdentity(isIdentity(written) ? written : `${name}:${written}`),
  );
  return defineKind({
    name,
    description: '',
    example: '',
    fields: {
      apply: required(shellText('apply')),
      check: unhashed(shellText('check')),
      label: unhashed(text('label')),
      identity: unhashed(identity),
      params: unhashed(params),
    },
    nature: () => (isResource ? 'resource' : 'command'),
    label(fields) {
      const subject = fields.identity?.replace(`${name}:`, '') ?? scalarText([...fields.params.values()][0] ?? null);
      return fields.label ?? (subject === undefined || hasJinja(subject) ? name : `${name} ${subject}`);
    },
    claims: (fields) => (fields.identity === undefined ? [] : [{ identity: fields.identity }]),
    conflict(first, second) {
      const differs = (param: string): boolean =>
        canonicalJson(first.params.get(param)) !== canonicalJson(second.params.get(param));
      const param = [...first.params.keys(), ...second.params.keys()].find(differs);
      return param === undefined ? undefined : `they differ in "${param}"`;
    },
    work: ({ apply, check }) => ({
      isolate: 'all',
      check: check && `set -e; ${shellAction(check.code)}`,
      action: shellAction(apply.code),
    }),
  });
}
