import type { Place } from '../../model/problem.ts';
import type { Surroundings } from '../../render/index.ts';
import { jinjaOf } from '../load/nodes.ts';
import { warnOfHabit } from './habits.ts';
import { HostMap } from './hosts.ts';
import { runLookup, type LookupCall } from './local-lookups.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { Scope } from './scope.ts';

export function surroundingsOf(scope: Scope, place: Place, renderFile: LookupCall['renderFile']): Surroundings {
  const { compilation, meaning } = scope;
  return {
    dialect: meaning?.dialect,
    hostName(): string {
      if (!compilation.context.host) throw NOT_KNOWN;
      return compilation.context.host.name;
    },
    runLookup: (name, terms, options) => runLookup(name, { terms, options, scope, place, renderFile }),
    isComputed(name): boolean {
      const { source, isItem } = scope.find(name) ?? {};
      return (
        !isItem && source?.scope !== undefined && source.node.type === 'scalar' && jinjaOf(source.node) !== undefined
      );
    },
    soughtAmong(first): void {
      if (!(first instanceof HostMap) || meaning) return;
      const message = 'a name is never in one of "groups", which are lists of records';
      warnOfHabit(compilation, message, place, `Write "'NAME' in host.groups", or map(attribute='name').`);
    },
  };
}
