import type { Kind } from '../../kinds/fields/kind.ts';
import type { MapNode, Node } from '../../spec/node.ts';
import type { Place } from '../../model/problem.ts';

/** What is read once for all hosts: the structure of a file, with nothing rendered. */
export interface Template {
  readonly file: string;
  /** Its own key, or else that of its user. */
  readonly dialect?: string;
  readonly params: Entries;
  readonly vars: Entries;
  readonly requires: readonly Nodes[];
  readonly env?: Node;
  readonly outputs: Entries;
  readonly ownKinds: readonly OwnKind[];
  readonly tasks: readonly WrittenTask[];
  /** The names that its own tasks register. */
  readonly results: ReadonlyMap<string, Place>;
}

export type Entries = MapNode['entries'];
export type Nodes = ReadonlyMap<string, Node>;

/** In the order in which they may use one another's results. */
export const phases = ['pre', 'steps', 'post', 'on_failure'] as const;
export type Phase = (typeof phases)[number];

export interface WrittenTask {
  readonly name: string;
  readonly place: Place;
  readonly options: Nodes;
  /** Of all phases. */
  readonly steps: readonly WrittenStep[];
  readonly use?: Template;
}

export interface WrittenStep {
  readonly node: Node;
  readonly place: Place;
  readonly phase: Phase;
  /** Its index among the steps of all phases. */
  readonly position: number;
  readonly kind: Kind;
  /** Set for a kind of the spec's own; `fields` are then its parameters. */
  readonly own?: OwnKind;
  readonly fields: Nodes;
  readonly options: Nodes;
  readonly register?: { readonly name: string; readonly secret: boolean; readonly place: Place };
}

export interface OwnKind {
  readonly params: Entries;
  /** What a step is checked against: one field for each parameter. */
  readonly outside: Kind;
  /** What runs: `body` is read as its fields, with the parameters in scope. */
  readonly inside: Kind;
  readonly body: Nodes;
  /** Taken from another file, so it sees none of this file's names. */
  readonly imported: boolean;
}
