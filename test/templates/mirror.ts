import { lentNode } from '../hosts/index.ts';
import type { Context } from './case.ts';

const program = `require('http').createServer((request, response) => {
  require('fs').createReadStream('/srv/mirror' + request.url).on('error', () => response.writeHead(404).end()).pipe(response);
}).listen(8000, '127.0.0.1')`;

export const mirror = 'http://127.0.0.1:8000';

/** Has `script` write the file "$out" on the host, serves that as `path` of the mirror, and gives its SHA-256. */
export async function publish({ host }: Context, path: string, script: string): Promise<string> {
  const out = `/srv/mirror/${path}`;
  await host.sh(`mkdir -p "$(dirname "$out")"; cd "$(mktemp -d)"\n${script}`, { env: { out } });
  await host.write('/srv/mirror.cjs', program);
  await host.sh(`systemctl -q is-active mirror || systemd-run --unit=mirror ${lentNode} /srv/mirror.cjs
    curl -fsS --retry 30 --retry-connrefused --retry-delay 1 -o /dev/null ${mirror}/${path}`);
  return (await host.sh(`sha256sum ${out}`)).slice(0, 64);
}

export const wrongDigest = 'f'.repeat(64);
