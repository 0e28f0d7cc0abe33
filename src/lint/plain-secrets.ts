import { child, nodeValue } from '../spec/node-value.ts';
import type { Node, ScalarNode } from '../spec/node.ts';
import type { Place, Problem } from '../model/problem.ts';
import { scalarText, toJson } from '../spec/value.ts';

const SECRET_NAME =
  /(password|passwd|passphrase|(?<!proxy|cgi|uwsgi|grpc)_pass|secret|token|(api|access|secret|private)[_-]?key)$/i;
/** Words that settings such as `password` and `auth_token` take in place of a secret. */
const NO_SECRET = /^(|none|null|required|optional|disabled|enabled|md5|scram-sha-256|[!*]+|\$.*|(~|\.{0,2})\/.*)$/i;
const IN_TEXT: readonly (readonly [RegExp, what: string])[] = [
  [/-----BEGIN [A-Z ]*PRIVATE KEY-----\s+[\w+/]{16}/, 'a private key'],
  [/(?<=:\/\/[^\s/:@]{1,64}:)[^\s/@{}$]+@/, 'the password in this address'],
  [/\b(gh[pousr]_[A-Za-z0-9]{36}|glpat-[\w-]{20}|xox[abp]-[\w-]{20}|AGE-SECRET-KEY-1\w{58})/, 'an access token'],
];

/** Secrets written into the documents of one spec. */
export function plainSecrets(roots: readonly Node[]): Problem[] {
  const declarations = roots.flatMap(paramDeclarations);
  const secretParams = new Set(declarations.filter(([, node]) => isTrue(child(node, 'secret'))).map(([name]) => name));
  const problems: Problem[] = [];
  const report = (what: string, place: Place): void => {
    const suggestion =
      'Make it a parameter with "secret: true" and no default, and keep its value in an encrypted values file.';
    problems.push({
      rule: 'plain-secret',
      severity: 'warning',
      message: `${what} is written in plain text`,
      place,
      suggestion,
    });
  };

  function visit(node: Node, key: string, parentKey: string): void {
    if (node.type === 'list') return node.items.forEach((item) => visit(item, '', key));
    if (node.type === 'map') return node.entries.forEach((entry, name) => visit(entry.node, name, key));
    const declared =
      key === 'default' && declarations.find(([, declaration]) => child(declaration, 'default') === node);
    const name = declared ? declared[0] : key;
    const marked = declared ? isTrue(child(declared[1], 'secret')) : parentKey === 'with' && secretParams.has(key);
    const text = literalText(node);
    if (text && (marked || (SECRET_NAME.test(name) && !NO_SECRET.test(text)))) {
      return report(`the value of "${name}"`, node.place);
    }
    for (const [pattern, what] of IN_TEXT) {
      const index = scalarText(node.value)?.search(pattern) ?? -1;
      if (index !== -1) return report(what, node.placeAt(index));
    }
  }

  for (const root of roots) visit(root, '', '');
  return problems;
}

function paramDeclarations(body: Node): [string, Node][] {
  const members = (node: Node | undefined): [string, Node][] =>
    node?.type === 'map' ? [...node.entries].map(([name, entry]) => [name, entry.node]) : [];
  const plays = child(body, 'plays');
  const inner = [
    ...(plays?.type === 'list' ? plays.items : []),
    ...members(child(body, 'kinds')).map(([, kind]) => kind),
  ];
  return [...members(child(body, 'params')), ...inner.flatMap(paramDeclarations)];
}

function literalText({ value, tag }: ScalarNode): string | undefined {
  const text = scalarText(value);
  if (text === undefined || tag === '!vault' || typeof toJson(value) === 'boolean') return undefined;
  return tag !== '!unsafe' && /\{[{%]/.test(text) ? undefined : text;
}

function isTrue(node: Node | undefined): boolean {
  return node !== undefined && toJson(nodeValue(node)) === true;
}
