import { matchesWildcard } from '../basics/patterns.ts';
import type { SshSettings } from '../config/settings.ts';

/** For each option: what is offered by default, fastest first, and what the config can add. */
const catalogue = {
  KexAlgorithms: [
    'curve25519-sha256,curve25519-sha256@libssh.org,ecdh-sha2-nistp256,ecdh-sha2-nistp384,ecdh-sha2-nistp521,' +
      'diffie-hellman-group14-sha256,diffie-hellman-group16-sha512,diffie-hellman-group18-sha512,diffie-hellman-group-exchange-sha256',
    'diffie-hellman-group14-sha1,diffie-hellman-group-exchange-sha1,diffie-hellman-group1-sha1',
  ],
  Ciphers: [
    'aes128-gcm@openssh.com,aes256-gcm@openssh.com,aes128-ctr,aes192-ctr,aes256-ctr,chacha20-poly1305@openssh.com',
    'aes128-cbc,aes192-cbc,aes256-cbc,3des-cbc',
  ],
  MACs: [
    'hmac-sha2-256-etm@openssh.com,hmac-sha2-512-etm@openssh.com,hmac-sha2-256,hmac-sha2-512,hmac-sha1-etm@openssh.com,hmac-sha1',
    'hmac-sha1-96',
  ],
  HostKeyAlgorithms: [
    'ssh-ed25519,ecdsa-sha2-nistp256,ecdsa-sha2-nistp384,ecdsa-sha2-nistp521,rsa-sha2-512,rsa-sha2-256',
    'ssh-rsa,ssh-dss',
  ],
  PubkeyAcceptedAlgorithms: [
    'ssh-ed25519,ecdsa-sha2-nistp256,ecdsa-sha2-nistp384,ecdsa-sha2-nistp521,rsa-sha2-512,rsa-sha2-256',
    'ssh-rsa,ssh-dss',
  ],
} as const;

type AlgorithmOption = keyof typeof catalogue;

/** Those that the config allows and ssh2 has, in the config's order. A list may start with `+`, `-` or `^`. */
export function algorithms(settings: SshSettings, option: AlgorithmOption): string[] {
  const [usual = [], legacy = []] = catalogue[option].map((list) => list.split(','));
  const { sign, patterns } = writtenList(settings, option);
  const named = patterns.flatMap((pattern) => [...usual, ...legacy].filter((name) => matchesWildcard(name, pattern)));
  if (sign === '-') return usual.filter((name) => !named.includes(name));
  return [...new Set(sign === '+' ? [...usual, ...named] : sign === '^' ? [...named, ...usual] : named)];
}

/** Whether the config asks for a post-quantum key exchange, of which ssh2 has none, other than as a last resort. */
export function wantsPostQuantum(settings: SshSettings): boolean {
  const { sign, patterns } = writtenList(settings, 'KexAlgorithms');
  const isPostQuantum = (pattern: string): boolean => /sntrup|mlkem/.test(pattern);
  // ssh's own list, to which `+` adds, starts with one.
  return sign !== '-' && (sign === '+' ? patterns : patterns.slice(0, 1)).some(isPostQuantum);
}

function writtenList(settings: SshSettings, option: AlgorithmOption): { sign: string; patterns: string[] } {
  const [, sign = '', list = ''] = /^([-+^]?)(.*)/.exec(settings.option(option.toLowerCase()) ?? '+') ?? [];
  return { sign, patterns: list.split(',') };
}

/** The option, if any, that allows nothing that ssh2 has. */
export function lackingAlgorithms(settings: SshSettings): string | undefined {
  const options = ['KexAlgorithms', 'Ciphers', 'MACs', 'HostKeyAlgorithms'] as const;
  return options.find((option) => algorithms(settings, option).length === 0);
}

/** The type of key that makes such a signature. */
export function signingKeyType(algorithm: string): string {
  return algorithm.startsWith('rsa-') ? 'ssh-rsa' : algorithm;
}
