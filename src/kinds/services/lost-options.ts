import type { WorkContext } from '../fields/kind.ts';

/** For a step whose program is started by a daemon, in surroundings that the daemon chooses. */
export function warnOfLostOptions(context: WorkContext, program: string, advice: Record<'env' | 'cwd', string>): void {
  for (const option of context.surroundings) {
    context.warn({
      rule: 'lost-option',
      message: `"${option}" does not reach the ${program}, which is not started by this step's shell`,
      suggestion: advice[option],
    });
  }
}

export function warnOfServiceOptions(context: WorkContext): void {
  warnOfLostOptions(context, 'service', {
    env: 'Use Environment= in its unit, or its file in /etc/default.',
    cwd: 'Use WorkingDirectory= in its unit.',
  });
}
