import { assert, suite } from '../support/index.ts';
import { startHost, users, type SystemName } from './index.ts';

const test = suite('other systems', { needs: ['hosts'] });
const look = `. /etc/os-release; echo "$VERSION_ID $(readlink /bin/sh)"
sudo --version 2>&1 | head -n 1; readlink -f /usr/bin/stat; dpkg -S "$(readlink -f /usr/bin/crontab)"`;

const expected: [SystemName, RegExp][] = [
  ['debian11', /^11 dash\nSudo .*\n.*bin\/stat\ncron:/],
  ['debian13', /^13 dash\nSudo .*\n.*bin\/stat\ncron:/],
  ['rust', /^13 dash\nsudo-rs .*\n.*bin\/coreutils\ncron:/],
  ['bash', /^13 bash\nSudo .*\n.*bin\/stat\n(.*\n)*cronie:/],
];

for (const [system, pattern] of expected) {
  test(`${system} boots, is what it is called, and installs packages`, async () => {
    const host = await startHost({ kind: 'systemd', system });
    assert.match(await host.sh(look), pattern);
    await host.sh('sudo apt-get -q update; sudo apt-get -qy install hello; hello', { user: users.sudo });
    await host.stop();
  });
}

test.run();
