import { slow } from '../../support/index.ts';
import { directoryCases } from '../cases/directory.ts';
import { editCases } from '../cases/edit.ts';
import { fileCases } from '../cases/file.ts';
import { gitCases, networkCases } from '../cases/network.ts';
import { busybox, localRoot, localSudo, sshRoot, sshSudo } from '../cases/settings.ts';
import { shellCases } from '../cases/shell.ts';
import { writingCases } from '../cases/writing.ts';
import { runLifecycle } from '../runner/index.ts';

const cases = [fileCases, writingCases, editCases, directoryCases, shellCases, networkCases, gitCases].flat();
runLifecycle('files', cases, [localRoot, busybox, ...slow(sshRoot, sshSudo, localSudo)]);
