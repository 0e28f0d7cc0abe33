import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { matchesWildcard } from '../../src/targets/ssh/basics/patterns.ts';
import { hashedName, isAbout, parseKnownHosts } from '../../src/targets/ssh/host-keys/known-hosts.ts';
import { wireString } from '../../src/targets/ssh/basics/key-encoding.ts';
import { assert, suite, tempDir } from '../support/index.ts';

const test = suite('known_hosts');
const key = Buffer.concat([Buffer.from('ssh-ed25519'), Buffer.alloc(32, 7)].map(wireString)).toString('base64');
const linesAbout = (text: string, name: string) =>
  parseKnownHosts(text, 'file')
    .filter((known) => isAbout(known, name))
    .map(({ line }) => line);

test(
  'finds the lines that ssh-keygen finds',
  async () => {
    const pattern = fc.constantFrom('a', 'A.net', '*.net', '!b.net', '?', '[a]:2222', '[*]:22??', '*', '!a', '::1');
    const name = fc.constantFrom('a', 'a.net', 'b.net', '[a]:2222', '::1');
    const names = fc.oneof(
      fc.array(pattern, { minLength: 1, maxLength: 3 }).map(String),
      name.map((one) => hashedName(one)),
    );
    const line = fc.tuple(
      fc.constantFrom('', '  ', '#', '@revoked ', '@cert-authority '),
      names,
      fc.constantFrom('', ' a note', '\r'),
    );
    const agrees = fc.property(fc.array(line, { maxLength: 12 }), name, (lines, wanted) => {
      const text = lines.map(([marker, hosts, end]) => `${marker}${hosts} ssh-ed25519 ${key}${end}\n`).join('');
      const { stdout } = spawnSync('ssh-keygen', ['-F', wanted, '-f', join(tempDir({ known: text }), 'known')], {
        encoding: 'utf8',
      });
      assert.equal(
        linesAbout(text, wanted),
        [...stdout.matchAll(/found: line (\d+)/g)].map(([, number]) => Number(number)),
      );
    });
    fc.assert(agrees, { seed: 1, numRuns: 50 });
  },
  { needs: ['openssh-client'] },
);

test('damaged lines neither crash nor hide a good one', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(' ', '|1|', '|', '@', '@revoked ', '*', 'ssh-ed25519 ', key, key.slice(0, 9), '/////w=='),
  );
  const survives = fc.property(fc.array(piece), (pieces) => {
    const text = `${pieces.join('')}\nweb ssh-ed25519 ${key}`;
    assert.is(linesAbout(text, 'web').at(-1), text.split('\n').length);
  });
  fc.assert(survives, { seed: 1, numRuns: 2000 });
});

test('a line whose key is not of the type it names is passed over', () => {
  assert.equal(linesAbout(`web ssh-rsa ${key}\nweb ssh-ed25519 AAAA\nweb ssh-ed25519 ${key}`, 'web'), [3]);
});

test('a pattern with many stars is matched without backtracking for ever', () => {
  assert.not(matchesWildcard('a'.repeat(200), `${'*a'.repeat(60)}b`));
});

test.run();
