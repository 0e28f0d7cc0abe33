import type { Operator } from '../runtime/arithmetic.ts';
import type { Comparison } from '../runtime/compare.ts';
import type { Datum } from '../runtime/datum.ts';

export interface CallArgument {
  readonly name?: string;
  /** `*list` or `**map`. */
  readonly spread?: '*' | '**';
  readonly value: Expression;
}

export type Expression = Readonly<
  { offset: number } & (
    | { type: 'literal'; value: Datum }
    | { type: 'name'; name: string }
    | { type: 'list' | 'tuple'; items: readonly Expression[] }
    | { type: 'dict'; entries: readonly (readonly [Expression, Expression])[] }
    | { type: 'member'; target: Expression; key: Expression }
    | { type: 'slice'; target: Expression; bounds: readonly (Expression | undefined)[] }
    | { type: 'call'; target: Expression; args: readonly CallArgument[] }
    | { type: 'filter' | 'test'; target: Expression; name: string; args: readonly CallArgument[] }
    | { type: 'not' | 'negative' | 'positive'; target: Expression }
    | { type: 'and' | 'or'; left: Expression; right: Expression }
    | { type: 'operator'; operator: Operator; left: Expression; right: Expression }
    | { type: 'compare'; first: Expression; rest: readonly (readonly [Comparison, Expression])[] }
    | { type: 'choice'; condition: Expression; chosen: Expression; otherwise?: Expression }
    | { type: 'capture'; body: Body }
    | { type: 'macro'; name: string; params: readonly Parameter[]; body: Body }
  )
>;

export interface Parameter {
  readonly name: string;
  readonly fallback?: Expression;
}

export type Statement = Readonly<
  { offset: number } & (
    | { type: 'text'; text: string }
    | { type: 'print' | 'do'; value: Expression }
    | { type: 'if'; condition: Expression; body: Body; otherwise: Body }
    | {
        type: 'for';
        target: Expression;
        items: Expression;
        condition?: Expression;
        recursive: boolean;
        body: Body;
        otherwise: Body;
      }
    | { type: 'set'; target: Expression; value: Expression }
    | { type: 'with'; bindings: readonly (readonly [Expression, Expression])[]; body: Body }
    | { type: 'break' | 'continue' }
    | { type: 'extends'; file: Expression }
    | { type: 'block'; name: string; scoped: boolean; body: Body }
    /** The whole of a file that has `extends` or `block` in it. */
    | { type: 'layout'; body: Body; blocks: readonly Block[]; bases: readonly Expression[] }
    | { type: 'include'; file: Expression; optional: boolean }
    /** With no `member`, an alias stands for the whole file. */
    | { type: 'import'; file: Expression; names: readonly { member?: string; alias: string }[] }
  )
>;

export interface Block {
  readonly name: string;
  readonly required: boolean;
  readonly body: Body;
}

export type Body = readonly Statement[];
export type ExpressionOf<T extends Expression['type']> = Expression & { readonly type: T };
export type StatementOf<T extends Statement['type']> = Statement & { readonly type: T };
