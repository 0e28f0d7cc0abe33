import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { debianBase } from '../../hosts/apt.ts';
import { cached } from '../../hosts/cache.ts';
import type { TestHost } from '../../hosts/index.ts';
import { needPackages } from '../../support/index.ts';
import { mustRun } from '../../support/process.ts';
import { settings, type Setting } from '../runner/index.ts';
import { fixture } from './host.ts';

/** A BusyBox host that has the applets for accounts and crontabs too, as Alpine does. */
export const fullBusybox: Setting = { ...settings.busybox, prepare: addApplets };

export async function addApplets(host: TestHost): Promise<void> {
  const [script, base] = [fixture('applets.sh'), await debianBase()];
  const folder = await cached('applets', script, (cwd) => {
    needPackages('gcc', 'make', 'libc6-dev', 'bzip2');
    return mustRun('sh', ['-c', script, 'sh', base], { cwd });
  });
  await host.write('/opt/busybox', readFileSync(join(folder, 'busybox')), { mode: '755' });
  await host.sh(`for applet in adduser addgroup deluser delgroup chpasswd crontab; do ln -sf /opt/busybox /bin/$applet; done
    mkdir -p /var/spool/cron/crontabs`);
}
