import { dialectNamed } from '../../render/index.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import type { WrittenTask } from '../load/documents.ts';
import { isTrue } from '../load/nodes.ts';
import { valueOf } from './evaluate.ts';
import { following, type Binding, type Scope } from './scope.ts';

/** In Ansible, a play and all its roles see the defaults and variables of each role. Here they fill what `outer` lacks. */
export function withRoleValues(outer: Scope, tasks: readonly WrittenTask[]): Scope {
  const roles = tasks.flatMap(({ use }) => (use && dialectNamed(use.dialect ?? 'urk') ? use : [])).reverse();
  const writtenFor = (name: string): Node | undefined => {
    const declarations = roles.flatMap(({ params }) => params.get(name)?.node ?? []);
    // Only reading the parameter itself marks it as secret.
    if (declarations.some((declaration) => isTrue(child(declaration, 'secret')))) return undefined;
    const variables = roles.flatMap(({ vars }) => vars.get(name)?.node ?? []);
    return variables[0] ?? declarations.flatMap((declaration) => child(declaration, 'default') ?? [])[0];
  };
  const find = (name: string): Binding | undefined => {
    const found = outer.find(name);
    const node = found && !found.isWeak ? undefined : writtenFor(name);
    if (!node) return found;
    const bind = (inner: Scope): Binding => ({
      read: outer.compilation.tracer.memo(name, node.place, () => valueOf(node, inner)),
      source: { node, scope: inner },
      isWeak: true,
    });
    return following(bind, scope, node);
  };
  const known = new Map<string, Binding | undefined>();
  const scope: Scope = { ...outer, find: (name) => (known.has(name) ? known : known.set(name, find(name))).get(name) };
  return scope;
}
