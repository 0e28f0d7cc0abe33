import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mustRun } from '../support/process.ts';
import { cached, scriptPath, scriptText } from './cache.ts';
import type { System } from './systems.ts';

type Suite = System['suite'];

const ownSuite = 'bookworm';
const basePackages =
  'openssh-server,sudo,curl,wget,git,ca-certificates,procps,iproute2,unzip,xz-utils,bzip2,gpg,netbase,mount';

/** A minimal Debian root from this machine's own Debian sources. */
export function debianBase(suite: Suite = ownSuite): Promise<string> {
  const options = [
    '--variant=apt',
    '--aptopt=Acquire::Check-Valid-Until "false"',
    '--dpkgopt=force-unsafe-io',
    '--dpkgopt=path-exclude=/usr/share/man/*',
    '--dpkgopt=path-exclude=/usr/share/doc/*',
    `--include=${basePackages}`,
    suite,
  ];
  return cached('base', options, async (folder) => {
    await mustRun('unshare', ['--mount', 'mmdebstrap', ...options, folder, '-'], { input: await debianSources(suite) });
  });
}

/** An apt repository with these packages and all that they need beyond the base. */
export async function aptRepository(packages: string[], suite: Suite = ownSuite): Promise<string> {
  const base = await debianBase(suite);
  const names = [...new Set(packages)].sort();
  return cached('apt', [base, names, scriptText('repository.sh')], async (folder) => {
    writeFileSync(join(folder, 'sources.list'), await debianSources(suite));
    const env = suite === ownSuite ? {} : { APT_CONFIG: await listsOf(suite) };
    await mustRun('sh', [scriptPath('repository.sh'), base, ...names], { cwd: folder, env });
  });
}

/** An apt.conf with another suite's package lists, kept apart from this machine's. */
async function listsOf(suite: Suite): Promise<string> {
  const sources = await debianSources(suite);
  const settings = (folder: string) =>
    `Dir::State::Lists "${folder}/lists"; Dir::Cache "${folder}/cache"; Dir::Etc::SourceList "${folder}/sources.list";
    Dir::Etc::SourceParts "-"; APT::Sandbox::User "root"; Acquire::Check-Valid-Until "false";\n`;
  const folder = await cached('lists', sources, async (partial) => {
    for (const part of ['lists/partial', 'cache']) mkdirSync(join(partial, part), { recursive: true });
    const config = join(partial, 'apt.conf');
    writeFileSync(join(partial, 'sources.list'), sources);
    writeFileSync(config, settings(partial));
    await mustRun('apt-get', ['-q', 'update', '--error-on=any'], { env: { APT_CONFIG: config } });
    writeFileSync(config, settings(partial.replace(/\.partial$/, '')));
  });
  return join(folder, 'apt.conf');
}

async function debianSources(suite: Suite): Promise<string> {
  const sources = await ownSources();
  if (suite === ownSuite) return sources;
  return `${sources
    .split('\n')
    .find((line) => line.includes(` ${ownSuite} `))!
    .replace(` ${ownSuite} `, ` ${suite} `)}\n`;
}

async function ownSources(): Promise<string> {
  const query = ['--format', 'deb $(REPO_URI) $(RELEASE) $(COMPONENT)', 'Origin: Debian', 'Identifier: Packages'];
  const list = () => mustRun('apt-get', ['indextargets', ...query]);
  return (await list()) || mustRun('apt-get', ['update']).then(list);
}
