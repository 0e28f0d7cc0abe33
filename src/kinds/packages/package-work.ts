import { sh } from '../../model/quote.ts';
import type { Library, Observer, Work } from '../../model/work.ts';
import { atMostOne } from '../fields/alternatives.ts';
import { textBlob } from '../fields/index.ts';
import { FieldError, type Blob, type WorkContext } from '../fields/kind.ts';
import type { State } from '../fields/state.ts';
import { pathsLibrary } from '../files/filesystem/libraries.ts';
import { downloadCommand, requestLibrary } from '../network/request.ts';
import { declaredPackages } from './declared.ts';
import foresee from './foresee.sh';
import { backEndLibrary } from './managers/manager.ts';
import fileSource from './package-file.sh';
import source from './package.sh';

export interface Package {
  readonly name: readonly string[] | undefined;
  readonly state: State;
  readonly version: string | undefined;
  readonly hold: boolean | undefined;
  readonly purge: boolean;
  readonly recommends: boolean | undefined;
  readonly remove_others: boolean | undefined;
  readonly default_release: string | undefined;
  readonly source: Blob | undefined;
  readonly url: string | undefined;
  readonly path: string | undefined;
  readonly sha256: string | undefined;
  readonly headers: ReadonlyMap<string, string> | undefined;
  readonly insecure: boolean;
  readonly lock_timeout: number;
}

const packageLibrary: Library = { name: 'package', source: `${source}\n${foresee}`, needs: [backEndLibrary] };
const fileLibrary: Library = {
  name: 'package_file',
  source: fileSource,
  needs: [packageLibrary, pathsLibrary, requestLibrary],
};
const packageStates: Observer = { function: 'package_states', library: backEndLibrary };

export function packageWork(fields: Package, context: WorkContext): Work {
  checkFields(fields);
  const { name: [name] = [], state, version, hold, purge, recommends, remove_others, default_release } = fields;
  const declared = declaredPackages(context);
  const settings = sh`package_settings ${[recommends?.toString(), remove_others?.toString(), default_release]}`;
  const prepare = `${declared.name}; ${settings}`;
  const act = sh`manager_act ${fields.lock_timeout}`;
  const key = state === 'present' ? fileKey(fields) : undefined;
  if (key !== undefined) {
    const { source: local, url, path, sha256 } = fields;
    const wish = `${prepare}; ${sh`package_file_wish ${[key, name, version, hold?.toString() ?? '-', path]}`}`;
    const request = url === undefined ? undefined : downloadCommand({ ...fields, url, sensitive: context.sensitive });
    return {
      libraries: [fileLibrary, declared],
      check: `${wish}; package_file_check`,
      action: `${wish}; ${act} ${sh`package_file_apply ${sha256}`} ${request ?? (local ? 'receive' : 'package_file_print')}`,
      isolate: 'action',
      content: local && { open: () => local },
    };
  }
  if (name === undefined) throw new FieldError(`${state === 'absent' ? 'an absent' : 'a'} package needs a "name"`);
  const wish = [name, purge ? 'purged' : state, version ?? '-', hold ?? '-'].join(' ');
  return {
    libraries: [packageLibrary, declared],
    observe: { seen: { observer: packageStates, key: name } },
    check: `${prepare}; ${sh`package_check "$seen" ${wish}`}`,
    action: `${prepare}; ${act} package_apply`,
    batchItem: wish,
    isolate: 'action',
  };
}

/** Stands for the file that a package comes from, if it does. */
export function fileKey({ source: local, url, path, sha256 }: Partial<Package>): string | undefined {
  const origin = url ?? path;
  return local?.digest ?? (origin && (sha256 ?? textBlob(origin).digest));
}

function checkFields(fields: Package): void {
  const { name = [], state, version, hold, purge, source: local, sha256 } = fields;
  if (state === 'absent' && version !== undefined) {
    throw new FieldError('an absent package has no version', { field: 'version' });
  }
  if (state === 'absent' && hold) throw new FieldError('an absent package cannot be held', { field: 'hold' });
  if (state === 'present' && purge) throw new FieldError('"purge" needs "state: absent"', { field: 'purge' });
  const origin = atMostOne(fields, ['source', 'url', 'path']);
  if (origin && name.length > 1) throw new FieldError('a file holds one package', { field: 'name' });
  if (sha256 && !origin) throw new FieldError('"sha256" needs "url", "source" or "path"', { field: 'sha256' });
  if (fields.headers && origin !== 'url') throw new FieldError('"headers" needs "url"', { field: 'headers' });
  if (local && sha256 && local.digest !== sha256) {
    throw new FieldError(`the sha256 of the source is ${local.digest}`, { field: 'sha256' });
  }
}
