import type { Node } from '../../spec/node.ts';
import type { Value } from '../../spec/value.ts';
import { Sources } from '../load/sources.ts';
import type { CompileContext } from './context.ts';
import { Problems } from '../../model/problems.ts';
import type { NotKnown } from './not-known.ts';
import { MadeFromSecrets } from './made-from-secrets.ts';
import type { ResultReader } from './result-names.ts';
import { Tracer } from './trace.ts';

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

export interface Scope {
  readonly compilation: Compilation;
  find(name: string): Binding | undefined;
}

export interface Binding {
  read(): Value | undefined;
  /** Where the value is written. Without a scope it is data. */
  readonly source?: { readonly node: Node; readonly scope?: Scope };
  /** Given on the command line. */
  readonly typed?: boolean;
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
  const scope: Scope = { compilation: outer.compilation, find: (name) => bindings.get(name) ?? outer.find(name) };
  for (const [name, binding] of bind(scope)) bindings.set(name, binding);
  return scope;
}
