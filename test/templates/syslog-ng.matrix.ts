import { proveTemplate } from './prove.ts';

const certify = (
  name: string,
) => `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} \
  -addext subjectAltName=IP:$HOST -keyout /root/${name}.key -out /root/${name}.pem`;
const stored = (text: string, from = '$HOST') => `soon sh -c "grep -h '${text}' /var/log/remote/${from}/*.log"`;
const overTls = `
  send: { host: '{{ HOST }}', ca: /root/receiver.pem, certificate: /root/sender.pem, key: /root/sender.key }
  receive: { listen: '{{ HOST }}', certificate: /root/receiver.pem, key: /root/receiver.key, ca: /root/sender.pem }`;
const send = `send: { host: '{{ HOST }}', transport: tcp, port: 5140, level: warning }`;

proveTemplate('syslog-ng', {
  host: { packages: ['syslog-ng-core', 'syslog-ng-scl', 'logrotate'] },
  peer: {},
  stages: [
    {
      name: 'delivers a line over TLS, with a certificate at both ends',
      before: `${certify('receiver')}; ${certify('sender')}`,
      with: overTls,
      works: {
        [`logger -t shop first order; ${stored('first order')}`]: /shop\S*: first order$/,
        'grep -c "first order" /var/log/syslog': '1',
        'touch -d "40 days ago" /var/log/remote/$HOST/old.log; systemd-tmpfiles --clean 2>/dev/null; ls /var/log/remote/$HOST':
          /^[\d-]+\.log$/,
      },
      outside: { 'echo "<13>stranger" | openssl s_client -quiet -connect $HOST:6514': /certificate required/ },
    },
    {
      name: 'takes up renewed certificates',
      before: certify('receiver'),
      drift: ['the files that syslog-ng reads'],
      works: { [`logger second order; ${stored('second order')}`]: /second order$/ },
    },
    {
      name: 'stops receiving, and keeps what it cannot send',
      with: send,
      works: {
        "ss -Hltn 'sport != :22'": '',
        'logger -p info chatter; logger -p err third order; soon grep -q "third order" /var/log/syslog': '',
      },
    },
    {
      name: 'delivers that later, and files other hosts by their address',
      with: `${send}\nreceive: { listen: 0.0.0.0, transport: tcp, port: 5140 }`,
      works: { [stored('third order')]: /third order$/, 'grep -r -e chatter -e stranger /var/log/remote': '[exit 1]' },
      outside: { 'logger -Tn $HOST -P 5140 from afar': '' },
    },
    {
      name: 'refuses a missing certificate, and runs on',
      with: 'receive: { certificate: /root/none.pem, key: /root/none.key }',
      refused: 'none.pem',
      works: { [stored('from afar', '$PEER')]: /from afar$/, "ss -Hltn 'sport = :5140' | wc -l": '1' },
    },
    { name: 'refuses configuration in a value', with: `send: { host: 'a"); program("id' }`, refused: 'send' },
  ],
});
