import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { specError } from '../../../model/problem.ts';
import { didYouMean } from '../../../spec/suggest.ts';
import { nameFlaw, parsePort } from '../../address.ts';
import { HostError } from '../../target.ts';
import { isOpenSshInstalled } from '../basics/openssh-installed.ts';
import { parseArguments } from './arguments.ts';
import { askOpenSsh } from './ask-openssh.ts';
import type { Destination } from './destination.ts';
import { beyondEvaluation, evaluateConfig, maySet, type SshOptions } from './evaluate.ts';
import { keywords } from './keywords.ts';
import { parseConfig, refuseIfShared, type Directive } from './parse.ts';
import { settingsFrom, type SshSettings } from './settings.ts';
import { account } from './tokens.ts';

const systemConfig = '/etc/ssh/ssh_config';

export interface SshConfig {
  /** `proxyJump` stands for `ssh -J`. */
  settings(destination: Destination, proxyJump?: string): Promise<SshSettings>;
  /** The arguments that make `ssh` read the same config for the same destination. The host comes last. */
  arguments(destination: Destination): string[];
}

/** Reads the files once and resolves hosts in process, since `ssh -G` costs as much as a login. */
export function loadSshConfig(file: string | undefined): SshConfig {
  const userConfig = join(homedir(), '.ssh', 'config');
  const files = parseFiles(file, userConfig);
  const beyond = beyondEvaluation(files);
  if (beyond && !isOpenSshInstalled()) throw cannotEvaluate(beyond);
  // ssh looks in the account's home, whatever HOME says.
  const named = file ?? (homedir() !== account()?.homedir && existsSync(userConfig) ? userConfig : undefined);

  const commandLine = ({ host, user, port, identityFile, sshArguments }: Destination): string[] => [
    ...(named === undefined ? [] : ['-F', named]),
    ...(user === undefined ? [] : ['-l', user]),
    ...(port === undefined ? [] : ['-p', String(port)]),
    ...(identityFile === undefined ? [] : ['-o', `IdentityFile="${identityFile.replace(/["\\]/g, '\\$&')}"`]),
    ...parseArguments(sshArguments).flatMap(({ place }) => ['-o', place.excerpt ?? '']),
    '--',
    host,
  ];
  return {
    arguments: commandLine,
    async settings(destination, proxyJump): Promise<SshSettings> {
      refuseOddNames(destination);
      const all = [parseArguments(destination.sshArguments), ...files];
      const jump = proxyJump ? ['-J', proxyJump] : [];
      const options = beyond
        ? await askOpenSsh([...jump, ...commandLine(destination)], (keyword) => maySet(all, keyword))
        : evaluateConfig(all, destination.host, givenOptions(destination, proxyJump));
      return settingsFrom(destination.host, options);
    },
  };
}

function parseFiles(file: string | undefined, userConfig: string): Directive[][] {
  const userDirectory = join(homedir(), '.ssh');
  if (file !== undefined) return file === 'none' ? [] : [parseConfig(file, userDirectory)];
  return [
    existsSync(userConfig) ? parseConfig(refuseIfShared(userConfig), userDirectory) : [],
    existsSync(systemConfig) ? parseConfig(systemConfig, '/etc/ssh') : [],
  ];
}

function refuseOddNames({ host, user, port, identityFile }: Destination): void {
  const flaw = nameFlaw('host', host) ?? (user === undefined ? undefined : nameFlaw('user', user));
  if (flaw)
    throw new HostError(`cannot connect to ${JSON.stringify(user === undefined ? host : `${user}@${host}`)}: ${flaw}`);
  if (port !== undefined && !parsePort(String(port)))
    throw new HostError(`the port must be from 1 to 65535, not ${port}`);
  if (identityFile !== undefined && !/^\P{Cc}+$/u.test(identityFile)) {
    throw new HostError(`${JSON.stringify(identityFile)} is not the name of a key file`);
  }
}

function givenOptions({ user, port, identityFile }: Destination, proxyJump: string | undefined): SshOptions {
  const given = Object.entries({ user, port, identityfile: identityFile, proxyjump: proxyJump });
  return new Map(
    given.filter(([, value]) => value !== undefined).map(([keyword, value]) => [keyword, [String(value)]]),
  );
}

function cannotEvaluate({ keyword, place }: Directive): Error {
  return keywords.has(keyword)
    ? specError(
        'ssh-config',
        'only OpenSSH can resolve this line, and ssh is not installed',
        place,
        'Install the OpenSSH client.',
      )
    : specError('ssh-config', `unknown ssh option "${keyword}"`, place, didYouMean(keyword, keywords.keys()));
}
