import { sh } from '../../model/quote.ts';
import type { Library } from '../../model/work.ts';
import { expected } from '../fields/field.ts';
import { oneLine, refine, required } from '../fields/index.ts';
import { defineKind, type Kind } from '../fields/kind.ts';
import { writeLibrary } from '../files/filesystem/libraries.ts';
import { printedDiff } from '../files/filesystem/printed-diff.ts';
import source from './timezone.sh';

const library: Library = { name: 'timezone', source, needs: [writeLibrary] };

export const timezone: Kind = defineKind<{ readonly name: string }>({
  name: 'timezone',
  description: `Keeps the host's time zone.

It links /etc/localtime, and keeps /etc/timezone in step where the host has that file. A program that is running, such as cron, keeps the old zone until it is restarted.`,
  example: `- package: tzdata
- timezone: Europe/Berlin`,
  fields: { name: required(refine(oneLine('The zone, as it is named under /usr/share/zoneinfo.'), checkName)) },
  shorthand: 'name',
  nature: () => 'resource',
  label: ({ name }) => `timezone ${name}`,
  claims: ({ name }) => [{ identity: 'timezone:host', attributes: { name } }],
  needs: () => ['package:tzdata', 'package:tzdata-legacy'],
  work: ({ name }) => ({
    libraries: [library],
    check: sh`timezone_check ${name}`,
    action: sh`timezone_apply ${name}`,
    preview: printedDiff(
      '/etc/localtime',
      sh`timezone_look ${name}; [ "$zone_now" = ${name} ] || printf '%s\n' "-$zone_now" +${name}`,
    ),
  }),
});

function checkName(name: string): string {
  if (!/^\w[\w+-]*(?:\/\w[\w+-]*)*$/.test(name)) throw expected('a time zone such as Europe/Berlin or UTC', name);
  return name;
}
