import { defaultSystem } from '../hosts/index.ts';
import { proveTemplate } from './prove.ts';

// The overlay driver cannot work on a host's disk, which is an overlay itself.
const contained = 'bridge: none, iptables: false, ip-forward: false, ip-masq: false, storage-driver: vfs';
const started = "docker inspect -f '{{.State.Running}} {{.State.StartedAt}}' sleeper";
const image = 'tar -ch /bin/sleep /bin/echo $(ldd /bin/sleep | grep -o "/[^ ]*") 2>/dev/null | docker import - tiny';
const server = String.raw`use IO::Socket; $server = IO::Socket::INET->new(LocalPort => 80, Listen => 1);
  while ($client = $server->accept) { sysread $client, $_, 999; print $client "HTTP/1.0 200 OK\r\n\r\nfrom inside"; close $client }`;

proveTemplate('docker', {
  host: {
    packages: ['docker.io', 'apparmor', ...(defaultSystem === 'debian12' ? [] : ['docker-cli'])],
    // Profiles belong to the machine's kernel.
    files: { '/etc/systemd/system/apparmor.service.d/off.conf': '[Unit]\nConditionPathExists=/nowhere\n' },
  },
  stages: [
    {
      name: 'runs a container for a member of its group',
      with: `users: [guest, admin]\nsettings: { ${contained} }`,
      works: {
        [image]: /^sha256:/,
        'runuser -u guest -- docker run --rm --network none tiny /bin/echo hello': 'hello',
        'docker run -d --name sleeper --network none tiny /bin/sleep 900': /^\w{64}$/,
        "docker inspect -f '{{.HostConfig.LogConfig.Config}}' sleeper": 'map[max-file:5 max-size:20m]',
        [`${started} >/root/started`]: '',
      },
    },
    {
      name: 'follows settings and members, while the container goes on',
      with: `users: [admin]\nlog_size: 1m\nsettings: { ${contained}, labels: [tier=test] }`,
      works: {
        "docker info -f '{{.Labels}}'": '[tier=test]',
        [`${started} | cmp - /root/started`]: '',
        'runuser -u guest -- docker ps': /permission denied/,
      },
    },
    {
      name: 'takes back settings that the daemon does not start with',
      with: `settings: { ${contained}, lables: [] }`,
      refused: 'docker',
      works: { "docker info -f '{{.Labels}}'": '[tier=test]', [`${started} | cmp - /root/started`]: '' },
    },
    {
      name: 'publishes a port on loopback only',
      before: 'docker rm -f sleeper',
      with: 'settings: { storage-driver: vfs }',
      works: {
        [`docker run -d -p 8081:80 -v /usr:/usr:ro tiny perl -e '${server}'`]: /^\w{64}$/,
        'soon curl -sSm 2 http://127.0.0.1:8081': 'from inside',
        'curl -sm 2 http://$HOST:8081': '[exit 7]',
      },
    },
    { name: 'refuses a network socket', with: `settings: { ${contained}, hosts: [] }`, refused: 'hosts' },
  ],
});
