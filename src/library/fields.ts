import { absolutePath, choice, duration, flag, integer, list, map, mode } from '../kinds/fields/index.ts';
import { oneLine, required, text, unhashed, withFallback } from '../kinds/fields/index.ts';

/** The field constructors that a program's own kinds may use. */
export const fields = {
  text,
  oneLine,
  flag,
  integer,
  choice,
  duration,
  mode,
  absolutePath,
  list,
  map,
  required,
  withFallback,
  unhashed,
} as const;
