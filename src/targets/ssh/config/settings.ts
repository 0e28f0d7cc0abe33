import { environmentWithoutSecrets } from '../../environment.ts';
import { matchesWildcard } from '../basics/patterns.ts';
import type { SshOptions } from './evaluate.ts';
import { parseSeconds, plainChoice } from './keywords.ts';
import { expandHome, expandPath, expandTokens, hostTokens, localUser, type Tokens } from './tokens.ts';

/** With the usual three probes, a silent link is given up after 32 s. */
const defaultAliveSeconds = 8;
const defaultKnownHosts = ['~/.ssh/known_hosts', '~/.ssh/known_hosts2'];
const defaultGlobalKnownHosts = ['/etc/ssh/ssh_known_hosts', '/etc/ssh/ssh_known_hosts2'];

/** What the ssh config says about one host, with defaults filled in and tokens expanded. */
export interface SshSettings {
  readonly alias: string;
  readonly address: string;
  readonly port: number;
  readonly user: string;
  readonly proxyJump?: string;
  readonly proxyCommand?: string;
  readonly controlPath?: string;
  /** Only those that were named. */
  readonly identityFiles: readonly string[];
  readonly agent?: string;
  readonly forwardedAgent?: string;
  /** In order of preference. */
  readonly methods: readonly string[];
  readonly passwordPrompts: number;
  readonly hostKeyAlias?: string;
  readonly hostKeyChecking: string;
  readonly requiredRsaBits: number;
  readonly userKnownHosts: readonly string[];
  readonly globalKnownHosts: readonly string[];
  readonly connectSeconds?: number;
  readonly aliveSeconds: number;
  readonly aliveCount: number;
  readonly limitsRekeying: boolean;
  readonly environment: Readonly<Record<string, string>>;
  /** Any other option, by its lower-case keyword. Undefined for `none`. */
  readonly option: (keyword: string) => string | undefined;
  readonly has: (keyword: string) => boolean;
  /** Whether a yes-or-no option that is off by default is on. */
  readonly isOn: (keyword: string) => boolean;
}

export function settingsFrom(alias: string, options: SshOptions): SshSettings {
  const list = (keyword: string, usual: readonly string[] = []): string[] =>
    (options.get(keyword) ?? usual).filter((value) => value.toLowerCase() !== 'none');
  const option = (keyword: string): string | undefined => list(keyword)[0];
  const choice = (keyword: string, usual: string): string => plainChoice(option(keyword) ?? usual);
  const names = {
    alias,
    address: option('hostname') ?? alias,
    port: Number(option('port') ?? 22),
    user: options.get('user')?.[0] ?? localUser(),
    hostKeyAlias: option('hostkeyalias')?.toLowerCase(),
  };
  const tokens = hostTokens({ ...names, proxyJump: option('proxyjump') });
  const expanded = (keyword: string, expand: typeof expandPath): string | undefined =>
    list(keyword).map((value) => expand(value, tokens))[0];
  const agent = agentPath(options.get('identityagent')?.[0] ?? 'SSH_AUTH_SOCK', tokens);
  const forwarding = choice('forwardagent', 'no');
  const switches = { publickey: 'pubkey', 'keyboard-interactive': 'kbdinteractive', password: 'password' };
  const enabled = Object.entries(switches).filter(([, name]) => choice(`${name}authentication`, 'yes') !== 'no');
  const methods = enabled.map(([method]) => method);
  return {
    ...names,
    proxyJump: expanded('proxyjump', expandTokens),
    proxyCommand: expanded('proxycommand', expandTokens),
    controlPath: expanded('controlpath', expandPath),
    identityFiles: list('identityfile').map((path) => expandPath(path, tokens)),
    agent,
    forwardedAgent:
      forwarding === 'no' ? undefined : forwarding === 'yes' ? agent : agentPath(option('forwardagent') ?? '', tokens),
    methods: (option('preferredauthentications')?.split(',') ?? methods).filter((method) => methods.includes(method)),
    passwordPrompts: Number(option('numberofpasswordprompts') ?? 3),
    hostKeyChecking: choice('stricthostkeychecking', 'ask').replace('off', 'no'),
    requiredRsaBits: Number(option('requiredrsasize') ?? 1024),
    userKnownHosts: list('userknownhostsfile', defaultKnownHosts).map((path) => expandPath(path, tokens)),
    globalKnownHosts: list('globalknownhostsfile', defaultGlobalKnownHosts).map(expandHome),
    connectSeconds: parseSeconds(option('connecttimeout') ?? '') || undefined,
    aliveSeconds: parseSeconds(option('serveraliveinterval') ?? '') || defaultAliveSeconds,
    aliveCount: Number(option('serveralivecountmax') ?? 3),
    // `ssh -G` prints no limit as `0 0`.
    limitsRekeying: list('rekeylimit').some((limit) => /[1-9]/.test(limit)),
    environment: sentEnvironment(list('sendenv'), list('setenv')),
    option,
    has: (keyword) => options.has(keyword),
    isOn: (keyword) => choice(keyword, 'no') !== 'no',
  };
}

/** `user@address:port`, for messages. */
export function loginName({ user, address, port }: SshSettings): string {
  return `${user}@${endpointName({ address, port })}`;
}

export function endpointName({ address, port }: Pick<SshSettings, 'address' | 'port'>): string {
  return port === 22 ? address : `${address.includes(':') ? `[${address}]` : address}:${port}`;
}

function agentPath(written: string, tokens: Tokens): string | undefined {
  if (written === 'none') return undefined;
  const variable = written === 'SSH_AUTH_SOCK' ? written : /^\$(\w+)$/.exec(written)?.[1];
  return (variable ? process.env[variable] : expandPath(written, tokens)) || undefined;
}

function sentEnvironment(patterns: readonly string[], assignments: readonly string[]): Record<string, string> {
  const own = patterns.length > 0 ? Object.entries(environmentWithoutSecrets()) : [];
  const sent = own.filter(([name]) => patterns.some((pattern) => matchesWildcard(name, pattern)));
  const set = assignments.map((assignment) => assignment.split(/=(.*)/s, 2)).reverse();
  return Object.fromEntries([...sent, ...set].map(([name = '', value = '']) => [name, value]));
}
