import { flag } from '../kinds/fields/index.ts';
import type { Inputs } from '../spec/input.ts';
import { child } from '../spec/node-value.ts';
import type { Node } from '../spec/node.ts';
import { specError } from '../model/problem.ts';
import { Secrets } from '../spec/secrets.ts';
import { didYouMean } from '../spec/suggest.ts';
import type { WrittenPlay } from './load/spec.ts';
import type { Amount, PlaySettings } from './play.ts';
import type { Problems } from '../model/problems.ts';
import { withMaskedErrors } from './scope/redact.ts';
import { textsOf } from './scope/evaluate.ts';
import { playScope } from './scope/play-scope.ts';
import { newCompilation, type Scope } from './scope/scope.ts';
import { readField } from './steps/fields.ts';

const sudoField = flag('Whether to become root.');

/** What is settled before any host is chosen. */
export function playSettings(play: WrittenPlay, inputs: Inputs): PlaySettings {
  const compilation = newCompilation({ inputs, secrets: new Secrets(), connected: false }, play.sources, 'settings');
  const { scope } = playScope(play.template, compilation);
  const setting = <T>(key: string, read: (node: Node) => T): T | undefined => {
    const node = child(play.node, key);
    if (!node) return undefined;
    const outcome = compilation.tracer.capture(() => read(node));
    if (outcome.state === 'failed') compilation.problems.add(outcome.problems);
    if (outcome.state === 'unknown') {
      const suggestion =
        'It can use parameters that have a default or are given with --set or --values, but nothing of a host.';
      compilation.problems.error(
        'not-known-yet',
        `"${key}" uses a value that is not known before hosts are chosen`,
        node.place,
        suggestion,
      );
    }
    return outcome.state === 'known' ? outcome.value : undefined;
  };
  checkInputs(play, inputs, compilation.problems);
  const settings = {
    hosts: setting('hosts', (node) => textsOf(node, scope, 'hosts')),
    sudo: setting('sudo', (node) => readField('sudo', sudoField, node, scope)) ?? true,
    serial: setting('serial', (node) => amounts('serial', node, scope)) ?? [],
    maxFailures: setting('max_failures', (node) => amounts('max_failures', node, scope)[0]),
  };
  withMaskedErrors(compilation, () => compilation.problems.throwErrors());
  return settings;
}

/** A values file may serve several playbooks, so there only a name that looks like a typo is worth a warning. */
export function checkInputs({ allParams, hasDialect, sources }: WrittenPlay, inputs: Inputs, problems: Problems): void {
  for (const [name, input] of inputs) {
    if (allParams.has(name)) continue;
    // Under a dialect it needs no declaration, but something must read it.
    if (hasDialect() && sources.allTexts().some((text) => text.includes(name))) continue;
    const message = `the playbook has no parameter "${name}" (from ${input.origin})`;
    const near = didYouMean(
      name,
      [...allParams].filter((param) => !inputs.has(param)),
    );
    const all = allParams.size > 0 ? `It takes ${[...allParams].join(', ')}.` : 'Declare it under "params".';
    if (input.type === 'text' && hasDialect()) problems.warn('unknown-parameter', message, undefined, near);
    else if (input.type === 'text') problems.error('unknown-parameter', message, undefined, near ?? all);
    else if (near) problems.warn('unknown-parameter', message, { ...input.node.place, excerpt: undefined }, near);
  }
}

function amounts(key: 'serial' | 'max_failures', node: Node, scope: Scope): Amount[] {
  return textsOf(node, scope, key).map((text) => {
    const percent = text.endsWith('%');
    const value = /^(\d+|\d+(\.\d+)?%)$/.test(text) ? Number.parseFloat(text) : NaN;
    if ((key === 'serial' ? value > 0 : value >= 0) && !(percent && value > 100)) return { value, percent };
    const count = key === 'serial' ? 'a count of at least 1' : 'a count';
    throw specError('bad-value', `"${key}" must be ${count}, or a percentage such as 25%`, node.place);
  });
}
