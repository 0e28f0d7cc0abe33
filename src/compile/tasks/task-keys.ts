import type { WrittenTask } from '../load/documents.ts';
import { isTrue, itemsOf } from '../load/nodes.ts';
import { textsOf } from '../scope/evaluate.ts';
import type { Scoped } from '../scope/scope.ts';
import { withoutValue } from './faults.ts';
import type { Inherited } from './inherited.ts';
import type { TaskIteration } from './iterations.ts';
import { formerNames, type WrittenName } from './moved.ts';

/** Adds a task's own keys to what it inherits. `formerNames` are those of the task, or of the `use`. */
export function withTaskKeys(
  iteration: TaskIteration,
  written: WrittenTask,
): { inherited: Inherited; formerNames: Inherited['formerPrefixes'] } {
  const { scope } = iteration;
  let { inherited } = iteration;
  const scoped = (key: string): Scoped[] => {
    const node = written.options.get(key);
    return node ? [{ node, scope }] : [];
  };
  const names = (key: string): WrittenName[] =>
    itemsOf(written.options.get(key)).flatMap((node) => {
      const outcome = scope.compilation.tracer.capture(() => textsOf(node, scope, key));
      if (outcome.state === 'known') return outcome.value.map((name) => ({ name, node }));
      inherited = withoutValue(outcome, key, node.place, inherited, scope.compilation);
      return [];
    });
  const { prefixes, notKnown } = inherited;
  const handler = inherited.handler || isTrue(written.options.get('handler'));
  const edges = (['after', 'before', 'watch'] as const).flatMap((type) =>
    names(type).map(({ name, node }) => ({ name, place: node.place, type, prefixes, notKnown, ofHandler: handler })),
  );
  const [tags, movedFrom] = [names('tags'), names('moved_from')];
  return {
    formerNames: formerNames(movedFrom, written, { ...iteration, inherited }),
    inherited: {
      ...inherited,
      handler,
      as: scoped('as')[0] ?? inherited.as,
      env: [...inherited.env, ...scoped('env')],
      tags: [...new Set([...inherited.tags, ...tags.map(({ name }) => name)])],
      edges: [...inherited.edges, ...edges],
    },
  };
}
