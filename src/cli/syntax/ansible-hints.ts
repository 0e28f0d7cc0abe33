const ASKS = 'On a terminal urk asks by itself';

/** The options of `ansible` and `ansible-playbook`, and what to do instead. */
const OPTIONS: Readonly<Record<string, string>> = {
  '-C --check --dry-run': 'To see what would change, run "urk plan"; "urk check" also exits 3 on drift.',
  '-D --diff': '"urk plan" shows diffs, and so does "urk apply --diff".',
  '-e --extra-vars': 'Give a parameter with --set NAME=VALUE, or a file of them with --values FILE.',
  '-t': 'Write --tags.',
  '-f --forks': 'Write -j N or --parallel N.',
  '-u --user': 'Name the login with the host, as in -H USER@HOST, or with ansible_user in the inventory.',
  '-b --become': 'urk becomes root unless the playbook says "sudo: false"; --sudo overrides that.',
  '--become-user': 'Give the task or the step "as: USER"; "urk run" takes --as USER.',
  '--become-method': 'urk finds the way to become root by itself; --no-sudo turns that off.',
  '-K --ask-become-pass --become-password-file --become-pass-file': `${ASKS}; elsewhere, set URK_SUDO_PASSWORD.`,
  '-k --ask-pass --connection-password-file --conn-pass-file': `${ASKS}; elsewhere, set URK_SSH_PASSWORD.`,
  '-J --ask-vault-pass --ask-vault-password': `${ASKS}; elsewhere, pass --vault-password-file FILE.`,
  '--vault-id --vault-pass-file': 'Pass --vault-password-file FILE, once for each password.',
  '--private-key --key-file':
    'Name the key with IdentityFile in the ssh config (--ssh-config FILE), or with ansible_ssh_private_key_file in the inventory.',
  '--ssh-common-args --ssh-extra-args --scp-extra-args --sftp-extra-args':
    'Put them in the ssh config (--ssh-config FILE), or in ansible_ssh_common_args in the inventory.',
  '-c --connection': 'For this machine write -H local; --transport chooses the SSH client.',
  '-T --timeout': 'Write --connect-timeout DURATION.',
  '--inventory-file': 'Write -i or --inventory.',
  '--syntax-check': 'Run "urk lint".',
  '--list-hosts --list --graph': 'Run "urk hosts".',
  '--list-tasks': 'Run "urk graph".',
  '--list-tags': '"urk graph -o json" has the tags of each task.',
  '--start-at-task': 'An apply resumes where the last one stopped; --only TASK runs a single task.',
  '--step': '"urk apply --confirm" shows the plan and asks.',
  '--flush-cache': 'Facts are gathered on every run; "urk cache clear" makes commands run again.',
  '--force-handlers': 'A restart that is due survives a failure, and happens at the next "urk apply".',
  '-m --module-name -a --args': 'For a command, write "urk run -H HOSTS -- COMMAND"; for anything else, a playbook.',
};

/** What `ansible-NAME` does. */
const PROGRAMS: Readonly<Record<string, string>> = {
  playbook: 'Run "urk apply SPEC".',
  vault: 'Run "urk secrets", which also opens Ansible Vault files.',
  inventory: 'Run "urk hosts".',
  galaxy: 'Run "urk templates" for the stock templates.',
  ping: 'To see which hosts answer, run "urk facts".',
  setup: 'Run "urk facts".',
};

export function ansibleOptionHint(typed: string): string | undefined {
  return Object.entries(OPTIONS).find(([names]) => names.split(' ').includes(typed))?.[1];
}

export function ansibleProgramHint(word: string): string | undefined {
  return Object.hasOwn(PROGRAMS, word) ? PROGRAMS[word] : undefined;
}
