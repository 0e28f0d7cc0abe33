import { mirror, publish, wrongDigest } from './mirror.ts';
import { proveTemplate } from './prove.ts';

const libraries = ['libssl-dev', 'libyaml-dev', 'zlib1g-dev', 'libffi-dev', 'libreadline-dev', 'libgmp-dev'];
// Stands in for the source of Ruby: it notes its options, and installs Debian's programs.
const configure = String.raw`#!/bin/sh
prefix=$(echo "$1" | cut -d= -f2)
echo "$@" >options
printf 'all:\n\tcp /usr/bin/ruby ruby\ninstall:\n\tmkdir -p %s/bin\n\tcp ruby options %s %s/bin\n' \
  "$prefix" "$(echo /usr/bin/gem /usr/bin/bundle /usr/bin/bundler /usr/bin/irb /usr/bin/erb)" "$prefix" >Makefile
`;
const archive = (sha256: string, options = '') =>
  `{ version: 3.1.2, sha256: '${sha256}', mirror: '${mirror}', configure: [${options}] }`;
const which = `ruby -e 'puts File.readlink("/proc/self/exe")'`;

proveTemplate('ruby', {
  host: {
    packages: ['ruby', 'ruby-bundler', 'build-essential', ...libraries],
    files: { '/root/configure': configure },
  },
  prepare: async (context) => ({
    DIGEST: await publish(
      context,
      '3.1/ruby-3.1.2.tar.gz',
      'install -Dt ruby-3.1.2 /root/configure; tar -czf "$out" ruby-3.1.2',
    ),
  }),
  stages: [
    {
      name: "runs the distribution's Ruby",
      with: '{}',
      works: { [which]: /^\/usr\/bin\/ruby3\.\d$/, 'bundle -v': /^Bundler version/ },
    },
    { name: 'refuses an archive with another digest', with: archive(wrongDigest), refused: wrongDigest },
    {
      name: 'builds a version, and leaves no source',
      with: archive('{{ DIGEST }}'),
      works: { [`runuser -u guest -- ${which}`]: '/opt/ruby/3.1.2/bin/ruby', 'ls /var/cache/urk-ruby': '' },
    },
    {
      name: 'builds again for an option',
      with: archive('{{ DIGEST }}', '--enable-shared'),
      works: { 'cat /opt/ruby/3.1.2/bin/options': '--prefix=/opt/ruby/3.1.2 --disable-install-doc --enable-shared' },
    },
    {
      name: "goes back to the distribution's",
      with: '{}',
      works: { [which]: /^\/usr\/bin\/ruby3\.\d$/, 'ls /usr/local/bin': '' },
    },
  ],
});
