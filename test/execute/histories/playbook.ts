// What a generated project holds, with no YAML in it.

/** `flag` is a parameter; `answer` is a probe's result, read from a file that the playbook keeps. */
export type Condition = 'flag' | 'not flag' | 'answer';
/** `live` is a command with an identity: of two such steps, the host is as the last one left it. */
export type StepType = 'command' | 'once' | 'always' | 'creates' | 'unless' | 'file' | 'live' | 'flush';

export interface Step {
  /** Stays the same through every edit. */
  key: string;
  type: StepType;
  version: number;
  /** The file that it keeps. Steps of several tasks may keep the same one. */
  file?: string;
  when?: Condition;
  loop?: boolean;
  /** Its text holds the answer. */
  reads?: boolean;
  /** It prints a token, which a step below it reads back on every run. */
  registers?: boolean;
  id?: boolean;
  notify?: string;
}

export interface Watch {
  on: 'task' | 'file' | 'folder';
  name: string;
}

export interface Task {
  /** Stays the same through every rename. */
  key: string;
  name: string;
  steps: Step[];
  laterPlay?: boolean;
  when?: Condition;
  loop?: boolean;
  template?: boolean;
  handler?: boolean;
  watch?: Watch;
  movedFrom?: string;
}

export interface Playbook {
  tasks: Task[];
  versions: Record<string, number>;
  flag: boolean;
  answer: boolean;
  items: string[];
  waits: boolean;
}

export interface Home {
  folder: string;
  file: string;
  /** Has a `project` in urk.config.yml. */
  explicit?: boolean;
  namespace?: boolean;
}

export interface Project {
  name: string;
  home: Home;
  playbook: Playbook;
  applied: Playbook[];
}

export const stepsOf = ({ tasks }: Playbook): Step[] => tasks.flatMap(({ steps }) => steps);

export function usesAnswer(playbook: Playbook): boolean {
  const holders = [...playbook.tasks, ...stepsOf(playbook)];
  return (
    playbook.waits || holders.some(({ when }) => when === 'answer') || stepsOf(playbook).some(({ reads }) => reads)
  );
}

/** Random edits leave nonsense behind. This drops what would be refused, or would move a task from its written place. */
export function validPart(playbook: Playbook): Playbook {
  const rank = (task: Task) => (task.laterPlay ? 2 : 0) + (task.handler ? 1 : 0);
  const sorted = structuredClone(playbook.tasks).sort((one, other) => rank(one) - rank(other));
  const liveWhens: string[] = [];
  for (const task of sorted) {
    if (task.handler) Object.assign(task, { loop: false, template: false, watch: undefined });
    task.steps = task.steps.filter((step, index) => {
      if (task.handler) return step.type === 'command';
      if (step.type === 'file') return task.steps.findIndex(({ file }) => file === step.file) === index;
      if (step.type !== 'live') return true;
      const whens = [...liveWhens, task.when ?? ''].sort().join();
      const fits = !task.loop && !task.template && (liveWhens.length === 0 || whens === 'flag,not flag');
      return fits && liveWhens.push(task.when ?? '');
    });
  }
  const tasks = sorted.filter(({ steps }) => steps.length > 0);
  for (const [index, task] of tasks.entries()) {
    if (task.watch && !pointsBack(task.watch, tasks, index)) task.watch = undefined;
    for (const step of task.steps) fitOptions(step, task, tasks);
  }
  return { ...structuredClone(playbook), tasks };
}

function pointsBack({ on, name }: Watch, tasks: Task[], index: number): boolean {
  if (on === 'task') return tasks.slice(0, index).some(({ key, handler }) => key === name && !handler);
  return !tasks.slice(index).some(({ steps }) => steps.some(({ file }) => file === name));
}

function fitOptions(step: Step, task: Task, tasks: Task[]): void {
  const handler = tasks.find(({ key }) => key === step.notify);
  if (task.handler || step.type === 'flush' || !handler || !handler.laterPlay !== !task.laterPlay)
    step.notify = undefined;
  if (task.loop || ['file', 'live', 'flush'].includes(step.type)) step.loop = false;
  if (step.type !== 'command' && step.type !== 'once') step.reads = false;
  if (step.type !== 'once') step.id = false;
  if (step.type !== 'once' || step.loop) step.registers = false;
  if (step.type === 'flush') step.when = undefined;
}
