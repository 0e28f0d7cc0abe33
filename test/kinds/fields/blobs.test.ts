import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileBlob } from '../../../src/kinds/fields/blobs.ts';
import { assert, suite, tempDir } from '../../support/index.ts';

const test = suite('local files');
const size = 1 << 20;

function blobOf(content: Buffer, ageMs: number) {
  const path = join(tempDir({ large: content }), 'large');
  const { now } = Date;
  Date.now = () => now() + ageMs;
  try {
    return { path, blob: fileBlob(path) };
  } finally {
    Date.now = now;
  }
}

for (const [age, ageMs] of Object.entries({ new: 0, old: 60_000 })) {
  test(`a large ${age} file is read whole, unless it changes meanwhile`, async () => {
    const content = randomBytes(size);
    const { path, blob } = blobOf(content, ageMs);
    let chunks: Buffer[] = [];
    for await (const chunk of blob.read()) chunks.push(chunk);
    assert.ok(Buffer.concat(chunks).equals(content));

    // The file is not really old, so its times must get the chance to move.
    await sleep(50);
    chunks = [];
    const readWhileItChanges = async () => {
      for await (const chunk of blob.read()) {
        if (chunks.push(chunk) === 1) writeFileSync(path, randomBytes(size), { flag: 'r+' });
      }
    };
    await assert.rejects(readWhileItChanges(), 'changed during the run');
    assert.ok(Buffer.concat(chunks).length < size);
  });
}

test.run();
