import type { Kind } from '../kinds/fields/kind.ts';
import type { Inputs } from '../spec/input.ts';
import type { MapNode, Node, ScalarNode } from '../spec/node.ts';
import type { Place, Problem } from '../model/problem.ts';
import { Secrets } from '../spec/secrets.ts';
import { layOutPlay } from './compile-play.ts';
import type { Nodes, Template } from './load/documents.ts';
import { Sources } from './load/sources.ts';
import { readSpec } from './load/spec.ts';
import type { NameRole } from './load/undefined-names.ts';
import type { HostView, PlayOutline } from './play.ts';
import { Problems } from '../model/problems.ts';
import { maskProblem } from './scope/redact.ts';
import { newCompilation } from './scope/scope.ts';

export interface InspectOptions {
  readonly kinds?: readonly Kind[];
  readonly inputs?: Inputs;
  readonly groups?: ReadonlyMap<string, readonly HostView[]>;
}

export interface Inspection {
  readonly problems: readonly Problem[];
  /** Every YAML or JSON file that was followed. */
  readonly documents: readonly { readonly file: string; readonly root: Node }[];
  /** Those, and the `.j2` files. */
  readonly files: readonly string[];
  readonly unused: readonly { readonly name: string; readonly what: NameRole; readonly place: Place }[];
}

/** A spec that has been read, and not yet compiled. */
export interface LoadedSpec {
  /** Every shell text, as written. */
  readonly shells: readonly ScalarNode[];
  readonly steps: readonly { readonly node: MapNode; readonly kind: Kind }[];
  readonly inspect: () => Inspection;
}

/** All that can be said about a playbook or a template without a host. A faulty spec is reported, never thrown. */
export function readForInspection(file: string, options: InspectOptions = {}): LoadedSpec {
  const [sources, problems] = [new Sources(), new Problems()];
  const spec = problems.attempt(() =>
    readSpec(sources.document(file, problems), options.kinds ?? [], sources, problems),
  );
  const templates = [...(spec?.names.checked ?? [])];
  const steps = templates.flatMap(({ tasks }) => tasks.flatMap((task) => task.steps));
  return {
    shells: [...new Set(templates.flatMap(shellsOf))],
    steps: steps.flatMap(({ node, kind }) => (node.type === 'map' ? [{ node, kind }] : [])),
    inspect: () => inspect(spec, sources, problems, options),
  };
}

function inspect(
  spec: ReturnType<typeof readSpec> | undefined,
  sources: Sources,
  problems: Problems,
  options: InspectOptions,
): Inspection {
  const secrets = new Secrets();
  const faultyLines = new Set(problems.list('error').map(lineOf));
  let earlierPlays: readonly PlayOutline[] = [];
  for (const play of spec?.plays ?? []) {
    const compilation = newCompilation(
      { inputs: options.inputs ?? new Map(), groups: options.groups, secrets, connected: false, earlierPlays },
      sources,
      'lint',
    );
    const outline = compilation.problems.attempt(() => layOutPlay(play, compilation))?.outline;
    // Plays may have different hosts, so what two of them take is no conflict for lint.
    if (outline)
      earlierPlays = [...earlierPlays, { ...outline, ids: new Map(), formerNames: new Map(), purged: () => new Map() }];
    // Compiling meets the same faults again, in other words.
    const further = compilation.problems.list().filter((problem) => !faultyLines.has(lineOf(problem)));
    problems.add(further.map((problem) => maskProblem(problem, compilation)));
  }
  const documents = [...sources.documents.values()];
  return {
    problems: problems.list(),
    documents,
    files: [
      ...documents.map((document) => document.file),
      ...[...sources.texts.values()].map(({ place }) => place.file),
    ],
    unused: [...(spec?.names.definitions ?? [])].flatMap(([place, { name, what, used }]) =>
      used ? [] : [{ name, what, place }],
    ),
  };
}

function lineOf({ place }: Problem): string {
  return `${place?.file}:${place?.line}`;
}

function shellsOf({ tasks, ownKinds }: Template): ScalarNode[] {
  const inFields = (nodes: Nodes, kind: Kind): Node[] =>
    [...nodes].flatMap(([name, node]) => (kind.fields[name]?.syntax === 'shell' ? [node] : []));
  const steps = tasks.flatMap((task) => task.steps);
  return [
    ...ownKinds.flatMap(({ body, inside }) => inFields(body, inside)),
    ...steps.flatMap(({ fields, kind, options }) => [...inFields(fields, kind), options.get('unless')]),
  ].filter((node) => node?.type === 'scalar');
}
