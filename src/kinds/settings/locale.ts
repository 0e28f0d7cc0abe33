import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { flag, oneLine, refine, required, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { stateField, type State } from '../fields/state.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import source from './locale.sh';
import { printedDiff } from '../files/filesystem/printed-diff.ts';

interface Locale {
  readonly name: string;
  readonly default: boolean;
  readonly state: State;
}

const library: Library = { name: 'locale', source, needs: [writeLibrary] };
const localeStates: Observer = { function: 'locale_states', library };

export const locale: Kind = defineKind<Locale>({
  name: 'locale',
  description: `Keeps a locale of glibc installed.

On Debian it is also listed in /etc/locale.gen, so that it survives an upgrade. Other locales stay.`,
  example: `- package: locales
- locale: { name: en_GB.UTF-8, default: true }`,
  fields: {
    name: required(refine(oneLine('The locale, as /usr/share/i18n/SUPPORTED or `locale -a` names it.'), checkName)),
    default: withFallback(
      flag("Whether it becomes the host's `LANG`, for logins and services that start later."),
      false,
    ),
    state: stateField('Whether it is installed.'),
  },
  shorthand: 'name',
  nature: () => 'resource',
  label: ({ name, state }) => `locale ${name}${state === 'absent' ? ' absent' : ''}`,
  claims({ name, state, default: isDefault }): Claim[] {
    if (name === undefined) return [];
    const own = { identity: `locale:${listedName(name)}`, attributes: { state } };
    return isDefault ? [own, { identity: 'locale:default', attributes: { name: listedName(name) } }] : [own];
  },
  needs: () => ['package:locales', 'package:glibc-langpack-*'],
  work,
});

function work({ name, state, default: isDefault }: Locale): Work {
  if (isDefault && state === 'absent')
    throw new FieldError('an absent locale cannot be the default', { field: 'default' });
  const wish = sh`locale_wish ${name} ${listedName(name)} ${state} ${isDefault}`;
  return {
    libraries: [library],
    observe: { seen: { observer: localeStates, key: listedName(name) } },
    check: `${wish}; locale_check "$seen"`,
    action: `${wish}; locale_${state === 'absent' ? 'remove' : 'add'} "$seen"`,
    isolate: 'action',
    preview: printedDiff('locales', `${wish}; locale_differences "$seen" locale_show`),
  };
}

function listedName(name: string): string {
  return name.replace(/(?<=\.)[^@]+/, (characters) => characters.toLowerCase().replace(/[^a-z\d]/g, ''));
}

function checkName(name: string): string {
  if (!/^[A-Za-z]+(?:_[A-Z]{2})?(?:\.[\w-]+)?(?:@[a-z]+)?$/.test(name))
    throw expected('a locale such as en_US.UTF-8', name);
  return name;
}
