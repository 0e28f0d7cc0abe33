import type { LoadedPlaybook } from '../../compile/play.ts';
import type { Task } from '../../model/task.ts';
import { Secrets } from '../../spec/secrets.ts';
import { specOf } from '../syntax/playbook-route.ts';
import type { Call, Completion } from '../syntax/route.ts';
import type { Candidate } from './offer.ts';
import type { PathKind } from './paths.ts';

/** Names from the files that the line mentions. It only reads; a file that is broken gives no names and no message. */
export async function names(source: Exclude<Completion, PathKind>, call: Call, typed: string): Promise<Candidate[]> {
  try {
    if (source === 'template')
      return (await import('../../compile/load/stock.ts')).stockNames().map((word) => ({ word }));
    if (source === 'host') return await hostNames(call);
    const spec = specOf(call);
    if (spec === undefined) return [];
    const playbook = (await import('../../compile/playbook.ts')).loadPlaybook(spec);
    if (source === 'parameter') return parameterNames(playbook, typed);
    return offlineTasks(playbook).flatMap(source === 'tag' ? ({ tags }) => tags.map((word) => ({ word })) : taskNames);
  } catch {
    return [];
  }
}

function parameterNames({ params }: LoadedPlaybook, typed: string): Candidate[] {
  if (!typed.includes('=')) return params.map(({ name, description }) => ({ word: `${name}=`, description }));
  return params.flatMap(({ name, type, choices }) =>
    (choices ?? (type === 'boolean' ? [true, false] : [])).map((choice) => ({
      word: `${name}=${typeof choice === 'string' ? choice : JSON.stringify(choice)}`,
    })),
  );
}

/** Compiled as lint does it, so that no parameter's `from` runs. */
function offlineTasks({ plays }: LoadedPlaybook): Task[] {
  return plays.flatMap((play) => play.compile({ inputs: new Map(), secrets: new Secrets(), connected: false }).tasks);
}

/** `proxy` as well as `proxy.config`. */
function taskNames({ name }: Task): Candidate[] {
  const parts = name.split('.');
  return parts.map((_, index) => ({ word: parts.slice(0, index + 1).join('.') }));
}

async function hostNames(call: Call): Promise<Candidate[]> {
  const valuesOf = (name: string): string[] =>
    call.uses.flatMap(({ option, value }) => (option.name === name && value ? [value] : []));
  const paths = valuesOf('inventory');
  if (paths.length === 0) return (await writtenHosts(call)).map((word) => ({ word }));
  const { loadInventory } = await import('../../fleet/inventory/index.ts');
  const { hosts, groups } = await loadInventory(paths, {
    runExecutables: false,
    readValues: () => Promise.resolve(undefined),
  });
  return [
    ...[...groups.keys()].map((word) => ({ word, description: 'group' })),
    ...[...hosts.keys()].map((word) => ({ word, description: 'host' })),
  ];
}

async function writtenHosts(call: Call): Promise<string[]> {
  const spec = specOf(call);
  const plays = spec === undefined ? [] : (await import('../../compile/playbook.ts')).loadPlaybook(spec).plays;
  const hosts = plays.flatMap((play) => play.settings(new Map()).hosts ?? []);
  return hosts.length > 0 ? hosts.map((host) => host.replace(/^.*@/, '')) : ['local'];
}
