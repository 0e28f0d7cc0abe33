import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assert, checkout, run, suite, tempDir } from '../support/index.ts';
import { codeBlocks } from './pages.ts';

const test = suite('the guide to writing a kind', { needs: ['hosts'] });

test('its files, in a copy of the source tree, compile and pass its test', async () => {
  const cwd = tempDir();
  for (const part of ['package.json', 'package-lock.json', 'tsconfig.json', 'src', 'test', 'specs', 'schema', 'docs']) {
    cpSync(join(checkout, part), join(cwd, part), { recursive: true });
  }
  symlinkSync(join(checkout, 'node_modules'), join(cwd, 'node_modules'));
  for (const { code } of codeBlocks('docs/writing-a-kind.md')) {
    const [, file = '', text = ''] = /^(?:#|\/\/) (\S+)\n([^]*)/.exec(code) ?? [];
    const path = join(cwd, file);
    const list = /^const kinds.*\n/m.exec(text)?.[0];
    writeFileSync(path, list ? readFileSync(path, 'utf8').replace(list, text) : text);
  }
  const npm = async (...args: string[]) => {
    const { exitCode, output } = await run('npm', args, { cwd });
    assert.is(exitCode, 0, output);
    return output;
  };
  await npm('run', 'typecheck');
  await npm('run', 'generate');
  assert.match(readFileSync(join(cwd, 'docs/kinds.md'), 'utf8'), 'Keeps a named pipe.');
  assert.match(await npm('test', '--', 'test/kinds/files/fifo'), /^7 passed, 0 failed, 0 skipped/m);
});

test.run();
