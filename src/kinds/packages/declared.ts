import { sh } from '../../model/quote.ts';
import type { Claim } from '../../model/task.ts';
import type { Library } from '../../model/work.ts';
import { sha256 } from '../../spec/digest.ts';
import type { WorkContext } from '../fields/kind.ts';

/** The version in the claim of a package from a file, which only the host can read. */
export const VERSION_OF_FILE = '-';

let latest: Library | undefined;

/**
 * A library with one function of its own name, which tells a transaction what the play declares. All the steps of a
 * play share it, so the list travels once.
 */
export function declaredPackages(context: WorkContext): Library {
  const claims = context.claimsOf('package');
  const body = sh`declared_present=${wishes(claims, 'present')} declared_absent=${wishes(claims, 'absent')}`;
  if (latest?.source.endsWith(`{ ${body}; }`)) return latest;
  const name = `packages_${sha256(Buffer.from(body)).slice(0, 12)}`;
  latest = { name, source: `${name}() { ${body}; }` };
  return latest;
}

function wishes(claims: readonly Claim[], state: string): string {
  const words = new Map<string, string>();
  for (const { identity, attributes } of claims) {
    if (attributes?.state !== state) continue;
    const name = identity.slice('package:'.length);
    const word = attributes.version === undefined ? name : `${name}=${attributes.version}`;
    // Of versions that agree, the longer is the more exact.
    if (word.length > (words.get(name)?.length ?? 0)) words.set(name, word);
  }
  return [...words.values()].join(' ');
}
