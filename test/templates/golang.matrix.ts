import { mirror, publish, wrongDigest } from './mirror.ts';
import { proveTemplate } from './prove.ts';
import { shipped } from './shipped.ts';

const program = 'package main\nimport "runtime"\nfunc main() { println(runtime.GOROOT()) }\n';
const pack = `ln -s /usr/lib/go go
  tar -ch --exclude=go/src/cmd --exclude=go/pkg/linux_*/cmd --exclude=go/pkg/linux_*/net --exclude=testdata \
    go/VERSION go/bin go/pkg go/src $(ls -d go/go.env 2>/dev/null) | gzip -1 >"$out"`;
const archive = (version: string, sha256: string) =>
  `{ version: ${version}, sha256: '${sha256}', mirror: '${mirror}' }`;
const run = 'CGO_ENABLED=0 go run /root/main.go';

proveTemplate('golang', {
  host: { packages: ['golang-go'], files: { '/root/main.go': program } },
  stages: [
    {
      name: "runs a program with the distribution's Go",
      with: '{}',
      works: { [run]: /^\/usr\/lib\/go-1\.\d+$/ },
      async verify(context) {
        const arch = await context.host.sh('dpkg --print-architecture');
        context.words.DIGEST = await publish(context, `go${shipped.go}.linux-${arch}.tar.gz`, pack);
      },
    },
    { name: 'refuses a version with no digest', with: 'version: 1.19.8', refused: 'together' },
    {
      name: 'refuses an archive with another digest',
      with: archive(shipped.go, wrongDigest),
      refused: wrongDigest,
      works: { 'command -v go': '/usr/bin/go' },
    },
    {
      name: 'runs a program with the Go of an archive',
      with: archive(shipped.go, '{{ DIGEST }}'),
      works: { [run]: `/opt/go/${shipped.go}` },
    },
    { name: "goes back to the distribution's", with: '{}', works: { 'command -v go gofmt': '/usr/bin/go' } },
    {
      name: 'goes forth again with no download',
      before: 'systemctl stop mirror',
      with: archive(shipped.go, '{{ DIGEST }}'),
      works: { 'go env GOROOT': `/opt/go/${shipped.go}` },
    },
  ],
});
