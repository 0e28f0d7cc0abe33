import type { Node } from '../../spec/node.ts';
import type { Value } from '../../spec/value.ts';
import { Sources } from '../load/sources.ts';
import type { CompileContext } from './context.ts';
import { Problems } from '../../model/problems.ts';
import type { NotKnown } from './not-known.ts';
import { MadeFromSecrets } from './made-from-secrets.ts';
import type { ResultReader } from './result-names.ts';
import { Tracer } from './trace.ts';
import type { Dialect } from '../../render/index.ts';
import type { Input } from '../../spec/input.ts';
import { isConstant } from '../load/nodes.ts';

/** The state of compiling one play for one host. It lives on while deferred steps are resolved. */
export interface Compilation {
  readonly context: CompileContext;
  /** A `layout` goes on to `running` when the first deferred step is resolved: from then on results have values. */
  stage: 'lint' | 'settings' | 'layout' | 'running';
  readonly sources: Sources;
  readonly tracer: Tracer;
  readonly problems: Problems;
  readonly madeFromSecrets: MadeFromSecrets;
  /** The step being read. */
  reader?: ResultReader;
  /** How many steps have been read, counting each item of a loop. */
  steps: number;
  usesFacts: boolean;
  readonly factsWanted: Set<string>;
  readonly resultsWanted: Set<string>;
  /** Groups read by something that stopped at an unknown value, and might have gone on to their hosts' facts. */
  readonly unfinishedGroups: Set<string>;
  /** Some text asks some host of a group for its facts. */
  mentionsFacts: boolean;
}

/** What a file's `dialect` key says. */
export interface NameBinding {
  /** Missing for `dialect: urk`. */
  readonly dialect?: Dialect;
  /** Where lookups and includes search: the file's own folder first, and the playbook's last. */
  readonly folders: readonly string[];
}

export interface Scope {
  readonly compilation: Compilation;
  /** Missing without the key. */
  readonly meaning?: NameBinding;
  find(name: string): Binding | undefined;
}

export interface Binding {
  read(): Value | undefined;
  /** Where the value is written. Without a scope it is data. */
  readonly source?: { readonly node: Node; readonly scope?: Scope };
  /** Given on the command line. */
  readonly typed?: boolean;
  /** The variable of a loop, whose `source` is the whole list. */
  readonly isItem?: boolean;
  /** Under a dialect: it gives way to the default of a template's parameter. */
  readonly isWeak?: boolean;
  /** Under a dialect: the undeclared value that it stands for. */
  readonly input?: Input;
  /** Under a dialect: the same value as an inner scope sees it. */
  readonly within?: (scope: Scope) => Binding;
}

/** A node with the scope in which it was written. */
export interface Scoped {
  readonly node: Node;
  readonly scope: Scope;
}

export function newCompilation(
  context: CompileContext,
  sources = new Sources(),
  stage: Compilation['stage'] = 'layout',
): Compilation {
  const tracer = new Tracer();
  // A result can hold a secret that its command printed back.
  const mayHaveReadSecret = (): boolean => tracer.current.secret || tracer.current.dependsOn !== 'spec';
  return {
    context,
    stage,
    sources,
    tracer,
    problems: new Problems(),
    madeFromSecrets: new MadeFromSecrets(context.secrets, mayHaveReadSecret),
    steps: 0,
    usesFacts: false,
    factsWanted: new Set(),
    resultsWanted: new Set(),
    unfinishedGroups: new Set(),
    mentionsFacts: false,
  };
}

/** What a value that is not known at this point waits for. A play that reads no fact is not compiled again. */
export function awaited({ context, stage, usesFacts }: Compilation): NotKnown {
  return context.connected || (context.host && stage !== 'lint' && !usesFacts) ? 'turn' : 'connection';
}

/** `bind` gets the new scope, so that its names can refer to each other. */
export function innerScope(outer: Scope, bind: (scope: Scope) => Iterable<readonly [string, Binding]>): Scope {
  const bindings = new Map<string, Binding>();
  const { compilation, meaning } = outer;
  const inherited = (name: string): Binding | undefined => {
    const binding = outer.find(name);
    return binding?.within && meaning?.dialect ? bindings.set(name, binding.within(scope)).get(name) : binding;
  };
  const scope: Scope = { compilation, meaning, find: (name) => bindings.get(name) ?? inherited(name) };
  for (const [name, binding] of bind(scope)) bindings.set(name, binding);
  return scope;
}

/** In Ansible the names in a variable mean what they mean where it is read. `node` is where it is written. */
export function following(bind: (scope: Scope) => Binding, scope: Scope, node: Node | undefined): Binding {
  if (!scope.meaning?.dialect || !node || isConstant(node)) return bind(scope);
  return { ...bind(scope), within: (inner) => following(bind, inner, node) };
}

/** The same names, in a file with another `dialect`. */
export function withMeaning(scope: Scope, meaning: NameBinding | undefined): Scope {
  return meaning === scope.meaning ? scope : { ...scope, meaning };
}
