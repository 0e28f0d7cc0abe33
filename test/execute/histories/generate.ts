import { Dice } from './dice.ts';
import { drawFeatures, type Feature } from './features.ts';
import { edit, newProjects, type Apply, type Edit, type Mishap, type Move } from './moves.ts';
import { stepsOf, type Condition, type Step, type StepType } from './playbook.ts';

/** A history depends on nothing but its seed and the features that are left out. */
export function generate(seed: number, without: readonly string[] = []): Move[] {
  return new Author(seed, without).write();
}

class Author extends Dice {
  private readonly history: Move[] = [];
  private readonly projects = newProjects();
  private readonly uses: Record<Feature, boolean>;
  private current: Move['in'] = 'shop';
  private steps = 0;

  constructor(seed: number, without: readonly string[]) {
    super(seed);
    this.uses = drawFeatures(this, without);
  }

  write(): Move[] {
    this.begin();
    const rounds = 3 + this.below(2);
    for (let round = 0; round < rounds; round++) {
      if (this.uses.projects && this.chance(0.6)) this.current = this.current === 'shop' ? 'blog' : 'shop';
      if (this.playbook.tasks.length === 0) this.begin();
      else this.round(round === rounds - 1);
    }
    return this.history;
  }

  private begin(): void {
    if (this.uses.projects) {
      this.add({ do: 'set home', set: { explicit: this.chance(0.4), folder: this.pick([this.current, 'deploy']) } });
      if (this.chance(0.2)) this.add({ do: 'set home', set: this.pick([{ namespace: true }, { file: 'other.yml' }]) });
    }
    if (this.uses.results && this.uses.drift) this.add({ do: 'flip', what: 'waits' });
    const keys = ['t0', 't1', 't2'].slice(0, this.chance(0.35) ? 3 : 2);
    for (const task of keys) this.add({ do: 'add task', task });
    if (this.uses.handlers) this.add({ do: 'add task', task: 'h', handler: true });
    for (const { key, handler } of this.playbook.tasks) {
      for (let at = 0, count = 1 + this.below(handler || this.uses.watch ? 2 : 3); at < count; at++)
        this.addStep(key, at, handler ? 'command' : undefined);
    }
    for (const [index, task] of keys.entries()) {
      const set = (feature: Feature, share: number, options: object) =>
        this.uses[feature] && this.chance(share) && this.add({ do: 'set task', task, set: options });
      set('loops', 0.5, { loop: true });
      set('templates', 0.5, { template: true });
      set('plays', index > 0 ? 0.7 : 0, { laterPlay: true });
      if (this.conditions.length > 0 && this.chance(index > 0 ? 0.55 : 0.2)) this.add(this.setWhen(task));
      if (this.uses.watch && this.chance(0.7)) this.addStep(task, this.below(3), index > 0 ? 'command' : 'file');
      if (this.uses.watch && index > 0 && this.chance(0.8)) this.add(this.setWatch(task));
      if (this.uses.identity && index < 2) {
        this.add({ do: 'add step', task, at: this.below(2), step: { key: `s${this.steps++}`, type: 'live' } });
        this.add({ do: 'set task', task, set: { when: index ? 'not flag' : 'flag' } });
      }
    }
    if (this.uses.upgrade && this.current === 'shop') this.applyFirstRelease();
    else this.add(this.apply(this.chance(0.75)));
  }

  /** It is asked only for what it does right: its faults would show later, and be laid at the wrong door. */
  private applyFirstRelease(): void {
    const { tasks } = this.playbook;
    const plain = tasks.every(({ when, laterPlay, watch }) => !when && !laterPlay && watch?.on !== 'folder');
    const step = this.pickStep();
    const twice = plain && step.type !== 'once';
    this.add({ ...this.apply(twice || this.chance(0.5)), planFirst: false, firstRelease: true });
    if (!twice) return;
    this.add({ do: 'edit step', step: step.key });
    const kill = { mishap: { what: 'kill between', at: this.below(8) } } as const;
    this.add({ do: 'apply', firstRelease: true, ...this.pick([kill, { only: tasks[0]!.key }]) });
  }

  private round(last: boolean): void {
    const latest = this.history.at(-1)!;
    const troubled = latest.do === 'apply' && latest.mishap !== undefined;
    const reverts = this.projects[this.current].applied.length > 1 && this.chance(troubled ? 0.6 : 0.35);
    if (reverts) this.add({ do: 'revert' });
    else this.changeValues();
    for (let count = reverts ? Number(this.chance(0.3)) : this.pick([0, 1, 1, 1, 2]); count > 0; count--) {
      if (stepsOf(this.playbook).length > 0) this.change();
    }
    this.add(this.apply(last));
  }

  private changeValues(): void {
    const { uses } = this;
    if ((uses.when || uses.identity) && this.chance(0.7)) this.add({ do: 'flip', what: 'flag' });
    if (uses.results && this.chance(0.6)) this.add({ do: 'flip', what: 'answer' });
    const items = this.pick([['a'], ['b'], ['a', 'b'], ['a', 'c'], ['c', 'b']]);
    if (uses.loops && this.chance(0.7)) this.add({ do: 'set items', items });
  }

  /** Most often one whose change others have to learn of. */
  private pickStep(): Step {
    const { tasks } = this.playbook;
    const watched = tasks.map(({ watch }) => watch?.name).filter(Boolean);
    const causes = tasks.flatMap(({ key, steps }) =>
      steps.filter(({ file, notify }) => notify ?? (watched.includes(key) || watched.includes(file))),
    );
    return this.pick(causes.length > 0 && this.chance(0.6) ? causes : stepsOf(this.playbook));
  }

  private change(): void {
    const { uses } = this;
    const step = this.pickStep();
    const task = this.pick(this.playbook.tasks).key;
    const once = stepsOf(this.playbook).find(({ type }) => type === 'once');
    const made = this.choose<Parameters<Author['add']>[0] | void>([
      [6, () => ({ do: 'edit step', step: step.key })],
      [1, () => this.addStep(task, this.below(3))],
      [0.7, () => ({ do: 'drop step', step: step.key })],
      [this.conditions.length > 0 && 0.5, () => this.setWhen(task)],
      [uses.watch && 0.5, () => this.setWatch(task)],
      [uses.renames && 3, () => ({ do: 'rename task', task })],
      [uses.renames && 1, () => ({ do: 'drop task', task })],
      [uses.moved_from && 4, () => ({ do: 'rename task', task, movedFrom: true })],
      [uses.moves && 4, () => ({ do: 'move step', step: step.key, task, at: this.below(3) })],
      [uses.drift && 4, () => ({ do: 'drift', step: step.key })],
      [uses.id && !!once && 2, () => ({ do: 'set step', step: once!.key, set: { id: true } })],
      [uses.id && !!once && 2, () => ({ do: 'edit step', step: once!.key })],
      [uses.projects && 1, () => ({ do: 'set home', set: this.pick([{ explicit: true }, { folder: 'renamed' }]) })],
    ]);
    if (made) this.add(made);
  }

  private addStep(task: string, at: number, wanted?: StepType): void {
    const { uses } = this;
    const key = `s${this.steps++}`;
    const types = { command: 4, once: 3, file: 3, always: 0.5, flush: uses.handlers && 1 };
    const weights = Object.entries({ ...types, creates: uses.guards && 1, unless: uses.guards && 3 });
    const type = wanted ?? this.choose(weights.map(([name, weight]) => [weight, () => name as StepType]));
    const step: Omit<Step, 'version'> = { key, type };
    const files = stepsOf(this.playbook).flatMap(({ file }) => file ?? []);
    if (type === 'file')
      step.file =
        files.length > 0 && this.chance(0.3) ? this.pick(files) : `${uses.sources ? 'source' : 'f'}${key.slice(1)}`;
    if (type === 'once' && uses.results && this.chance(0.5)) step.registers = true;
    this.add({ do: 'add step', task, at, step });
    const set = (wanted: boolean, share: number, options: () => Partial<Step>) =>
      wanted && this.chance(share) && this.add({ do: 'set step', step: key, set: options() });
    set(this.conditions.length > 0, 0.3, () => ({ when: this.pick(this.conditions) }));
    set(uses.loops && type !== 'file', 0.25, () => ({ loop: true }));
    set(uses.results && type !== 'file', 0.15, () => ({ reads: true }));
    set(uses.id && !uses.upgrade && type === 'once', 0.5, () => ({ id: true }));
    set(uses.handlers && task !== 'h', 0.5, () => ({ notify: 'h' }));
  }

  private setWhen(task: string): Edit {
    return { do: 'set task', task, set: { when: this.pick(this.conditions) } };
  }

  private setWatch(task: string): Edit {
    const { tasks } = this.playbook;
    const place = tasks.findIndex(({ key }) => key === task);
    const earlier = tasks.slice(0, Math.max(1, place));
    const files = earlier.flatMap(({ steps }) => steps.flatMap(({ file }) => file ?? []));
    const watch =
      files.length > 0 && this.chance(0.7)
        ? { on: this.pick(['file', 'folder'] as const), name: this.pick(files) }
        : { on: 'task' as const, name: this.pick(earlier).key };
    return { do: 'set task', task, set: { watch } };
  }

  private apply(undisturbed: boolean): Apply {
    const { uses, playbook } = this;
    const move: Apply = { do: 'apply' };
    if (this.projects[this.current].applied.length > 0 && this.chance(0.3)) move.planFirst = true;
    const steps = stepsOf(playbook);
    if (undisturbed || steps.length === 0) return move;
    if (uses.only && this.chance(0.5)) move.only = this.pick(playbook.tasks).key;
    // A mishap shows only if its step runs, as one that was just edited does.
    const latest = this.history.at(-1)!;
    const edited = steps.find(({ key }) => 'step' in latest && key === latest.step);
    const { key, file } = edited && this.chance(0.8) ? edited : this.pick(steps);
    const guard = steps.find(({ type }) => type === 'unless')?.key;
    move.mishap = this.choose<Mishap | undefined>([
      [1, () => undefined],
      [uses.failures && 3, () => ({ what: 'fail', step: file ?? key })],
      [uses.kills && 1, () => ({ what: 'kill', step: file ?? key })],
      [uses.kills && 2, () => ({ what: 'kill between', at: this.below(10) })],
      [!!guard && 0.5, () => ({ what: this.pick(['guard hangs', 'guard is missing'] as const), step: guard! })],
      [playbook.waits && !!file && 2, () => ({ what: 'meddle', file: file! })],
    ]);
    return move;
  }

  private get playbook() {
    return this.projects[this.current].playbook;
  }

  private get conditions(): Condition[] {
    const byFlag: Condition[] = this.uses.when ? ['flag', 'flag', 'not flag'] : [];
    return this.uses.results ? [...byFlag, 'answer', 'answer'] : byFlag;
  }

  private add(made: Edit | Apply | { do: 'drift'; step: string }): void {
    const move = { ...made, in: this.current };
    this.history.push(move);
    edit(this.projects[this.current], move);
  }
}
