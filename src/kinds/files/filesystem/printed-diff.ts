import type { Preview } from '../../../model/work.ts';

/** The preview of a read-only snippet that prints the lines to go with `-`, and those to come with `+`. */
export function printedDiff(subject: string, snippet: string): Preview {
  // Masking looks for old secrets only in what has the form of a unified diff.
  const head = `--- ${subject}\n+++ ${subject}\n@@ @@\n`;
  return { reads: [snippet], describe: ([lines]) => (lines?.length ? head + lines.toString().trimEnd() : undefined) };
}
