import { MASK, Secrets } from '../../spec/secrets.ts';

const SETTING = /^[\s"']*[\w.-]+["']?[\s=:]+/;
const CREDENTIAL_NAME =
  /password|passphrase|secret|token|(?:api|secret|private|access)[_-]?key|(?<![a-z])(?:pass|passwd|pwd|pin)/.source;
const CREDENTIAL = new RegExp(
  `((?:${CREDENTIAL_NAME})["']?\\s*(?:=>|[:=])\\s*|^.\\s*(?:requirepass|masterauth|password)\\s+(?=\\S+$))(\\S.*)`,
  'i',
);
const URL_PASSWORD = /(:\/\/[^\s:/@]*:)([^\s@/]+)(?=@)/g;
/** A switch, a path, a variable, or what sudoers and nsswitch.conf put after such a name. */
const NO_CREDENTIAL =
  /^(?:["']?(?:true|false|yes|no|on|off|null|)["']?[,;]?$|["']?(?:\/[a-z]+\/|\$\{)|ALL\b|files\b|compat\b)/i;

/** Gives each line of a unified diff's hunks to `change`. Any other description stays as it is. */
function mapHunkLines(diff: string, change: (line: string) => string): string {
  const lines = diff.split('\n');
  const first = lines.findIndex((line) => line.startsWith('@@'));
  return first === -1 ? diff : lines.map((line, index) => (index > first ? change(line) : line)).join('\n');
}

/** Of a removed line only the name of its setting is left, and only if an added line has that name too. */
export function withoutOldLines(diff: string): string {
  const settingOf = (line: string): string => SETTING.exec(line.slice(1))?.[0] ?? '';
  const added = new Set(diff.split('\n').flatMap((line) => (line.startsWith('+') ? settingOf(line) : [])));
  return mapHunkLines(diff, (line) => {
    if (!line.startsWith('-') || line === '-') return line;
    return `-${added.has(settingOf(line)) ? settingOf(line) : ''}${MASK}`;
  });
}

/** An edit within a secret leaves the rest of it in the new line, where masking does not know it. */
export function breaksUpSecret(masked: string): boolean {
  const hunks = masked.split('\n').slice(2);
  const [removed = [], added = []] = ['-', '+'].map((sign) => hunks.filter((line) => line.startsWith(sign)));
  return added.length > 0 && removed.join().split(MASK).length > added.join().split(MASK).length;
}

/** A host can hold passwords that this run has never seen. They are told by the name of their setting. */
export function hideCredentials(diff: string): string {
  const found = new Secrets();
  const hide = (whole: string, name: string, value: string): string => {
    if (NO_CREDENTIAL.test(value)) return whole;
    found.addUnused(value.split(/[\s"';,]+/).find(Boolean) ?? '');
    return name + MASK;
  };
  const hidden = mapHunkLines(diff, (line) =>
    line.startsWith('+') ? line : line.replace(URL_PASSWORD, hide).replace(CREDENTIAL, hide),
  );
  // An edit of another part of the line carries the password over into the new one.
  return mapHunkLines(hidden, (line) => found.mask(line));
}
