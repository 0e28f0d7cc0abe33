import type { Claim } from '../../model/task.ts';
import { expected } from '../fields/field.ts';
import { flag, list, oneLine, refine, text, textBlob, unhashed, withFallback } from '../fields/index.ts';
import { defineKind, FieldError, type Kind } from '../fields/kind.ts';
import { attributeFields, writeFields } from '../fields/path-fields.ts';
import { stateField, type State } from '../fields/state.ts';
import { editedPath, editNeeds, placementFields } from './edit/fields.ts';
import { editClaim, editWork } from './edit/work.ts';

interface Option {
  readonly section: string | undefined;
  readonly option: string | undefined;
  readonly value: readonly string[] | undefined;
  readonly bare: boolean;
  readonly state: State;
}

export const ini: Kind = defineKind({
  name: 'ini',
  description: `Keeps one option of an INI file, and leaves all other bytes as they are.

Names are compared exactly, and a value is all that follows the \`=\`, without the spaces around it. Lines that start with \`#\` or \`;\` are comments. An option keeps its place and spacing; a new one goes below a comment that shows it, or at the end of its section. An option whose value goes on in the next line is refused.`,
  example: `- ini: { path: /etc/example/app.ini, section: server, option: port, value: 8080, create: true }
- ini: { path: /etc/example/app.ini, section: server, option: allow, value: [10.0.0.1, 10.0.0.2] }
- ini: { path: /etc/example/app.ini, section: debug, state: absent }`,
  fields: {
    path: editedPath,
    section: refine(
      oneLine('The section, without brackets. It is added if it is missing. If not given, the lines above the first.'),
      (name) => {
        if (name !== name.trim() || /^\[.*\]$|\]\s*[#;]/.test(name))
          throw expected('the name of a section, without brackets', name);
        return name;
      },
    ),
    option: refine(oneLine('The name of the option.'), (name) => {
      if (name !== name.trim() || /^[#;[]|=/.test(name)) throw expected('the name of an option', name);
      return name;
    }),
    value: list(
      refine(
        text('Its value. A list repeats the option. Any further lines that set it are removed.'),
        requirePlainValue,
      ),
    ),
    bare: withFallback(flag('The option stands alone, without `=` and a value.'), false),
    spaces: unhashed(
      flag('Whether a new option has spaces around its `=`. If not given, it looks like the others, or has them.'),
    ),
    create: placementFields.create,
    ...attributeFields,
    ...writeFields,
    state: stateField('`absent` removes the option, or without one the whole section.'),
  },
  nature: () => 'resource',
  label: (fields) => `ini ${fields.path}: ${subject(fields)}${fields.state === 'absent' ? ' absent' : ''}`,
  claims(fields): Claim[] {
    const { path, section, option, state, value, bare } = fields;
    if (path === undefined) return [];
    const wholeSection = section === undefined ? [] : [editClaim(path, `section [${section}]`, { state }, fields)];
    if (option === undefined)
      return wholeSection.length > 0 ? wholeSection : [editClaim(path, 'an option', {}, fields)];
    const given = bare ? 'none' : value && `sha256 ${textBlob(value.join('\n')).digest.slice(0, 16)}`;
    const own = editClaim(path, `option ${subject(fields)}`, { state, value: given }, fields);
    return state === 'present' ? [own, ...wholeSection] : [own];
  },
  needs: editNeeds,
  work(fields) {
    const { section = '', option = '', spaces, bare } = fields;
    const spacing = spaces === undefined ? '' : spaces ? ' = ' : '=';
    return editWork({
      ...fields,
      shape: 'ini',
      lines: [section, option, bare ? 'none' : spacing, ...valuesOf(fields)],
    });
  },
});

function subject({ section, option }: Partial<Option>): string {
  return [section && `[${section}]`, option].filter(Boolean).join(' ');
}

function valuesOf({ section, option, value, bare, state }: Option): readonly string[] {
  if (state === 'absent') {
    if (option === undefined && section === undefined) throw new FieldError('"option" or "section" is needed');
    if (!value) return [];
    throw new FieldError('"state: absent" removes the option whatever its value, so leave "value" out', {
      field: 'value',
    });
  }
  if (option === undefined) throw new FieldError('"option" is needed');
  if (bare && value) throw new FieldError('"bare" and "value" cannot go together', { field: 'value' });
  if (bare) return [''];
  if (value?.length) return value;
  throw new FieldError('"value" is needed', { suggestion: 'For an option without one, write bare: true.' });
}

function requirePlainValue(value: string): string {
  if (/[\r\n]|\\$/.test(value)) throw new FieldError('a value must be one line, and cannot end in a backslash');
  if (/^[ \t]|[ \t]$/.test(value)) throw expected('a value that has no space at its start or end', value);
  return value;
}
