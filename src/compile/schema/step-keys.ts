import { reservedOptions } from './first-release.ts';
import { stepOptionNames } from './keys.ts';

/**
 * The keys of a step that are no options: its kind, and any mistakes. An option that is not reserved gives way to a
 * user's kind of its name, unless the step has another kind.
 */
export function kindKeys(keys: readonly string[], isKind: (name: string) => boolean): string[] {
  const others = keys.filter((key) => !stepOptionNames.includes(key));
  const shadowed = others.some(isKind) ? undefined : keys.find((key) => isKind(key) && !reservedOptions.has(key));
  return shadowed === undefined ? others : [shadowed, ...others];
}
