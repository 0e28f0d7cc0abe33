import { slow } from '../../support/index.ts';
import { directoryCases } from '../cases/directory.ts';
import { editCases } from '../cases/edit.ts';
import { fileCases } from '../cases/file.ts';
import { guardCases } from '../cases/guard.ts';
import { historyCases } from '../cases/history.ts';
import { iniCases } from '../cases/ini.ts';
import { gitCases } from '../cases/git.ts';
import { archiveCases } from '../cases/archives.ts';
import { networkCases } from '../cases/network.ts';
import { busybox, localRoot, localSudo, sshRoot, sshSudo } from '../cases/settings.ts';
import { shellCases } from '../cases/shell.ts';
import { writingCases } from '../cases/writing.ts';
import { runLifecycle } from '../runner/index.ts';

const cases = [
  fileCases,
  writingCases,
  historyCases,
  guardCases,
  editCases,
  iniCases,
  directoryCases,
  shellCases,
  networkCases,
  archiveCases,
  gitCases,
].flat();
runLifecycle('files', cases, [localRoot, busybox, ...slow(sshRoot, sshSudo, localSudo)]);
