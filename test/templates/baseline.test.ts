import { password, users } from '../hosts/index.ts';
import { assert, tempDir } from '../support/index.ts';
import type { Context } from './case.ts';
import { proveTemplate } from './prove.ts';

/** Applies the playbook over a login that has no key, only its password. */
function withPassword({ host, folder }: Context, route: string) {
  const config = `Host *\n HostName ${host.address}\n UserKnownHostsFile ${host.knownHosts}\n PubkeyAuthentication no\n`;
  const args = [route, 'site.yml', '--ssh-config', `${tempDir({ config })}/config`];
  return host.urk(args, { cwd: folder, user: users.sudo, env: { URK_SSH_PASSWORD: password } });
}

const sshd = (keyword: string) => `sshd -T | sed -n 's/^${keyword} //p'`;

proveTemplate('baseline', {
  host: { sshd: ['MaxAuthTries 3'] },
  user: users.root,
  stages: [
    {
      name: 'does not lock out root, or a login with a password',
      with: 'allow_root_login: false',
      refused: 'ssh_root_login would lock out root',
      async verify(context) {
        const { exitCode, output } = await withPassword(context, 'apply');
        assert.match(output, 'ssh_no_passwords would lock out deploy');
        assert.is(exitCode, 1);
        assert.is(await context.host.sh(sshd('passwordauthentication')), 'yes');
      },
    },
    {
      name: 'enforces its controls, and loosens nothing',
      before: 'chmod 400 /etc/gshadow',
      with: '{}',
      works: {
        [`${sshd('x11forwarding')}; ${sshd('maxauthtries')}; ${sshd('permitrootlogin')}`]: 'no\n3\nwithout-password',
        'stat -c %a /etc/gshadow /etc/crontab /etc/cron.d': '400\n600\n700',
        'sysctl -n net.ipv4.conf.all.send_redirects': '0',
        "useradd -m new; stat -c %a /home/new; su - new -c 'ulimit -Hc'": /^7[05]0\n0$/,
      },
      async verify(context) {
        assert.match((await withPassword(context, 'check')).output, /publickey/);
        const { exitCode, output } = await context.host.urk(['check', 'site.yml'], {
          cwd: context.folder,
          user: users.sudo,
        });
        assert.is(exitCode, 0, `a login with a key and sudo still gets in:\n${output}`);
      },
    },
    {
      name: 'check names each control that does not hold, and apply repairs it',
      before: `
        echo 'PermitTunnel yes' >/etc/ssh/sshd_config.d/loose.conf
        chmod 644 /etc/shadow; chown guest /etc/crontab
        sysctl -qw net.ipv4.tcp_syncookies=0
        passwd -qd guest; echo daemon:guess | chpasswd
        sed -i 's/^ENCRYPT_METHOD.*/ENCRYPT_METHOD MD5/' /etc/login.defs`,
      drift: [
        'ssh_no_tunnels',
        'file_shadow',
        'file_cron',
        'net_syn_cookies',
        'account_no_empty_passwords',
        'account_system_locked',
        'account_strong_hashes',
      ],
      runs: ['reload sshd'],
      works: {
        [sshd('permittunnel')]: 'no',
        "stat -c '%a %U' /etc/shadow /etc/crontab": '640 root\n600 root',
        "grep -c '^\\(guest\\|daemon\\):!' /etc/shadow": '2',
      },
    },
    {
      name: 'reports what it cannot repair',
      before: 'useradd -o -u 0 toor 2>&1',
      drift: ['audit_single_root', 'audit_unique_accounts'],
      refused: 'toor has the user id 0',
    },
    {
      name: 'lets controls be switched off',
      before: 'chmod 644 /etc/crontab',
      with: `
        controls:
          { ssh_no_passwords: false, file_cron: false, net_syn_cookies: false, audit_single_root: no, audit_unique_accounts: no }`,
      runs: ['reload sshd'],
      works: { 'stat -c %a /etc/crontab; grep -rl syncookies /etc/sysctl.d/*urk*': '644\n[exit 1]' },
      verify: async (context) => assert.is((await withPassword(context, 'check')).exitCode, 0),
    },
    { name: 'refuses an unknown control', with: 'controls: { ssh_no_x12: false }', refused: 'ssh_no_x11' },
  ],
});
