import { proveTemplate } from './prove.ts';

const certify = (name: string) =>
  `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} ` +
  '-addext subjectAltName=DNS:shop.test -keyout /etc/ssl/shop.key -out /etc/ssl/shop.pem 2>/dev/null';
const https = 'curl -sS --cacert /etc/ssl/shop.pem --resolve shop.test:443:127.0.0.1 https://shop.test';
const sites = `
  sites:
    files: { port: 8080, listen: [127.0.0.1], root: /srv/www }
    shop:
      domains: [shop.test]
      proxy: http://127.0.0.1:8080
      locations: { /old/: { redirect: 'https://new.test/' } }
      headers: { X-Note: 'a "b"; } \\' }
      tls: { certificate: /etc/ssl/shop.pem, key: /etc/ssl/shop.key }`;
const sameMaster = { 'cmp /run/nginx.pid /root/nginx.pid': '' };

proveTemplate('nginx', {
  host: { packages: ['nginx'] },
  peer: {},
  stages: [
    {
      name: 'serves files, proxies and speaks TLS, on loopback only',
      before: `mkdir /srv/www; echo hello | tee /srv/www/index.html >/srv/www/.env; ${certify('first')}`,
      with: sites,
      spares: ['restart'],
      works: {
        [`${https}/`]: 'hello',
        [`${https}/ -I | grep -i x-note`]: 'x-note: a "b"; } \\',
        [`${https}/.env -o /dev/null -w '%{http_code}'`]: '404',
        [`${https}/old/a -o /dev/null -w '%{redirect_url}'`]: 'https://new.test/old/a',
        "curl -s -H 'Host: shop.test' 127.0.0.1/a -o /dev/null -w '%{redirect_url}'": 'https://shop.test/a',
        // Had the package's site been on port 80 of every address, the first reload could not have bound loopback.
        'grep -c bind /var/log/nginx/error.log': '0\n[exit 1]',
        'cp /run/nginx.pid /root': '',
      },
      outside: { 'curl -s $HOST': '[exit 7]' },
    },
    {
      name: 'reloads for a renewed certificate',
      before: certify('second'),
      drift: ['the files that nginx reads'],
      works: { [`soon ${https}/`]: 'hello', ...sameMaster },
    },
    {
      name: 'keeps the old configuration when nginx refuses the new one',
      with: 'sites: { shop: { root: /srv, tls: { certificate: /missing.pem, key: /missing.key } } }',
      refused: 'cannot load certificate',
      works: { 'nginx -qt 2>/dev/null': '', [`${https}/`]: 'hello' },
    },
    {
      name: 'refuses a port that is taken',
      with: 'sites: { a: { root: /srv, port: 22 } }',
      refused: /taken by .*sshd/,
    },
    {
      name: 'refuses a value that holds directives',
      with: 'sites: { a: { root: "/; autoindex on" } }',
      refused: 'a.root',
    },
    {
      name: 'drops a removed site with a reload',
      with: 'sites: { files: { root: /srv/www } }',
      works: {
        'soon curl -fsS 127.0.0.1': 'hello',
        "soon sh -c '! ss -ltn | grep -e :443 -e :8080'": '',
        ...sameMaster,
      },
    },
    {
      name: 'goes public when asked',
      with: `{ listen: [0.0.0.0, '::'], sites: { files: { root: /srv/www } } }`,
      outside: { 'curl -sS $HOST "[$HOST6]"': 'hello\nhello' },
    },
  ],
});
