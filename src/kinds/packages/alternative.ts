import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library, Preview, Work } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { absolutePath, choice, integer, map, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import { resolveLibrary } from '../files/filesystem/libraries.ts';
import source from './alternative.sh';

interface Alternative {
  readonly name: string;
  readonly path: string;
  readonly link: string | undefined;
  readonly priority: number | undefined;
  readonly select: 'this' | 'auto' | 'keep';
  readonly followers: ReadonlyMap<string, string> | undefined;
  readonly state: State;
}

const library: Library = { name: 'alternative', source, needs: [resolveLibrary] };

export const alternative: Kind = defineKind<Alternative>({
  name: 'alternative',
  description: `Chooses which program answers to a common name, with \`update-alternatives\`.

The program is registered as a choice if it is not one. What the step does not give stays as it is: the link, the priority, other followers and other choices.`,
  example: `- alternative: { name: pager, path: /usr/bin/tail, link: /usr/bin/pager }`,
  fields: {
    name: required(refine(oneLine('The common name, such as `editor` or `java`.'), checkName)),
    path: required(absolutePath('The program.')),
    link: absolutePath('Where the name is found, such as `/usr/bin/editor`. Needed only if the name is new.'),
    priority: integer('The highest wins under `select: auto`. A new choice gets 50.', {
      minimum: -(2 ** 31),
      maximum: 2 ** 31 - 1,
    }),
    select: withFallback(
      choice('`this` chooses the program, `auto` lets priorities decide, and `keep` only registers it.', [
        'this',
        'auto',
        'keep',
      ]),
      'this',
    ),
    followers: map(absolutePath('Further links that switch with it, each with where it leads for this program.')),
    state: stateField('`absent` takes the program out of the choices.'),
  },
  nature: () => 'resource',
  label: ({ name, path, state }) => `alternative ${name} ${path}${state === 'absent' ? ' absent' : ''}`,
  claims,
  needs: ({ path }) => (path === undefined ? [] : [`path:${path}`]),
  work,
});

function claims({ name, path, link, priority, select, state }: Partial<Alternative>): Claim[] {
  if (name === undefined || path === undefined) return [];
  const chosen = select === 'this' ? path : select === 'auto' ? 'auto' : undefined;
  const whole = state === 'present' ? { link, choice: chosen } : {};
  return [
    { identity: `alternative:${name}`, part: path, attributes: { state, priority: priority?.toString() }, whole },
  ];
}

function work(fields: Alternative): Work {
  const { name, path, link, priority, select, followers = new Map<string, string>() } = fields;
  if (fields.state === 'absent') {
    return {
      libraries: [library],
      check: sh`alternative_check_absent ${name} ${path}`,
      action: sh`update-alternatives --remove ${name} ${path}`,
      preview: preview(fields),
    };
  }
  if (link === path) throw new FieldError('the link cannot be the program itself', { field: 'link' });
  const wrong = [...followers.keys()].find((follower) => !/^(?:\/[^/\r\n]+)+$/.test(follower));
  if (wrong !== undefined) {
    throw new FieldError(`the link of a follower is an absolute path, unlike ${wrong}`, { field: 'followers' });
  }
  const words = [name, path, link, priority, select, ...[...followers].flat()];
  return {
    libraries: [library],
    check: sh`alternative_check ${words}`,
    action: sh`alternative_apply ${words}`,
    preview: preview(fields),
  };
}

function preview({ name, path, priority, select, state }: Alternative): Preview {
  return {
    reads: [sh`alternative_show ${name} ${path}`],
    describe([shown]): string | undefined {
      const [current = '', old = ''] = shown?.toString().split('\n') ?? [];
      const next = state === 'absent' ? '' : String(priority ?? (old || 50));
      const lines = [
        ...changed(`${path} with priority `, old, next),
        ...(state === 'present' && select === 'this' ? changed(`${name} is `, current, path) : []),
      ];
      return lines.join('\n') || undefined;
    },
  };
}

function changed(lead: string, old: string, next: string): string[] {
  return old === next ? [] : [old && `-${lead}${old}`, next && `+${lead}${next}`].filter(Boolean);
}

function checkName(name: string): string {
  if (!/^\w[\w.+-]*$/.test(name)) throw expected('a name such as editor, with no slash', name);
  return name;
}
