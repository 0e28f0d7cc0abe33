/** What templates read as `facts`. A type alias, so that it counts as JSON. */
export type Facts = {
  /** Every field of os-release in lower case, and `family`. The named ones are empty where the host lacks them. */
  readonly os: {
    readonly [field: string]: string;
    readonly id: string;
    readonly id_like: string;
    readonly name: string;
    readonly pretty_name: string;
    readonly version_id: string;
    readonly version_codename: string;
    /** `debian`, `redhat`, `alpine`, `suse`, `arch`, or else the id. */
    readonly family: string;
  };
  readonly kernel: string;
  /** As `uname -m` prints it. */
  readonly arch: string;
  readonly hostname: string;
  readonly cpus: number;
  readonly memory_mb: number;
  /** IPv4 first, without loopback and link-local ones. */
  readonly addresses: readonly string[];
  /** The login account, before any sudo. */
  readonly user: string;
  readonly home: string;
  /** The port that this SSH login arrived on; 0 if there is none. */
  readonly ssh_port: number;
  readonly package_manager: 'apt' | 'dnf' | 'yum' | 'apk' | 'none';
  readonly init: 'systemd' | 'openrc' | 'sysv' | 'none';
};

export const factNames: readonly (keyof Facts)[] = [
  'os',
  'kernel',
  'arch',
  'hostname',
  'cpus',
  'memory_mb',
  'addresses',
  'user',
  'home',
  'ssh_port',
  'package_manager',
  'init',
];
