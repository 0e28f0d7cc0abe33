export interface System {
  suite: 'bullseye' | 'bookworm' | 'trixie';
  /** Packages on top of the base, and then a script that puts them in charge. */
  swap?: { packages: string[]; script: string };
  /** The package that runs crontabs on a booted host. */
  cron: string;
}

// Ubuntu keeps GNU's cp, mv and rm beside the Rust coreutils. tzdata does not install with this version's date.
const rustTools = `for tool in /usr/lib/cargo/bin/coreutils/*; do
  case \${tool##*/} in cp | mv | rm | date) continue ;; esac
  for folder in /usr/bin /usr/sbin; do [ ! -e "$folder/\${tool##*/}" ] || /usr/bin/cp -sf "$tool" "$folder"; done
done
for tool in sudo visudo; do ln -sf "$(command -v "$tool-rs")" "$(command -v "$tool")"; done`;

/** What a Debian host can be made of. */
export const systems = {
  debian12: { suite: 'bookworm', cron: 'cron' },
  debian11: { suite: 'bullseye', cron: 'cron' },
  debian13: { suite: 'trixie', cron: 'cron' },
  /** The nearest thing to current Ubuntu. */
  rust: { suite: 'trixie', cron: 'cron', swap: { packages: ['rust-coreutils', 'sudo-rs'], script: rustTools } },
  /** The shell and the cron of Red Hat's systems. */
  bash: { suite: 'trixie', cron: 'cronie', swap: { packages: ['cronie'], script: 'ln -sf bash /bin/sh' } },
} satisfies Record<string, System>;

export type SystemName = keyof typeof systems;

/** Of every host that names none. */
export const defaultSystem = (process.env.URK_TEST_SYSTEM || 'debian12') as SystemName;

if (!(defaultSystem in systems)) throw new Error(`URK_TEST_SYSTEM must be one of ${Object.keys(systems).join(', ')}`);
