/** What to write for words that other tools, above all Ansible, have made usual. */
export type Hints = ReadonlyMap<string, string>;

function hints(table: Readonly<Record<string, string>>): Hints {
  return new Map(Object.entries(table).flatMap(([words, advice]) => words.split(' ').map((word) => [word, advice])));
}

export const fileHints = hints({
  become: 'urk uses sudo unless the playbook says "sudo: false".',
  become_user: 'Put "as" on a task or a step.',
  'remote_user user': 'Name the login in "hosts" (user@host), the inventory or your ssh config.',
  handlers: 'Put each under "tasks", with "handler: true".',
  roles: 'Give a task "use: ./template.yml".',
  gather_facts: 'Facts are always there, as "facts".',
  vars_files: 'Declare "params" and pass the file with --values.',
  vars_prompt: 'Declare "params"; "from" can fetch a value.',
  'pre_tasks post_tasks': 'Tasks run as written, so put these first or last in "tasks".',
  environment: 'Write "env".',
  max_fail_percentage: 'Write "max_failures: 20%".',
  connection: 'Write "hosts: local" for this machine.',
  name: 'Write "description".',
  steps: 'Steps go in a named task, under "tasks".',
});

export const stepHints = hints({
  'become sudo': 'Steps run as root already. Use "as" for another account.',
  become_user: 'Write "as".',
  listen: 'A step names its handlers in "notify". A handler can also "watch" tasks or identities.',
  'loop with_items with_list with_dict': 'Write "for_each".',
  loop_control: 'Name the loop variable with "each_as".',
  environment: 'Write "env".',
  chdir: 'Write "cwd", beside the kind.',
  args: 'Write "cwd" and "creates" beside the kind.',
  delegate_to: 'Write "delegate".',
  'ignore_errors failed_when': 'List the exit codes that count as success in "ok_exit".',
  changed_when: 'A command runs once and is then cached. Use "probe" for one that only reads.',
  no_log: 'Mark the parameter "secret: true", or write "register: { name: ..., secret: true }".',
  until: 'Use "retries" and "delay", or a "wait" step.',
  'rescue always': 'A task takes "on_failure" and "post".',
  'tags after before watch handler moved_from': 'This goes on the task, beside "steps".',
});

export const kindHints = hints({
  copy: 'Write "file" with "source" or "content", or "directory" with "source".',
  template: 'Write "file" with "template".',
  'apt dnf yum apk': 'Write "package".',
  'apt_repository apt_key yum_repository deb822_repository': 'Write "repo".',
  'command raw run cmd exec': 'Write "shell", or the bare command.',
  lineinfile: 'Write "line".',
  blockinfile: 'Write "block".',
  'systemd systemd_service': 'Write "service", or "restart".',
  get_url: 'Write "download".',
  unarchive: 'Write "extract".',
  uri: 'Write "http".',
  wait_for: 'Write "wait".',
  'pause sleep': 'Write "wait" for the thing that you are waiting for, or the command "sleep 5".',
  meta: 'To run the handlers that are due, write "flush: true".',
  debug: 'Write "log".',
  fail: 'Write "assert".',
  'stat slurp': 'Write "probe" with "register".',
  set_fact: 'Put the value in "vars", or "register" the result of a "probe".',
  synchronize: 'Write "directory" with "source".',
  'use with include include_tasks import_tasks include_role import_role':
    'A template is used by a task, not by a step: "task-name: { use: ./template.yml }".',
});

/** Other names for fields. The first that the kind has is suggested. */
export const fieldSynonyms: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    dest: ['path', 'to'],
    src: ['source', 'to'],
    target: ['to'],
    name: ['path'],
    pkg: ['name'],
    regexp: ['match'],
    regex: ['match'],
    block: ['content'],
    replace: ['with'],
    checksum: ['sha256'],
    repo: ['url'],
    version: ['ref'],
    msg: ['message'],
    fail_msg: ['message'],
    user: ['owner'],
    job: ['command'],
    minute: ['schedule'],
    hour: ['schedule'],
    special_time: ['schedule'],
    insertafter: ['insert_after'],
    insertbefore: ['insert_before'],
    recurse: ['recursive'],
    force: ['overwrite'],
  }),
);
