import type { Command } from '../../model/task.ts';
import { formsOf } from '../../spec/masking/forms.ts';
import type { Secrets } from '../../spec/secrets.ts';
import { wholePayload } from '../play/transfer.ts';

/** What a bundle masks in its output, longest first: the secrets that its steps hold, and no other of the run. */
export async function textsToMask(commands: readonly Command[], secrets: Secrets): Promise<string[]> {
  const held = new Set<string>();
  for (const { sensitive, secretEnv, work, env, cwd, creates, unless } of commands) {
    if (!sensitive && !secretEnv) continue;
    const content = sensitive && work.content && (await wholePayload(await work.content.open(Buffer.alloc(0))));
    const fields = sensitive
      ? [work.check, work.action, work.message, work.batchItem, cwd, creates, unless, content]
      : [];
    for (const secret of secrets.split([...fields, ...Object.values(env)].filter(Boolean).join('\0')).found) {
      held.add(secret);
    }
  }
  const forms = new Set([...held].flatMap(formsOf).filter((form) => !/[\n\0]/.test(form)));
  return [...forms].toSorted((left, right) => right.length - left.length);
}
