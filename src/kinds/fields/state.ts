import { withFallback } from './field.ts';
import type { Field } from './kind.ts';
import { choice } from './scalars.ts';

export type State = 'present' | 'absent';

export function stateField(description: string): Field<State> {
  return withFallback(choice(description, ['present', 'absent']), 'present');
}
