import type { Place } from '../model/problem.ts';
import type { Spelled } from './value.ts';

/** A YAML or JSON document with every node's position. Aliases and `<<` are already resolved. */
export type Node = ScalarNode | ListNode | MapNode;

export interface ScalarNode {
  readonly type: 'scalar';
  readonly value: null | boolean | number | string | Spelled;
  /** `!vault` and `!unsafe`, where the reader allows them. */
  readonly tag?: string;
  /** Of unquoted text such as `1_000` and `1:30`: the number that Ansible reads. */
  readonly olderNumber?: number;
  readonly place: Place;
  /** The place of a character of the value, for errors inside Jinja text. */
  placeAt(offset: number): Place;
}

export interface ListNode {
  readonly type: 'list';
  readonly items: readonly Node[];
  readonly place: Place;
}

export interface MapNode {
  readonly type: 'map';
  readonly entries: ReadonlyMap<string, { readonly keyPlace: Place; readonly node: Node }>;
  readonly place: Place;
}
