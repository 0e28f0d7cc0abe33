import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { dialectNamed, hasJinja } from '../../render/index.ts';
import { child } from '../../spec/node-value.ts';
import type { Node } from '../../spec/node.ts';
import { specError } from '../../model/problem.ts';
import { didYouMean } from '../../spec/suggest.ts';
import type { Problems } from '../../model/problems.ts';
import { stockDirectory, stockKindsDirectory, stockNames } from './stock.ts';
import type { Template, WrittenTask } from './documents.ts';
import { entriesOf, isTrue, writtenText } from './nodes.ts';
import { besides } from './sources.ts';

/** The file that a `use` names: a path, or else a stock template. */
export function usedFile(target: Node): string {
  const { place } = target;
  const name = writtenText(target);
  if (!name) throw specError('bad-use', '"use" must name a file or a stock template', place);
  if (hasJinja(name)) {
    const suggestion = 'Write one task for each template, and choose between them with "when".';
    throw specError('bad-use', '"use" cannot hold a {{ value }}', place, suggestion);
  }
  if (/\/|\.(ya?ml|json)$/.test(name)) return besides(place.file, name);
  const names = stockNames();
  if (names.includes(name)) return join(stockDirectory(), `${name}.yml`);
  const suggestion = existsSync(besides(place.file, `${name}.yml`))
    ? `For the file, write "./${name}.yml".`
    : (didYouMean(name, names) ?? '"urk templates list" shows them. A file is written as "./name.yml".');
  throw specError('unknown-template', `there is no stock template "${name}"`, place, suggestion);
}

/** The file that the `use` of a kind names: one of stock kinds, or else as for a task. */
export function usedKindsFile(target: Node): string {
  const name = writtenText(target) ?? '';
  const names = stockNames(stockKindsDirectory());
  if (names.includes(name)) return join(stockKindsDirectory(), `${name}.yml`);
  const isPlainName = /^[\w-]+$/.test(name) && !existsSync(besides(target.place.file, `${name}.yml`));
  if (!isPlainName || stockNames().includes(name)) return usedFile(target);
  const suggestion = didYouMean(name, names) ?? `There are ${names.join(', ')}. A file is written as "./name.yml".`;
  throw specError('unknown-template', `there are no stock kinds "${name}"`, target.place, suggestion);
}

export function checkUse(task: WrittenTask, template: Template, problems: Problems): void {
  const given = entriesOf(task.options.get('with'));
  const target = writtenText(task.options.get('use'));
  const unset = [...template.params.keys()].filter((name) => !given.has(name));
  for (const [name, { keyPlace }] of given) {
    if (template.params.has(name)) continue;
    const all = template.params.size > 0 ? `It takes ${[...template.params.keys()].join(', ')}.` : 'It takes none.';
    const message = `${target} has no parameter "${name}"`;
    problems.error('unknown-parameter', message, keyPlace, didYouMean(name, unset) ?? all);
  }
  for (const [name, { keyPlace, node }] of template.params) {
    const from = child(node, 'from');
    if (from && !given.has(name)) {
      const suggestion = 'Declare the parameter in the playbook too, and hand it on under "with".';
      problems.error(
        'bad-use',
        `"from" fills only a playbook's parameters, not "${name}" of ${target}`,
        from.place,
        suggestion,
      );
    }
    // Under a dialect the inventory may give it.
    if (dialectNamed(template.dialect ?? 'urk')) continue;
    if (given.has(name) || !isTrue(child(node, 'required')) || child(node, 'default')) continue;
    problems.add([
      {
        rule: 'missing-parameter',
        severity: 'error',
        message: `${target} needs the parameter "${name}"`,
        place: task.place,
        suggestion: 'Give it under "with".',
        related: [{ message: 'declared here', place: keyPlace }],
      },
    ]);
  }
  const hook = task.steps.find((step) => step.phase !== 'steps');
  if (hook) {
    const suggestion =
      'Hooks belong to one task. Put it on a task of the template, or "watch" this one from a new task.';
    problems.error('bad-use', `a task with "use" cannot have "${hook.phase}"`, hook.place, suggestion);
  }
}
