/** For each task, by its written index, the tasks that must come first. */
export type Graph = readonly ReadonlySet<number>[];

export interface Preferences {
  /** Each mover goes up to its target, with those of the tasks that it waits for that it `takes`: by default, all. */
  readonly befores?: readonly {
    readonly mover: number;
    readonly target: number;
    readonly takes?: (task: number) => boolean;
  }[];
  /** These come after all the others. */
  readonly last?: ReadonlySet<number>;
}

export function graphOf(edges: readonly { task: number; first: number }[], size: number): Set<number>[] {
  const graph = Array.from({ length: size }, () => new Set<number>());
  for (const { task, first } of edges) graph[task]?.add(first);
  return graph;
}

/**
 * Always takes the first task, in written order, that waits for nothing. So a task moves down only until what it waits
 * for has run. One that is written to go `before` another moves up to it instead, with what it waits for itself.
 * The order is short of some tasks if there is a cycle.
 */
export function sortTasks(graph: Graph, { befores = [], last = new Set() }: Preferences = {}): number[] {
  const rank = graph.map((_, task) => (last.has(task) ? graph.length + task : task));
  for (const { mover, target, takes } of befores.toSorted(
    (left, right) => Number(!!left.takes) - Number(!!right.takes) || left.target - right.target,
  )) {
    // A `before` aims at where its target is written, and a task that is pulled up at where its target has got to.
    const [stack, goal] = [[mover], takes || last.has(target) ? (rank[target] ?? 0) : target];
    for (let task = stack.pop(); task !== undefined; task = stack.pop()) {
      if ((rank[task] ?? 0) <= goal) continue;
      rank[task] = goal;
      for (const first of graph[task] ?? []) if (takes?.(first) ?? true) stack.push(first);
    }
  }
  const waiting = graph.map((firsts) => firsts.size);
  const followers = graph.map((): number[] => []);
  graph.forEach((firsts, task) => firsts.forEach((first) => followers[first]?.push(task)));
  const ready: number[] = [];
  const release = (task: number): void => push(ready, (rank[task] ?? 0) * graph.length + task);
  for (const [task, count] of waiting.entries()) if (count === 0) release(task);
  const order: number[] = [];
  for (let key = popLeast(ready); key !== undefined; key = popLeast(ready)) {
    order.push(key % graph.length);
    for (const follower of followers[key % graph.length] ?? []) {
      waiting[follower] = (waiting[follower] ?? 0) - 1;
      if (waiting[follower] === 0) release(follower);
    }
  }
  return order;
}

/** Tasks of which each waits for the next, and the last for the first. `sorted` is what `sortTasks` could order. */
export function findCycle(graph: Graph, sorted: readonly number[]): number[] {
  const done = new Set(sorted);
  const path = new Map<number, number>();
  let task = graph.findIndex((_, index) => !done.has(index));
  while (!path.has(task)) {
    path.set(task, path.size);
    task = [...(graph[task] ?? [])].find((first) => !done.has(first)) ?? task;
  }
  return [...path.keys()].slice(path.get(task));
}

/** The task, and all that it waits for, directly or not. */
export function awaitedBy(graph: Graph, task: number): Set<number> {
  const reached = new Set([task]);
  for (const next of reached) for (const first of graph[next] ?? []) reached.add(first);
  return reached;
}

function push(heap: number[], key: number): void {
  let index = heap.length;
  for (; index > 0 && (heap[(index - 1) >> 1] ?? 0) > key; index = (index - 1) >> 1)
    heap[index] = heap[(index - 1) >> 1] ?? 0;
  heap[index] = key;
}

function popLeast(heap: number[]): number | undefined {
  const [least, last] = [heap[0], heap.pop()];
  if (last === undefined || heap.length === 0) return least;
  let index = 0;
  for (let child = 1; child < heap.length; child = 2 * index + 1) {
    if ((heap[child + 1] ?? Infinity) < (heap[child] ?? 0)) child++;
    if ((heap[child] ?? 0) >= last) break;
    heap[index] = heap[child] ?? 0;
    index = child;
  }
  heap[index] = last;
  return least;
}
