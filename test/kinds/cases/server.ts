import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { TestHost } from '../../hosts/index.ts';
import { needPackages, tempDir } from '../../support/index.ts';

const RECIPE = `
  printf 'hello\\n' >hello.txt
  mkdir -p tool-1.0/bin; echo tool >tool-1.0/bin/tool; chmod 755 tool-1.0/bin/tool; echo dot >tool-1.0/.rc
  ln -s tool tool-1.0/bin/alias
  for end in tar tar.gz tar.bz2 tar.xz; do tar --owner 4711 -caf tool-1.0.$end tool-1.0; done
  zip -qry tool-1.0.zip tool-1.0
  head -c 150 tool-1.0.tar.gz >damaged.tar.gz
  gzip <hello.txt >hello.gz
  mkdir -p twins/a twins/b; echo a >twins/a/f; echo b >twins/b/f; tar -cf twins.tar -C twins a b
  tar -cf dotted.tar -C tool-1.0 .
  mkdir -p odd/locked; echo code >odd/locked/code; chmod 555 odd/locked; tar -cf locked.tar -C odd locked; chmod 755 odd/locked
  cp hello.txt odd/theirs; cp hello.txt odd/roots
  tar -cf setuid.tar --owner builder:4242 --mode 4755 -C odd theirs; tar -rf setuid.tar --owner 0 --group 0 --mode 4755 -C odd roots
  cp hello.txt 'css\\main.css'; zip -q backslash.zip css*
  LC_ALL=C sed -i 's/\\(PK\\x01\\x02.\\)\\x03/\\1\\x00/' backslash.zip
  git init -q -b main work; cd work
  commit() { echo "$1" >version; git add version; git -c user.name=test -c user.email=test@example.com commit -qm "$1"; }
  commit 1; git -c user.name=test -c user.email=test@example.com tag -am one v1.0
  commit 2; git rev-parse HEAD >../commit
  git checkout -qb next; commit next; git checkout -q main; commit 3
  git clone -q --bare . ../app.git; git -C ../app.git update-server-info
  cd ..; tar -cf app.tar app.git`;

let folder: string | undefined;

/** Archives and a repository, made once. */
export function served(name: string): string {
  if (folder === undefined) {
    needPackages('bzip2', 'git', 'xz-utils', 'zip');
    folder = tempDir();
    execFileSync('sh', ['-ec', RECIPE], { cwd: folder, env: { PATH: process.env.PATH } });
  }
  return join(folder, name);
}

/** A web server that only this host reaches. It answers as a proxy too, for the addresses in the examples. */
export async function serve(host: TestHost): Promise<Record<string, string>> {
  const server = createServer((request, response) => void answer(request, response)).unref();
  await new Promise<void>((resolve) => server.listen(0, host.gateway, resolve));
  const SERVER = `${host.gateway}:${(server.address() as AddressInfo).port}`;
  return { SERVER, COMMIT: readFileSync(served('commit'), 'utf8').trim() };
}

async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
  const { method, headers } = request;
  const { pathname, searchParams } = new URL(request.url!, 'http://server');
  const reply = (status: number, body: string | Buffer, more = {}) =>
    response.writeHead(status, { connection: 'close', 'content-length': Buffer.byteLength(body), ...more }).end(body);
  if (pathname.startsWith('/private/') && headers.authorization !== `Basic ${btoa('me:p@ss')}`) {
    return reply(401, 'who?', { 'www-authenticate': 'Basic realm="test"' });
  }
  if (pathname === '/health' || pathname === '/deployments') return reply(200, 'ok');
  if (pathname === '/moved') return reply(302, 'see there', { location: '/hello.txt' });
  if (pathname === '/onward') return reply(302, 'see there', { location: searchParams.get('to') });
  if (pathname === '/headers') return reply(200, JSON.stringify(headers));
  if (pathname === '/cut')
    return response.writeHead(200, { 'content-length': 99 }).write('half', () => response.destroy());
  if (pathname === '/echo') {
    return reply(201, [method, headers['x-token'] ?? headers['content-type'], await text(request)].join(' '));
  }
  const file = served(pathname.replace('/private/', '/'));
  return existsSync(file) && statSync(file).isFile() ? reply(200, readFileSync(file)) : reply(404, 'no such file');
}
