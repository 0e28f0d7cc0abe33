import { connect } from 'node:net';
import { startHost, type TestHost } from '../../hosts/index.ts';
import { assert, suite } from '../../support/index.ts';
import { stockUser, type StockUser } from './user.ts';

const test = suite('the stock kinds for ufw', { needs: ['hosts'] });
let host: TestHost;
let user: StockUser;

test.before(async () => {
  host = await startHost({ installed: ['ufw'], sshd: ['Port 8022'] });
  user = stockUser(host, 'ufw', ['ufw', 'ufw_rule']);
});

const rules = async () => (await host.sh('ufw show added')).split('\n').slice(1);
const answers = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, host.address, () => (socket.destroy(), resolve(true)));
    socket.on('error', () => resolve(false));
  });

test('is not turned on while no rule lets SSH in', async () => {
  assert.match(await user.refused('ufw: { enabled: true, incoming: reject }'), 'no rule lets SSH in');
  await user.satisfied('ufw: { enabled: false, incoming: deny }');
});

test('lets in what the rules allow, and nothing else', async () => {
  await user.converge('ufw_rule: { app: OpenSSH }', "ufw: { enabled: true, incoming: reject, logging: 'off' }");
  assert.equal([await answers(22), await answers(8022)], [true, false]);
  await user.converge('ufw_rule: { port: "8000:8100", proto: tcp, comment: the shop }');
  assert.ok(await answers(8022));
  await user.converge(`ufw_rule: { action: reject, port: 8022, source: ${host.gateway}, first: true }`);
  assert.not.ok(await answers(8022));
});

test('a rule that was added by hand is taken over with its comment, and another action replaces it', async () => {
  await host.sh("ufw allow 53/udp comment 'by hand'");
  await user.satisfied('ufw_rule: { port: 53, proto: udp }');
  await user.converge('ufw_rule: { action: deny, port: 53, proto: udp, comment: closed }');
  assert.equal(
    (await rules()).filter((rule) => rule.includes('53/udp')),
    ["ufw deny 53/udp comment 'closed'"],
  );
});

test('rules are removed, and the firewall is turned off', async () => {
  await user.converge(
    'ufw_rule: { action: deny, port: 53, proto: udp, state: absent }',
    `ufw_rule: { action: reject, port: 8022, source: ${host.gateway}, state: absent }`,
    'ufw_rule: { port: "8000:8100", proto: tcp, state: absent }',
  );
  assert.equal([await rules(), await answers(8022)], [['ufw allow OpenSSH'], false]);
  await user.converge('ufw: { enabled: false }');
  assert.ok(await answers(8022));
});

test('a rule that ufw does not take is an error', async () => {
  assert.match(await user.refused('ufw_rule: { port: "80,443" }'), 'Must specify');
});

test.run();
