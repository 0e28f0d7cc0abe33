import type { Library } from '../../../model/work.ts';
import { duration, oneLine, refine, unhashed, withFallback, type OptionalField } from '../../fields/index.ts';
import { expected } from '../../fields/field.ts';
import type { Field } from '../../fields/kind.ts';
import apk from './apk.sh';
import aptRun from './apt-run.sh';
import apt from './apt.sh';
import dnfRun from './dnf-run.sh';
import dnf from './dnf.sh';
import manager from './manager.sh';
import states from './states.sh';
import transaction from './transaction.sh';

/** Finds the manager, and waits for locks. */
export const managerLibrary: Library = { name: 'package_manager', source: manager };

export const backEndLibrary: Library = {
  name: 'package_back_ends',
  source: [states, transaction, apt, aptRun, dnf, dnfRun, apk].join('\n'),
  needs: [managerLibrary],
};

export const lockTimeout: Field<number> = unhashed(
  withFallback(
    refine(duration('How long to wait while another process holds a lock of the package manager.'), Math.ceil),
    300,
  ),
);

/** Never an option, a pattern, a file, or one of apt's `name-` and `name=version` forms. */
export function packageName(description: string): OptionalField<string> {
  return refine(oneLine(description), (name) => {
    if (/^\w[\w.+:()-]*(?<!-)$/.test(name)) return name;
    const suggestion = /[=<>~]/.test(name)
      ? 'Give a version as { name: ..., version: ... }.'
      : /[\s,]/.test(name)
        ? 'Write several packages as a list: [git, curl].'
        : undefined;
    throw expected('the name of a package', name, suggestion);
  });
}
