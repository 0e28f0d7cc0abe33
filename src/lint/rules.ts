import type { Problem } from '../model/problem.ts';
import { addedRules } from './added-rules.ts';

/** Closed: whatever passed `--strict` under the first release must go on passing. */
const firstReleaseRules: ReadonlyMap<string, string> = new Map(
  Object.entries({
    encoding: 'The file is not UTF-8 or UTF-16 text',
    syntax: 'The file is not valid YAML or JSON',
    'empty-file': 'The file has no content',
    limit: 'The spec is past one of the limits on size and depth',
    'duplicate-key': 'A map has the same key twice',
    'unquoted-template': 'YAML takes an unquoted template for a map',
    'yaml-tag': 'YAML takes a leading "!" for a tag',
    'colon-in-text': 'YAML takes a command that holds ": " for a map',
    'comment-in-text': 'YAML takes " #" for a comment, and drops the rest of the text',
    'joined-lines': 'YAML joins an over-indented list item to the one above',
    'odd-space': 'A non-breaking or invisible space stands for an ordinary one',
    'smart-quotes': 'Typographic quotes stand for ordinary ones',
    schema: 'A value has the wrong shape, or a needed key is missing',
    'unknown-key': 'A map has a key that it does not take',
    'unknown-kind': 'A step names no known kind',
    'bad-value': 'A field has a value that it cannot take',
    'bad-option': 'A step option does not go with its step',
    'bad-loop': 'A loop has no list or map, or an item with no name',
    'bad-omit': 'omit is used inside text',
    'bad-task-name': 'A task has a name that cannot be stored',
    'bad-use': 'A task uses a template in a way that cannot work',
    'missing-file': 'A file cannot be read',
    'unknown-template': 'There is no stock template of that name',
    'use-cycle': 'A template or a kind uses itself',
    'unknown-parameter': 'A value is given for a parameter that is not declared',
    'missing-parameter': 'A required parameter is given no value',
    'bad-parameter': "A value does not fit its parameter's schema",
    requirement: 'Something that a file requires does not hold',
    'template-syntax': 'A template or an expression cannot be parsed',
    'template-error': 'A template cannot be rendered',
    'unknown-filter': 'A template uses a filter or a test that does not exist',
    'unknown-function': 'A template calls a function that does not exist',
    'render-limit': 'A template does too much work or prints too much',
    'undefined-name': 'A name is not defined, even if only in a branch that is not taken',
    'null-value': 'A template prints null',
    'unsafe-shell': 'A value stands where shell cannot keep it as text',
    'value-cycle': 'A value is defined in terms of itself',
    'duplicate-name': 'Two values have the same name',
    'reserved-name': 'A name is one that urk defines',
    'encrypted-value': 'An encrypted value is read where it cannot be decrypted',
    'not-known-yet': 'A value is needed before it can be known',
    'result-order': 'A result is read before it is registered',
    'result-too-late': 'A result is used where it cannot be waited for',
    'secret-in-name': 'A task would be named after a secret',
    'duplicate-task': 'Two tasks have the same name',
    'unknown-task': 'An edge names a task that does not exist',
    'unknown-identity': 'An edge names an identity that nothing declares',
    conflict: 'Two steps contradict each other about one thing',
    cycle: 'Tasks wait for each other',
    'unused-parameter': 'A parameter is never used',
    'unused-variable': 'A variable is never used',
    'unused-result': 'A registered result is never used',
    'plain-secret': 'A password, token or private key is written in plain text',
    inventory: 'An inventory given with -i has a fault',
    'values-file': 'A values file does not map names to values',
    'no-checksum': 'A download has no checksum',
    'shell-syntax': 'The shell cannot parse a command',
    shellcheck: 'shellcheck found a likely fault in a command',
  }),
);

/** What each rule finds, in one line. docs/lint.md lists the same rules. */
export const ruleSummaries: ReadonlyMap<string, string> = new Map([...firstReleaseRules, ...addedRules]);

/** Which warnings fail lint: none, those of the first release's rules, or all. */
export type Strictness = 'off' | 'stable' | 'all';

export function failsLint({ rule, severity }: Problem, strictness: Strictness): boolean {
  return severity === 'error' || strictness === 'all' || (strictness === 'stable' && firstReleaseRules.has(rule));
}
