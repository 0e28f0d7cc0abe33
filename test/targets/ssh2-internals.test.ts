import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import ssh2, { type AuthContext } from 'ssh2';
import {
  createClient,
  parseKey,
  takeOverLogin,
  takeOverPings,
  type LoginReply,
} from '../../src/targets/ssh/ssh2/internals.ts';
import { assert, eventually, suite } from '../support/index.ts';
import { makeKey } from './ssh-setup.ts';

const test = suite("ssh2's internals");
const sources = new URL('../../src/', import.meta.url).pathname;
const internals = 'targets/ssh/ssh2/internals.ts';
const sourceOf = (file: string) => readFileSync(join(sources, file), 'utf8');

test('only one file reaches into ssh2', () => {
  const files = readdirSync(sources, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const reachesIn = (file: string) =>
    /(from |import\()'ssh2\//.test(sourceOf(file)) || (file.startsWith('targets/') && /\._[a-z]/.test(sourceOf(file)));
  assert.equal(files.filter(reachesIn), [internals]);
});

/** Lets nobody in before the answer to its question. */
function judge(context: AuthContext) {
  if (context.method === 'keyboard-interactive') {
    const check = ([code]: string[]) => (code === '42' ? context.accept() : context.reject());
    context.prompt([{ prompt: 'Code:', echo: true }], 'Door', 'Knock', check);
  } else if (context.method !== 'publickey') context.reject(['publickey', 'password']);
  else if (!context.signature) context.accept();
  else context.reject(['keyboard-interactive'], parseKey(context.key.data)!.verify(context.blob!, context.signature));
}

test(
  'each of them is where urk expects it, and does what urk needs',
  async () => {
    const privateKey = readFileSync((await makeKey()).file);
    const key = parseKey(privateKey)!;
    const serverLog: string[] = [];
    const server = new ssh2.Server({ hostKeys: [privateKey], debug: (line) => serverLog.push(line) }, (connection) =>
      connection.on('authentication', judge).on('error', () => {}),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const client = createClient().on('error', () => {});
    try {
      client.connect({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, username: 'me' });
      // Setting a handler that ssh2 has renamed would fail silently.
      const replaced = [...sourceOf(internals).matchAll(/handlers\.([A-Z_]+) =/g)].map(([, name]) => name!);
      assert.ok(replaced.length > 0);
      for (const name of replaced) assert.type((client as any)._protocol._handlers[name], 'function', name);

      const replies: LoginReply[] = [];
      let isReady = false;
      const send = takeOverLogin(client, 'me', {
        onReady: () => (isReady = true),
        onSignatureAlgorithms: () => {},
        onReply: (reply) => replies.push(reply),
      });
      const replyTo = async (_sent: unknown) => eventually('a reply', () => replies.shift());
      await eventually('the server', () => isReady);
      const refusal = { type: 'failure', methods: ['publickey', 'password'], partial: false };
      assert.equal(await replyTo(send.none()), refusal);
      assert.ok(serverLog.some((line) => line.includes('Received IGNORE')));
      assert.equal(await replyTo(send.keyQuery(key, key.type)), { type: 'key-accepted' });
      assert.equal(await replyTo(await send.signedKey(key, key.type, async (data) => key.sign(data))), {
        type: 'failure',
        methods: ['keyboard-interactive'],
        partial: true,
      });
      assert.equal(await replyTo(send.password('wrong')), refusal);
      assert.equal(await replyTo(send.keyboard()), {
        type: 'challenges',
        instructions: 'Door Knock',
        challenges: [{ prompt: 'Code:', echo: true }],
      });
      assert.equal(await replyTo(send.answers(['42'])), { type: 'success' });

      let isAnswered = false;
      takeOverPings(client, () => {})(() => (isAnswered = true));
      await eventually('the answer to a ping', () => isAnswered);
    } finally {
      client.destroy();
      server.close();
    }
  },
  { needs: ['openssh-client'] },
);

test.run();
