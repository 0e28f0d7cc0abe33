// npm test [-- [--all] PATH...]: runs each test file in its own process. --all adds slow settings, other systems and `*.matrix.ts`.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { imageLayers } from './hosts/images.ts';
import { checkout } from './support/folders.ts';
import { meet } from './support/needs.ts';
import { runFile } from './support/run-file.ts';
import { mayUseHosts, selectJobs, type Job } from './support/select.ts';

const limitSeconds = Number(process.env.URK_TEST_SECONDS ?? 900);
const jobs = Number(process.env.URK_TEST_JOBS ?? availableParallelism() + 1);
const durationsFile = join(checkout, 'node_modules/.urk-test-durations.json');
const durations = readDurations();
const total = { passed: 0, failed: [] as string[], skipped: [] as string[] };

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));

const words = process.argv.slice(2);
const selection = selectJobs(
  words.filter((word) => word !== '--all'),
  words.includes('--all'),
);
total.failed.push(...selection.unmatched.map((filter) => `${filter}: matches no test file`));
const queue = selection.jobs.sort((a, b) => expectedSeconds(b) - expectedSeconds(a));
let awaitingRoots = queue.length > jobs && queue.some(({ file }) => mayUseHosts(file));
// If that fails, so do the files that need hosts, and they say why.
if (awaitingRoots)
  void buildRoots()
    .catch(() => {})
    .finally(() => (awaitingRoots = false));
await Promise.all(Array.from({ length: jobs }, work));
writeFileSync(durationsFile, JSON.stringify(durations));
summarise();

/** The longest go first, so that none runs alone at the end. Without a record, those with hosts are taken for long. */
function expectedSeconds({ name, file }: Job): number {
  const guess = /^test\/(kinds|templates|package)\//.test(file) ? 60 : mayUseHosts(file) ? 30 : 0;
  return durations[name] ?? guess + statSync(join(checkout, file)).size / 1000;
}

async function buildRoots(): Promise<void> {
  meet(['hosts']);
  await Promise.all([imageLayers('systemd', []), imageLayers('busybox', [])]);
}

/** While the hosts' roots are first built, the files that need none go ahead. */
function nextJob(): Job | undefined {
  const index = awaitingRoots ? queue.findIndex(({ file }) => !mayUseHosts(file)) : 0;
  return queue.splice(Math.max(0, index), 1)[0];
}

async function work(): Promise<void> {
  for (let job = nextJob(); job !== undefined; job = nextJob()) {
    const { passed, failed, skipped, output, seconds } = await runFile(job.file, limitSeconds, job.env);
    const verdict = failed.length > 0 ? 'FAIL' : skipped.length > 0 ? 'SKIP' : 'ok  ';
    console.log(
      `${verdict} ${job.name} (${passed} of ${passed + failed.length + skipped.length}, ${seconds.toFixed(1)} s)`,
    );
    if (failed.length > 0) console.log(output);
    if (job.file.startsWith('test/')) durations[job.name] = seconds;
    total.passed += passed;
    total.failed.push(...failed.map((name) => `${job.name}: ${name}`));
    total.skipped.push(...skipped.map((name) => `${job.name}: ${name}`));
  }
}

function summarise(): void {
  const skipsFail = process.env.CI === 'true' && total.skipped.length > 0;
  console.log();
  for (const name of total.skipped) console.log(`SKIPPED ${name}`);
  for (const name of total.failed) console.log(`FAILED ${name}`);
  if (skipsFail) console.log('With CI=true, no test may be skipped.');
  console.log(`${total.passed} passed, ${total.failed.length} failed, ${total.skipped.length} skipped`);
  process.exitCode = total.failed.length > 0 || skipsFail ? 1 : 0;
}

function readDurations(): Record<string, number> {
  try {
    return JSON.parse(readFileSync(durationsFile, 'utf8'));
  } catch {
    return {};
  }
}
