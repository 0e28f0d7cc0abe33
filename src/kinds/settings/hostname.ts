import type { Library } from '../../model/work.ts';
import { sh } from '../../model/quote.ts';
import { oneLine, refine, required } from '../fields/index.ts';
import { expected } from '../fields/field.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import source from './hostname.sh';

const hostnameLibrary: Library = { name: 'hostname', source, needs: [writeLibrary] };

export const hostname: Kind = defineKind<{ readonly name: string }>({
  name: 'hostname',
  description: `Keeps the host's name, both now and in /etc/hostname.

/etc/hosts is left alone; add the name there with \`line\` if DNS does not know it. urk warns where cloud-init may set the name back.`,
  example: `- hostname: web1
- line: { path: /etc/hosts, line: 127.0.1.1 web1, match: '^127\\.0\\.1\\.1\\s' }`,
  fields: { name: required(refine(oneLine('The name, with or without its domain.'), checkName)) },
  shorthand: 'name',
  nature: () => 'resource',
  label: ({ name }) => `hostname ${name}`,
  claims: ({ name }) => [{ identity: 'hostname:host', attributes: { name } }],
  work: ({ name }) => ({
    libraries: [hostnameLibrary],
    check: sh`hostname_check ${name}`,
    action: sh`hostname_apply ${name}`,
  }),
});

function checkName(name: string): string {
  if (name.length > 64 || !name.split('.').every((label) => /^(?!-)[a-z\d-]{1,63}(?<!-)$/i.test(label))) {
    throw expected('a host name of at most 64 letters, digits, hyphens and dots', name);
  }
  return name;
}
