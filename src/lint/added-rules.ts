/** Rules since the first release, in alphabetical order. Their warnings fail lint only under `--strict=all`. */
export const addedRules: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'ansible-habit': 'Without the dialect key, something gives another result than in Ansible',
    'bad-handler': 'A notify names no handler, or a task waits for one',
    'bad-move': 'moved_from names a task that still exists, or that another task names too',
    'converted-value': 'A value changes its meaning by taking the type of a default',
    'duplicate-id': 'Two once-only steps have the same id',
    'encrypted-source': 'An Ansible Vault file would reach the host encrypted',
    'empty-path-part': 'An empty value leaves a folder out of a path',
    'escapes-in-value': 'A value brings backslashes into the `with` of a replace',
    'idle-watch': 'A watch cannot fire, or reruns nothing',
    'lost-option': 'The env or cwd of a step does not reach its cron job or service',
    'mistyped-name': 'An inventory value or file is never read, and its name is close to one that would be',
    'moved-task': 'An inferred edge moves a task past commands that may matter',
    'purged-path': 'A purge would remove a path that the playbook manages',
    'secret-in-record': 'The whole record of a host would be written out, with its secrets',
    'unknown-fact': "A template reads a fact or name of Ansible's that urk does not have",
  }),
);
