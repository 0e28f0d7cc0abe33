import { specError } from '../model/problem.ts';
import type { Secrets } from '../spec/secrets.ts';
import { LazyMap, type ValueMap } from '../spec/value.ts';
import type { HostView } from './play.ts';
import { withMaskedErrors } from './scope/redact.ts';
import { playScope } from './scope/play-scope.ts';
import { newCompilation } from './scope/scope.ts';

/** A host's inventory values, outside any play. Each is rendered when it is read, which may throw a `SpecError`. */
export function hostVars(host: HostView, groups: ReadonlyMap<string, readonly HostView[]>, secrets: Secrets): ValueMap {
  const compilation = newCompilation({ host, groups, secrets, inputs: new Map(), connected: false });
  const values = playScope({ params: new Map(), vars: new Map() }, compilation).hostVars;
  return new LazyMap(values.keys(), (name) =>
    withMaskedErrors(compilation, () => {
      const outcome = compilation.tracer.capture(() => values.get(name) ?? null);
      if (outcome.state !== 'unknown') return compilation.tracer.replay(outcome);
      const input = host.vars.get(name);
      const place = input?.type === 'text' ? undefined : input?.node.place;
      throw specError('not-known-yet', `"${name}" of ${host.name} is not known before the host is reached`, place);
    }),
  );
}
