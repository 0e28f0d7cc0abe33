import { builtInKinds } from '../../../src/kinds/index.ts';
import { systemKinds } from '../support/kinds.ts';
import { sshRoot } from '../cases/settings.ts';
import { runExamples, type Setting } from '../runner/index.ts';

/** The test's server stands in for example.com. */
const proxied: Setting = {
  ...sshRoot,
  async prepare(host) {
    const words = await sshRoot.prepare!(host);
    await host.write('/root/.curlrc', `proxy = ${words!.SERVER}\n`);
    await host.sh(`git config --system http.proxy ${words!.SERVER}`);
    return words;
  },
};

const kinds = [...builtInKinds.values()].filter((kind) => !systemKinds.includes(kind));
runExamples('examples', kinds, proxied, { script: { files: { 'setup.sh': 'mkdir -p "$2"\n' } } });
