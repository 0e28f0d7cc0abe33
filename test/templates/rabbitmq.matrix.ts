import { defaultSystem } from '../hosts/index.ts';
import { proveTemplate } from './prove.ts';

const secrets = { first: `it's "a" long $ecrét`, second: 'another long one' };
const api = (login: string, path: string, flags = '') =>
  `curl -sS -u "${login}" -H content-type:application/json ${flags} http://127.0.0.1:15672/api/${path}`;
const shop = (password: string) => `shop:$(cat /root/${password})`;
const message = `-d '{"properties":{"delivery_mode":2},"routing_key":"orders","payload":"one pizza","payload_encoding":"string"}'`;
const notPublic = { "ss -Hltn 'sport != :22' | awk '$4 !~ /^(127.0.0.1|.::1.):/'": '' };
const pid = 'systemctl show -P MainPID rabbitmq-server';
// RabbitMQ 4.0 keeps the ports of its two WebSocket plugins until it restarts.
const lingering = defaultSystem === 'debian12' ? '' : '127.0.0.1:15674\n127.0.0.1:15675\n';
const second = `
  plugins: [rabbitmq_management, rabbitmq_stomp, rabbitmq_mqtt, rabbitmq_prometheus, rabbitmq_stream, rabbitmq_web_stomp, rabbitmq_web_mqtt]
  vhosts: [shop]
  users: { shop: { tags: [administrator], vhosts: { shop: { configure: '^orders$' } } } }
  passwords: { shop: '{{ second }}' }`;

proveTemplate('rabbitmq', {
  host: { packages: ['rabbitmq-server'], files: { '/root/first': secrets.first, '/root/second': secrets.second } },
  secrets,
  stages: [
    {
      name: 'queues a message, and never had a guest or a public port',
      before: `systemd-run --unit=watch sh -c 'while sleep 0.1; do ss -Hltn "sport != :22"; done >/run/listeners'`,
      with: `
        plugins: [rabbitmq_management]
        vhosts: [shop, old]
        users: { shop: { tags: [management], vhosts: { shop: {}, old: {} } }, former: {} }
        passwords: { shop: '{{ first }}', former: '{{ first }}' }`,
      works: {
        [api(shop('first'), 'queues/shop/orders', `-XPUT -d '{"durable":true}'`)]: '',
        [api(shop('first'), 'exchanges/shop/amq.default/publish', message)]: '{"routed":true}',
        "systemctl stop watch; awk '$4 !~ /^(127.0.0.1|.::1.):/ { print $4 }' /run/listeners | sort -u": '',
        [`grep -rlF -e "user 'guest'" -e 'long $ecr' /var/log/rabbitmq /etc/rabbitmq /var/lib/urknall`]: '[exit 1]',
        [`${pid} >/root/pid`]: '',
      },
    },
    {
      name: 'follows users, virtual hosts and plugins while it runs',
      with: second,
      works: {
        [api(shop('first'), 'whoami')]: /not_authori/i,
        [`${api(shop('second'), 'users?columns=name')}`]: '[{"name":"shop"}]',
        [`${api(shop('second'), 'vhosts')} | grep -o '"name":"[^"]*"'`]: '"name":"shop"',
        [api(shop('second'), 'queues/shop/other', '-XPUT -d {}')]: /refused/,
        "ss -Hltn 'sport = :61613' | wc -l": '1',
        [`${pid} | cmp - /root/pid`]: '',
        ...notPublic,
      },
    },
    {
      name: 'keeps a virtual host that holds messages',
      with: second.replace('[shop]', '[]').replace(/, vhosts: .*/, ' } }'),
      refused: 'still_holds_messages',
    },
    {
      name: 'takes back an unknown setting',
      with: `${second}\n  settings: { haertbeat: 9 }`,
      refused: 'rabbitmq-server',
    },
    {
      name: 'restarts for a port, and delivers the message',
      with: `${second}\n  port: 5700`,
      works: {
        [String.raw`printf 'AMQP\0\0\11\1' | curl -sm 3 telnet://127.0.0.1:5700 | grep -ac RabbitMQ`]: /^[1-9]/,
        [String.raw`printf 'CONNECT\nlogin:shop\npasscode:%s\nhost:shop\n\n\0SUBSCRIBE\ndestination:/amq/queue/orders\n\n\0' "$(cat /root/second)" |
          curl -sm 5 telnet://127.0.0.1:61613 | grep -ao 'one pizza'`]: 'one pizza',
        ...notPublic,
      },
    },
    {
      name: 'turns every plugin off, and deletes every user',
      with: 'vhosts: [shop]\nport: 5700',
      works: {
        "ss -Hltn 'sport != :22' | awk '{ print $4 }' | sort": `${lingering}127.0.0.1:25672\n127.0.0.1:4369\n127.0.0.1:5700`,
        'rabbitmqctl -q list_users --formatter json | tr -d " \n"': '[]',
        ...(defaultSystem === 'debian12' && {
          'grep -c "connections.* user \'shop\'.* deleted" /var/log/rabbitmq/rabbit@localhost.log': '1',
        }),
      },
    },
  ],
});
