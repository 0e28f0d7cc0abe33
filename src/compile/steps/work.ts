import { FieldError, type WorkContext } from '../../kinds/fields/kind.ts';
import type { Work } from '../../model/work.ts';
import type { Value } from '../../spec/value.ts';
import type { WrittenStep } from '../load/documents.ts';
import { scalarsOf, writtenText } from '../load/nodes.ts';
import { valueOf } from '../scope/evaluate.ts';
import type { NotKnown } from '../scope/not-known.ts';
import { emptyEnd } from '../scope/pieces.ts';
import { hideDerived } from '../scope/redact.ts';
import { fieldProblem, type FieldValues, type StepFields } from './fields.ts';
import type { StepSite } from './step-site.ts';

export interface StepWork {
  readonly work: Work;
  /** Present if the work depends on what other steps claim. */
  readonly rework?: () => Work;
}

/** Asks the kind for the work of one command. `notKnown` is given while the step may still be skipped. */
export function workOf(
  { step, declarations }: StepSite,
  body: StepFields,
  fields: FieldValues['values'],
  { sensitive, notKnown }: { readonly sensitive: boolean; readonly notKnown: NotKnown | undefined },
): StepWork {
  const { compilation } = body.scope;
  let askedForClaims = false;
  const context: WorkContext = {
    host: compilation.context.host?.name,
    sensitive,
    surroundings: (['env', 'cwd'] as const).filter((option) => step.options.has(option)),
    dependsOnHost: compilation.tracer.current.dependsOn !== 'spec',
    claimsBelow(path) {
      askedForClaims = true;
      return declarations.claimsBelow(path);
    },
    claimsOf(shape) {
      askedForClaims = true;
      return declarations.claimsOf(shape);
    },
    emptyEnd(field) {
      const node = body.nodes.get(field);
      return node && emptyEnd(node, body.scope);
    },
    written: (field) => writtenText(body.nodes.get(field)),
    warn({ rule, message, suggestion, field = '' }) {
      if (notKnown && compilation.stage !== 'lint') return;
      const node = body.nodes.get(field) ?? step.node;
      const secrets = secretValues(body);
      const written = scalarsOf(node).map(writtenText).join(' ');
      const safe = (text: string): string => (secrets ? hideDerived(text, written, secrets) : text);
      compilation.problems.warn(rule, safe(message), node.place, suggestion && safe(suggestion));
    },
  };
  const build = (): Work => placingErrors(step, body, () => body.kind.work(fields, context));
  const work = build();
  return { work, rework: askedForClaims ? build : undefined };
}

/** Gives what the kind refuses a place. */
export function placingErrors<T>(step: WrittenStep, body: StepFields, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw fieldProblem(error, '', body.nodes.get(error.details.field ?? '') ?? step.node, secretValues(body));
  }
}

/** Undefined if no secret went into the fields. */
function secretValues({ secret, nodes, kind, scope }: StepFields): Value[] | undefined {
  if (secret.size === 0) return undefined;
  return [...secret].flatMap((name) => {
    const node = nodes.get(name);
    // The value of a condition's node is only what the spec wrote.
    if (!node || kind.fields[name]?.syntax === 'condition') return [];
    return [scope.compilation.tracer.peek(() => valueOf(node, scope)) ?? null];
  });
}
