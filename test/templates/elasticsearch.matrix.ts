import { lentNode } from '../hosts/index.ts';
import { mirror, publish, wrongDigest } from './mirror.ts';
import { proveTemplate } from './prove.ts';

// These two stand in for the programs of the archive, and use the files and folders that those do.
const server = String.raw`#!${lentNode}
process.title = 'java';
const fs = require('fs');
const read = (name) => fs.readFileSync(process.env.ES_PATH_CONF + '/' + name, 'utf8');
const settings = Object.fromEntries(read('elasticsearch.yml').split('\n').map((line) => line.split(': ')));
for (const folder of ['logs', settings['path.data'], settings['path.logs']]) fs.writeFileSync(folder + '/written', '');
const login = 'Basic ' + btoa('elastic:' + read('elasticsearch.keystore').trim());
const body = [read('jvm.options').trim(), settings['cluster.name'], read('jvm.options.d/urk.options').match(/-Xmx.*/)].join(' ');
const answer = (request, response) => response.end(request.headers.authorization === login ? body : 'denied');
const tls = (part) => read(settings['xpack.security.http.ssl.' + part]);
(settings['xpack.security.http.ssl.enabled']
  ? require('https').createServer({ cert: tls('certificate'), key: tls('key') }, answer)
  : require('http').createServer(answer)
).listen(settings['http.port'], settings['http.host']);
`;
const keystore = `#!/bin/sh -e
file=$ES_PATH_CONF/elasticsearch.keystore
case $* in
  create) test ! -e "$file"; : >"$file" ;;
  upgrade) test -e "$file" ;;
  'add --stdin --force bootstrap.password') cat >"$file" ;;
  *) exit 64 ;;
esac
`;
const pack = (version: string) => `top=elasticsearch-${version}
  install -Dt $top/bin /root/elasticsearch /root/elasticsearch-keystore
  mkdir -p $top/config/jvm.options.d $top/logs $top/plugins
  echo ${version} | tee $top/config/jvm.options >$top/config/log4j2.properties
  chmod 660 $top/config/*.*s
  tar -czf "$out" $top`;

const secrets = { first: `it's "a" long $ecret`, second: 'another long one' };
const ask = (password: string, url = 'http://127.0.0.1:9200') =>
  `curl -sS -u "elastic:$(cat /root/${password})" ${url}`;
const given = (version: string, sha256: string, password: string) =>
  `version: ${version}\nsha256: '${sha256}'\nmirror: ${mirror}\npassword: '{{ ${password} }}'`;

proveTemplate('elasticsearch', {
  host: {
    files: {
      '/root/elasticsearch': server,
      '/root/elasticsearch-keystore': keystore,
      '/root/first': secrets.first,
      '/root/second': secrets.second,
    },
  },
  secrets,
  async prepare(context) {
    const arch = await context.host.sh('uname -m');
    const offer = (version: string) => publish(context, `elasticsearch-${version}-linux-${arch}.tar.gz`, pack(version));
    return { OLD: await offer('8.17.0'), NEW: await offer('8.17.1') };
  },
  stages: [
    {
      name: 'answers to its password under its own account, on loopback only',
      with: given('8.17.0', '{{ OLD }}', 'first'),
      works: {
        [ask('first')]: '8.17.0 elasticsearch',
        [ask('second')]: 'denied',
        'stat -c %U /var/lib/elasticsearch/written /opt/elasticsearch/8.17.0/bin': 'elasticsearch\nroot',
        "ss -Hltn 'sport = :9200' | awk '{ print $4 }'": '127.0.0.1:9200',
        'runuser -u guest -- ls /etc/elasticsearch': /Permission denied/,
      },
    },
    {
      name: 'refuses an archive with another digest, and runs on',
      with: given('8.17.1', wrongDigest, 'first'),
      refused: wrongDigest,
      works: { [ask('first')]: '8.17.0 elasticsearch' },
    },
    {
      name: 'follows version, password and settings',
      with: `${given('8.17.1', '{{ NEW }}', 'second')}\nheap: 1g\ncluster_name: shop`,
      works: { [ask('second')]: '8.17.1 shop -Xmx1g', [ask('first')]: 'denied' },
    },
    {
      name: 'refuses to be public in the clear',
      with: `${given('8.17.1', '{{ NEW }}', 'second')}\nlisten: 0.0.0.0`,
      refused: 'beyond loopback',
    },
    {
      name: 'serves HTTPS, also after a reboot',
      before: `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=search \
        -addext subjectAltName=IP:$HOST -keyout /root/key -out /root/pem`,
      with: `${given('8.17.1', '{{ NEW }}', 'second')}\nlisten: '{{ HOST }}'\ncertificate: /root/pem\nkey: /root/key`,
      spares: ['install'],
      reboot: true,
      works: { [`soon ${ask('second', '--cacert /root/pem https://$HOST:9200')}`]: '8.17.1 elasticsearch' },
    },
  ],
});
