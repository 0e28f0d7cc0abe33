import { isUtf8 } from 'node:buffer';
import type { Payload, Preview } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';

const MAX_BYTES = 512 * 1024;
const MAX_DIFF_LINES = 400;
const MAX_EDITS = 2000;

/** The diff from the host's file to content that the controller has. Unless it may `follow` it, a link has no text. */
export function contentPreview(path: string, content: Payload, follow = true): Preview {
  if (content.size > MAX_BYTES)
    return { reads: [], wholeText: true, describe: () => `${content.size} bytes, too large to compare` };
  return {
    reads: [follow ? readFile(path) : sh`if [ -L ${path} ]; then printf .; else ` + `${readFile(path)}; fi`],
    wholeText: true,
    async describe([printed]): Promise<string | undefined> {
      const old = wholeOutput(printed);
      const chunks: Buffer[] = [];
      for await (const chunk of content.read()) chunks.push(chunk);
      return old && describeChange(path, old, Buffer.concat(chunks));
    },
  };
}

/** The diff from the host's file to what a read-only snippet prints. That finds the file at `$old`. */
export function editPreview(path: string, printEdited: string): Preview {
  return {
    reads: [readFile(path), readFile(path, printEdited)],
    describe(outputs): Promise<string | undefined> | undefined {
      const [old, edited] = outputs.map(wholeOutput);
      return old && edited && describeChange(path, old, edited);
    },
  };
}

/** Reads through the link guard. A file that is missing reads as empty. */
function readFile(path: string, print = 'cat "$old"'): string {
  const open = sh`resolve_path ${path}; old=/dev/null; if [ -f "$real" ]; then open_file ${path}; old=/proc/self/fd/6; fi`;
  return `(${open}; { ${print}; } && printf .) 2>/dev/null | head -c ${MAX_BYTES + 2}`;
}

/** Without the final dot the read failed, and its empty output is not an empty file. */
function wholeOutput(printed: Buffer | undefined): Buffer | undefined {
  return printed?.length ? printed.subarray(0, -1) : undefined;
}

async function describeChange(path: string, old: Buffer, next: Buffer): Promise<string | undefined> {
  if (old.length > MAX_BYTES || next.length > MAX_BYTES) return 'too large to compare';
  if (old.equals(next)) return undefined;
  if (old.includes(0) || next.includes(0)) return `binary content: ${old.length} bytes, wanted ${next.length}`;
  const { structuredPatch } = await import('diff');
  const options = { context: 3, maxEditLength: MAX_EDITS };
  const patch = structuredPatch(path, path, decode(old), decode(next), '', '', options);
  if (!patch) return `too many changes to show: ${old.length} bytes, wanted ${next.length}`;
  const lines = patch.hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  const hidden = lines.splice(MAX_DIFF_LINES).length;
  return [`--- ${path}`, `+++ ${path}`, ...lines, ...(hidden > 0 ? [`... and ${hidden} more lines`] : [])].join('\n');
}

function range(start: number, count: number): string {
  return `${count === 0 ? start - 1 : start},${count}`;
}

/** Line by line, as an edit can put UTF-8 into a Latin-1 file. */
function decode(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[^\n]+/g, (line) => {
    const raw = Buffer.from(line, 'latin1');
    return isUtf8(raw) ? raw.toString() : line;
  });
}
