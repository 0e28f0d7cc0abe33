import type { LoadedPlaybook } from '../compile/play.ts';
import type { Inputs } from '../spec/input.ts';
import type { Fleet } from './fleet.ts';
import { readInputs } from './inputs.ts';
import { readParamSources } from './param-sources.ts';
import type { VaultSources } from './vault-sources.ts';
import { PasswordFiles } from '../spec/password-files.ts';

export interface PlaybookInputs {
  /** From the command line; they win over the inventory. */
  readonly inputs: Inputs;
  /** From each parameter's `from`; the inventory wins over them. */
  readonly fallbacks: Inputs;
  readonly openVault: VaultSources['open'];
  readonly passwords: PasswordFiles;
}

/** A parameter's `from` is not followed, and its command not run, where the value is given anyway. */
export async function readPlaybookInputs(fleet: Fleet, { params }: LoadedPlaybook): Promise<PlaybookInputs> {
  const inputs = await readInputs(params, fleet.options, fleet.readValues, fleet.warnings);
  const hosts = [...fleet.inventory.hosts.values()];
  const given = (name: string): boolean =>
    inputs.has(name) || (hosts.length > 0 && hosts.every(({ vars }) => vars.has(name)));
  return {
    inputs,
    openVault: fleet.vaultSources.open,
    passwords: new PasswordFiles(),
    fallbacks: await readParamSources(params.filter(({ name, from }) => from && !given(name))),
  };
}
