import type { JsonSchema } from '../../kinds/fields/kind.ts';
import { asWritten, closedMap, identifier, matching, oneOrList, text, type Properties } from './parts.ts';
import { dialectNames } from '../../render/runtime/dialects.ts';

// The keys of each level of a spec. Each level is validated by itself, so tasks, steps and parameters are left open here.

const about = (description: string, schema: JsonSchema): JsonSchema => ({ description, ...schema });
const rendered = (description: string, schema: JsonSchema): JsonSchema => about(description, asWritten(schema));
const named: JsonSchema = { type: ['object', 'null'], propertyNames: identifier };
const env: JsonSchema = { ...named, additionalProperties: text };
const names = oneOrList(text);
const steps: JsonSchema = { type: 'array' };
const duration: JsonSchema = {
  anyOf: [
    { type: 'number', minimum: 0 },
    matching('^(\\d+(\\.\\d+)?|(\\d+(\\.\\d+)?(ms|s|m|h|d))+)$', 'a duration such as 30s or 5m'),
  ],
};
const amount = (minimum: number): JsonSchema[] => [
  { type: 'integer', minimum },
  matching('^(\\d+|\\d+(\\.\\d+)?%)$', 'a count, or a percentage such as 25%'),
];

const repeated: Properties = {
  when: about(
    'An expression without braces, or a list of them that must all hold. Otherwise this counts as not written.',
    oneOrList(text),
  ),
  for_each: rendered('Repeats this for each item of a list, or each key and value of a map.', {
    type: ['array', 'object'],
  }),
  each_as: about('The name that `for_each` binds, in place of `item`.', identifier),
};

export const stepOptions: Properties = {
  name: about('The label shown for this step. Changing it reruns nothing.', text),
  ...repeated,
  vars: about('Values for this step alone.', named),
  as: about('The account to run as.', text),
  env: rendered('Environment variables for this step.', env),
  cwd: about('The folder to run in.', text),
  timeout: rendered('Ends the step as failed after this long: `30s`, `5m`, or seconds.', duration),
  retries: rendered('How many more times to try after a failure.', { type: 'integer', minimum: 0 }),
  delay: rendered('How long to wait between tries: `30s`, `5m`, or seconds.', duration),
  register: about('Keeps the result (`stdout`, `stderr`, `exit_code`) under a name, for later steps.', {
    anyOf: [
      identifier,
      closedMap(
        {
          name: about('The name of the result.', identifier),
          secret: about('Masks the output everywhere.', { type: 'boolean' }),
        },
        ['name'],
      ),
    ],
  }),
  ok_exit: rendered('The exit codes that count as success.', oneOrList({ type: 'integer', minimum: 0, maximum: 255 })),
  rerun: rendered(
    'When the step runs again: `on_change` (its task broke at or above it), `on_drift` (the host differs), `never` (only if it is edited) or `always`.',
    { enum: ['on_change', 'on_drift', 'never', 'always'] },
  ),
  id: about('With `rerun: never`: the name by which the step is known, so that no edit reruns it.', text),
  notify: about('Handlers that run when this step changes something.', names),
  creates: about('A path on the host. The step runs exactly when it is missing.', text),
  unless: about('Shell that only reads. The step runs exactly when it fails.', text),
  delegate: about('Another host that runs this step. It is still cached on this one.', text),
};

export const taskProperties: Properties = {
  steps: about('The steps, run in order.', steps),
  use: about('A template whose tasks go here: a file such as `./proxy.yml`, or a stock name such as `nginx`.', {
    type: 'string',
    minLength: 1,
  }),
  with: about("Values for the template's parameters.", { type: ['object', 'null'] }),
  ...repeated,
  after: about('Tasks or identities (`path:/etc/motd`) that come first.', names),
  before: about('Tasks or identities that come later.', names),
  watch: about('Tasks or identities that come first, and whose change reruns this task.', names),
  handler: about('Runs only when notified: once, at the end of the play or at a `flush` step.', { type: 'boolean' }),
  moved_from: about('Its former name or names. Each host carries the state over at its next apply.', names),
  tags: about('Names for `--tags` and `--skip-tags`.', names),
  as: about('The account that every step runs as.', text),
  env: rendered('Environment variables for every step.', env),
  pre: about('Steps that run before the first change, only when there is one.', steps),
  post: about('Steps that run after the last change, only when there was one.', steps),
  on_failure: about('Steps that run when a step of this task fails.', steps),
};

const params = about('Parameters: each is a JSON Schema, plus `required`, `secret` and `from`.', named);

export const ownKindProperties: Properties = {
  description: about('What a step of this kind does.', text),
  params,
  label: about('The label of a step of this kind; a template over its parameters.', text),
  apply: about('Shell that does the work.', text),
  check: about('Shell that only reads, and exits 0 if there is nothing to do. It makes the kind a resource.', text),
  identity: about('`shape:name` of the thing that a step manages, for conflicts, order and `watch`.', text),
  use: about('Takes the kind of this name from the `kinds` of another file.', { type: 'string', minLength: 1 }),
};

const header: Properties = {
  description: about('What this file sets up.', text),
  dialect: about('What values and templates mean: as in Ansible 2.19 and later, as in older ones, or as in urk.', { enum: [...dialectNames] }),
  params,
  vars: about('Named values. They may use parameters, facts and each other.', named),
};
const body: Properties = {
  ...header,
  requires: about('What must hold for this file to be used. If one fails, the host is refused before any step runs.', {
    type: 'array',
    items: closedMap(
      {
        that: about('An expression without braces, or a list of them that must all hold.', oneOrList(text)),
        message: about('What to say if it does not.', text),
      },
      ['that', 'message'],
    ),
  }),
  env: rendered('Environment variables for every step. Changing them reruns nothing.', env),
  kinds: about('Kinds of step that this file defines.', {
    type: ['object', 'null'],
    propertyNames: matching(
      '^[A-Za-z][A-Za-z0-9_-]*$',
      'a name of letters, digits, "_" and "-" that starts with a letter',
    ),
  }),
  tasks: about('Tasks by name: each is a list of steps, or a map with `steps` or `use`.', { type: 'object' }),
  outputs: about('Values that the user of this template reads as `outputs.<task>.<name>`.', named),
};
const rollout: Properties = {
  hosts: about('An inventory pattern, `[user@]host[:port]`, `local`, or a list of them.', names),
  sudo: rendered('With `false`, everything runs as the login user.', { type: 'boolean' }),
  namespace: about('Put before every task name, to keep playbooks on one host apart.', text),
  serial: rendered('How many hosts go at a time: a count, a percentage, or a list whose last entry repeats.', {
    anyOf: [...amount(1), { type: 'array', minItems: 1, items: { anyOf: amount(1) } }],
  }),
  max_failures: rendered('Stops the rollout once more hosts than this have failed: a count or a percentage.', {
    anyOf: amount(0),
  }),
};
const editor: Properties = { $schema: about('The schema that an editor uses for this file.', { type: 'string' }) };

export const templateProperties: Properties = { ...body, ...editor };
export const playbookProperties: Properties = { ...rollout, ...body, ...editor };
export const playProperties: Properties = { name: about('The label shown for this play.', text), ...rollout, ...body };
export const playsProperties: Properties = {
  ...header,
  plays: about('Plays, run in order over the same connections.', { type: 'array', minItems: 1 }),
  ...editor,
};

export const levelSchemas = {
  template: closedMap(templateProperties),
  playbook: closedMap(playbookProperties),
  plays: closedMap(playsProperties),
  play: closedMap(playProperties, ['tasks']),
  task: closedMap(taskProperties),
  // Open, as the key that names the kind is picked in code.
  step: { type: 'object', properties: stepOptions },
  ownKind: closedMap(ownKindProperties),
} satisfies Properties;
