import { settings, type Setting } from '../runner/index.ts';
import { serve } from './server.ts';

const installed = ['acl', 'attr', 'busybox', 'bzip2', 'curl', 'git', 'libcap2-bin', 'unzip', 'wget', 'xz-utils'];

function debian(setting: Setting, note = '', script = ':'): Setting {
  const prepare: Setting['prepare'] = (host) => host.sh(script).then(() => serve(host));
  return { ...setting, name: setting.name + note, host: { installed }, prepare };
}

/** Between them, these also cover dash, bash and ash, and curl, GNU wget and BusyBox's. */
export const sshRoot = debian(settings.sshRoot);
export const sshSudo = debian(settings.sshSudo, ' and wget', 'rm /usr/bin/curl');
export const localRoot = debian(settings.localRoot, ' under bash', 'ln -sf bash /bin/sh');
export const localSudo = debian(settings.localSudo);
export const busybox: Setting = { ...settings.busybox, prepare: serve };
