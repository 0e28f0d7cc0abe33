import { basename, dirname } from 'node:path';
import type { Origin } from '../../execute/host.ts';
import { findConfig, realFolder } from './find.ts';
import { readConfig } from './read.ts';
import { refuseUntrusted } from './trust.ts';

/** Whose markers a playbook's are: the `project` of its config, or else the name of its folder. */
export function projectOrigin(playbookFile: string): Origin {
  const folder = dirname(playbookFile);
  const file = findConfig(folder);
  if (file !== undefined) refuseUntrusted(file);
  const { project } = file === undefined ? {} : readConfig(file);
  return {
    project: project ?? (basename(realFolder(folder)) || '/'),
    explicit: project !== undefined,
    playbook: basename(playbookFile),
  };
}
