import { join } from 'node:path';
import { usesAnswer, type Condition, type Playbook, type Project, type Step, type Task } from './playbook.ts';

// Every command and every `validate` writes a line to `trace`, and then meets its mishap. They use only builtins.

const conditions: Record<Condition, string> = { flag: 'flag', 'not flag': 'not flag', answer: "answer.stdout == 'on'" };
const params = { flag: { default: true }, items: { default: ['a'] } };

export const switchOf = (project: Project): string => `switch-${project.name}`;
export const askTask = (project: Project): string => `ask-${project.name}`;
export const folderOf = (host: string, file: string): string => join(host, `${file}.d`);
export const pathOf = (host: string, file: string): string => join(folderOf(host, file), 'conf');
export const contentOf = (playbook: Playbook, file: string): string => `v${playbook.versions[file] ?? 0}`;

/** The files of the project's folder, by name. The guard of the step `hurried` gets a short time-out. */
export function render(project: Project, playbook: Playbook, host: string, hurried?: string): Record<string, string> {
  const files: Record<string, string> = {};
  const nameOf = (key?: string) => playbook.tasks.find((task) => task.key === key)?.name;
  const traced = (text: string, key: string) =>
    `echo "${text} $$" >>${host}/trace; [ ! -e ${host}/mishap.${key} ] || . ${host}/mishap.${key}`;
  const fileStep = (file: string, content: object) => ({
    file: { path: pathOf(host, file), ...content, validate: `: %s; ${traced(file, file)}` },
  });

  function work(step: Step, task: Task): object {
    const item = step.loop || task.loop ? '-{{ item }}' : '';
    const text = `${step.key}v${step.version}${item}${step.reads ? '-{{ answer.stdout }}' : ''}`;
    const shell = traced(text, step.key);
    const made = `${host}/made.${step.key}${item}`;
    const guard = `[ ! -e ${host}/guard.${step.key} ] || . ${host}/guard.${step.key}; test -e "${made}"`;
    const content = contentOf(playbook, step.file ?? '');
    switch (step.type) {
      case 'command':
        return { shell };
      case 'always':
        return { shell, rerun: 'always' };
      case 'once':
        return { shell: `${shell}; echo $$`, rerun: 'never', id: step.id ? step.key : undefined };
      case 'creates':
        return { shell: `${shell}; : >"${made}"`, creates: made };
      case 'unless':
        return { shell: `${shell}; : >"${made}"`, unless: guard, timeout: step.key === hurried ? '200ms' : undefined };
      case 'live':
        return { live: { text, key: step.key } };
      case 'flush':
        return { flush: true };
      case 'file':
        if (!step.file!.startsWith('source')) return fileStep(step.file!, { content });
        files[`${step.file}.txt`] = content;
        return fileStep(step.file!, { source: `${step.file}.txt` });
    }
  }

  function renderStep(step: Step, task: Task): object[] {
    const { key } = step;
    const when = step.when && conditions[step.when];
    const options = { name: key, when, for_each: step.loop ? '{{ items }}' : undefined, notify: nameOf(step.notify) };
    if (!step.registers) return [{ ...work(step, task), ...options }];
    const reader = `echo "read-${key}${task.loop ? '-{{ item }}' : ''} {{ ${key}.stdout }}" >>${host}/trace`;
    return [
      { ...work(step, task), ...options, register: key },
      { shell: reader, name: `read_${key}`, when, rerun: 'always' },
    ];
  }

  function renderTask(task: Task): object {
    const steps = task.steps.flatMap((step) => renderStep(step, task));
    const { on, name = '' } = task.watch ?? {};
    const options = {
      when: task.when && conditions[task.when],
      for_each: task.loop ? '{{ items }}' : undefined,
      watch: on && (on === 'task' ? nameOf(name) : `path:${(on === 'file' ? pathOf : folderOf)(host, name)}`),
      handler: task.handler,
      moved_from: task.movedFrom,
    };
    if (!task.template) return { ...options, steps };
    const names = ['flag', 'items', ...(task.loop ? ['item'] : [])];
    if (task.steps.some(({ when, reads }) => reads || when === 'answer')) names.push('answer');
    const each = (value: (name: string) => unknown) => Object.fromEntries(names.map((one) => [one, value(one)]));
    files[`${task.key}.yml`] = JSON.stringify({ params: each(() => ({ required: true })), tasks: { main: steps } });
    return { ...options, use: `./${task.key}.yml`, with: each((one) => `{{ ${one} }}`) };
  }

  const ask = [
    { ...fileStep(switchOf(project), { content: playbook.answer ? 'on' : 'off' }), name: 'switch' },
    ...(playbook.waits ? [{ wait: { command: `[ ! -e ${host}/meddle ] || . ${host}/meddle` } }] : []),
    { probe: `read -r word <${pathOf(host, switchOf(project))} || :; echo "$word"`, register: 'answer' },
  ];
  const live = {
    params: { text: { required: true }, key: { required: true } },
    identity: `live:${project.name}`,
    apply: traced('{{ text }}', '{{ key }}'),
  };
  const plays = [false, true].flatMap((later) => {
    const own = playbook.tasks.filter(({ laterPlay = false }) => laterPlay === later);
    const tasks: [string, object][] = own.map((task) => [task.name, renderTask(task)]);
    if (!later && usesAnswer(playbook)) tasks.unshift([askTask(project), ask]);
    const namespace = project.home.namespace ? project.name : undefined;
    const kinds = own.some(({ steps }) => steps.some(({ type }) => type === 'live')) ? { live } : undefined;
    return tasks.length > 0 ? [{ hosts: 'box', sudo: false, namespace, kinds, tasks: Object.fromEntries(tasks) }] : [];
  });
  files[project.home.file] = JSON.stringify(plays.length === 1 ? { params, ...plays[0] } : { params, plays });
  if (project.home.explicit) files['urk.config.yml'] = `project: ${project.name}-project\n`;
  return files;
}
