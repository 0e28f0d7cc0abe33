import type { Command, Step } from '../../model/task.ts';
import type { Library } from '../../model/work.ts';
import { MASK } from '../../spec/secrets.ts';
import type { NumberedStep } from '../program/numbering.ts';
import { explainerOf, type PlayState } from './context.ts';

// A secret's previous value is known to nobody here, so it cannot be masked. Where it may lie, the host's text is hidden.

const WORD = /[^\s,;:'"()]+/g;
const ATTRIBUTE = /^(?:mode|owner|group) \S+, wanted \S+$/;

/** Whether a secret went into this step or its file, in this run or in an earlier one. */
export function mayMeetOldSecret(play: PlayState, { step, owner }: NumberedStep<Command>): boolean {
  if (step.sensitive || explainerOf(play, owner).hidesOldSecret()) return true;
  const paths = pathsOf(step);
  const { tasks } = play.numbering;
  const steps = tasks.flatMap((task) => [...task.steps, ...Object.values(task.hooks).flat()]);
  const sharesFile = (other: Step): boolean =>
    other.type === 'command' && other.sensitive && pathsOf(other).some((path) => paths.includes(path));
  if (
    steps.flatMap((entry): readonly NumberedStep[] => entry.resolved ?? [entry]).some((entry) => sharesFile(entry.step))
  )
    return true;

  const isNew = !play.stored?.has(owner.task.name);
  return [...(play.stored?.values() ?? [])].some(({ name, steps: markers }) =>
    [...markers.values()].some(({ sensitive, kind, label }) => {
      if (!sensitive) return false;
      if (label.match(WORD)?.some((word) => paths.includes(word.replace(/^[<>]+/, '')))) return true;
      // A step with a name of its own does not say which file it wrote, and its task may be this one, renamed.
      return isNew && kind === step.kind && !label.includes('/') && !tasks.some(({ task }) => task.name === name);
    }),
  );
}

/** The differences that a check found, one on each line. Where it compared a secret, each ends at the host's value. */
export function shownDrifts(play: PlayState, { step, owner }: NumberedStep<Command>, drifts: string): string {
  const { check = '', action, libraries = [] } = step.work;
  if (drifts === '' || !(step.sensitive || explainerOf(play, owner).hidesOldSecret())) return drifts;
  // What neither the kind nor the spec wrote came from the host.
  const written = new Set([check, action, ...libraries.flatMap(sourcesOf), ...pathsOf(step)].join('\n').match(WORD));
  const shown = (line: string): string => {
    const [found = '', ...wanted] = line.split(', wanted ');
    const foreign = [...found.matchAll(WORD)].find(([word]) => !written.has(word));
    if (!foreign || (ATTRIBUTE.test(line) && !play.secrets.occurIn(line))) return line;
    return [found.slice(0, foreign.index) + MASK, ...wanted].join(', wanted ');
  };
  return drifts.split('\n').map(shown).join('\n');
}

function sourcesOf({ source, needs = [] }: Library): string[] {
  return [source.replace(/^\s*#.*/gm, ''), ...needs.flatMap(sourcesOf)];
}

function pathsOf({ claims, touches = [] }: Command): string[] {
  return [...claims, ...touches].flatMap(({ identity }) => /^path:(.*)/s.exec(identity)?.[1] ?? []);
}
