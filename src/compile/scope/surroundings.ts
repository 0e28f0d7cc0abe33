import type { Surroundings } from '../../render/index.ts';
import { NOT_KNOWN } from './not-known.ts';
import type { Scope } from './scope.ts';

export function surroundingsOf({ compilation }: Scope): Surroundings {
  return {
    hostName(): string {
      if (!compilation.context.host) throw NOT_KNOWN;
      return compilation.context.host.name;
    },
  };
}
