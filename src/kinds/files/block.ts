import { oneLine, text, textBlob, withFallback, type OptionalField } from '../fields/index.ts';
import { defineKind, FieldError, type FieldInput, type Kind } from '../fields/kind.ts';
import { editedPath, editNeeds, placementFields } from './edit/fields.ts';
import { editClaim, editWork } from './edit/work.ts';
import { atMostOne, exactlyOne } from '../fields/alternatives.ts';
import { attributeFields, writeFields } from '../fields/path-fields.ts';
import { stateField } from '../fields/state.ts';

const templateText: OptionalField<string> = {
  description: 'A local file that is rendered to give the lines.',
  schema: { type: 'string' },
  syntax: 'template-file',
  read: (input: FieldInput): string => input.template(),
};

export const block: Kind = defineKind({
  name: 'block',
  description: `Keeps several lines in a file between two marker lines, and leaves all other bytes as they are.

Give each block of one file its own \`marker\`. If only one of the two marker lines is found, the step fails and changes nothing. Where the very same lines are there already, bare or between Ansible's markers, they become the block.`,
  example: `- block:
    path: /etc/example/hosts
    marker: cluster
    create: true
    content: |
      10.0.0.1 db1
      10.0.0.2 db2`,
  fields: {
    path: editedPath,
    content: text('The lines between the markers.'),
    template: templateText,
    marker: withFallback(
      oneLine(
        'A name, which gives the lines `# BEGIN name` and `# END name`; or a whole line in which `{mark}` stands for BEGIN and END, such as `<!-- {mark} menu -->`.',
      ),
      'urk',
    ),
    ...placementFields,
    ...attributeFields,
    ...writeFields,
    state: stateField('`absent` removes the block with its markers.'),
  },
  nature: () => 'resource',
  label: ({ path, marker, state }) => `block ${path}: ${marker}${state === 'absent' ? ' absent' : ''}`,
  claims(fields) {
    const { path, marker, state } = fields;
    if (path === undefined) return [];
    if (marker === undefined) return [editClaim(path, 'a block', {}, fields)];
    const content = state === 'present' ? (fields.content ?? fields.template) : undefined;
    const lines =
      content === undefined ? undefined : `sha256 ${textBlob(linesOf(content).join('\n')).digest.slice(0, 16)}`;
    return [editClaim(path, `block ${markerLine(marker, 'BEGIN')}`, { state, lines }, fields)];
  },
  needs: editNeeds,
  work(fields) {
    atMostOne(fields, ['insert_after', 'insert_before']);
    if (fields.state === 'present') exactlyOne(fields, ['content', 'template']);
    const [begin, end] = [markerLine(fields.marker, 'BEGIN'), markerLine(fields.marker, 'END')];
    const lines = linesOf(fields.content ?? fields.template ?? '');
    if (lines.some((line) => line === begin || line === end || line.includes('\0'))) {
      throw new FieldError('a block cannot hold one of its own marker lines, or a NUL character');
    }
    return editWork({ ...fields, shape: 'block', lines: [begin, ...lines, end] });
  },
});

function markerLine(marker: string, mark: string): string {
  return marker.includes('{mark}') ? marker.replaceAll('{mark}', mark) : `# ${mark} ${marker}`;
}

function linesOf(content: string): string[] {
  return content === '' ? [] : content.replace(/\r*\n$|\r+$/, '').split(/\r*\n/);
}
