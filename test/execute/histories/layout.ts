import { usesAnswer, type Condition, type Playbook, type Project, type Step, type Task } from './playbook.ts';
import { askTask, contentOf, switchOf } from './render.ts';

/** One step, for one item. */
export interface Action {
  step: Step;
  /** What it writes to the trace. For a command that is also all that it means. */
  traced: string;
  /** What it means. */
  text: string;
  /** The same through every edit. */
  lineage: string;
  content?: string;
}

/** One task as the host knows it. */
export interface Instance {
  task: Task;
  name: string;
  oldName?: string;
  item?: string;
  skipped: boolean;
  selected: boolean;
  actions: Action[];
}

/** The tasks in their order, with loops and conditions worked out. `answer` is what the probe will print. */
export function layout(project: Project, playbook: Playbook, answer: string, only?: string): Instance[] {
  const prefix = project.home.namespace ? `${project.name}.` : '';
  const truths = { flag: playbook.flag, 'not flag': !playbook.flag, answer: answer === 'on' };
  const holds = (when?: Condition) => when === undefined || truths[when];

  function action(step: Step, item?: string): Action {
    const suffix = item ? `-${item}` : '';
    const lineage = step.key + suffix;
    if (step.file) {
      const { file } = step;
      const content = file === switchOf(project) ? (playbook.answer ? 'on' : 'off') : contentOf(playbook, file);
      return { step, lineage, traced: file, text: `${file}=${content}`, content };
    }
    const text = `${step.key}v${step.version}${suffix}${step.reads ? `-${answer}` : ''}`;
    return { step, lineage, traced: text, text };
  }

  function instance(task: Task, item?: string): Instance {
    const nameFor = (name: string) => prefix + [name, item, task.template && 'main'].filter(Boolean).join('.');
    const actions = task.steps
      .filter(({ when }) => holds(when))
      .flatMap((step) => (step.loop ? playbook.items : [item]).map((one) => action(step, one)));
    return {
      task,
      item,
      actions,
      name: nameFor(task.name),
      oldName: task.movedFrom && nameFor(task.movedFrom),
      skipped: !holds(task.when) || (task.handler === true && actions.length === 0),
      selected: only === undefined || only === task.key,
    };
  }

  const switchStep: Step = { key: 'switch', type: 'file', version: 0, file: switchOf(project) };
  const ask: Task[] = usesAnswer(playbook) ? [{ key: 'ask', name: askTask(project), steps: [switchStep] }] : [];
  return [...ask, ...playbook.tasks].flatMap((task) =>
    (task.loop ? playbook.items : [undefined]).map((item) => instance(task, item)),
  );
}
