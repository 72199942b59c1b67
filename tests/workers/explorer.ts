// A controlled scheduler. It runs ordinary code, stops it at every access to shared memory, and tries every order.
//
// A thread is a function that is called again and again with its plain local state. To move it on by one access, the
// function is run anew: its earlier accesses give what they gave before, one more is made, and the next one aborts it.

export interface Thread<Local> {
  local: Local;
  /** What the accesses of the call under way have returned. */
  results: unknown[];
  /** The word that it sleeps on. */
  sleepsOn?: number;
  hasEnded?: boolean;
}

export interface World<Local> {
  memory: Record<number, number>;
  threads: Thread<Local>[];
}

/** Returns the next local state, or undefined to end the thread. */
export type Program<Local> = (local: Local) => Local | undefined;

const PAUSE = Symbol('pause');
let running: { world: World<unknown>; thread: Thread<unknown>; at: number; hasMoved: boolean; choice: number };
let choices = 1;
let unwritten = 0;

/** One indivisible step of the running thread. */
export function access<Result>(action: (memory: Record<number, number>) => Result): Result {
  const { thread, world } = running;
  if (running.at === thread.results.length) {
    if (running.hasMoved) throw PAUSE;
    running.hasMoved = true;
    thread.results = [...thread.results, action(world.memory)];
    if (thread.sleepsOn !== undefined) throw PAUSE;
  }
  return thread.results[running.at++] as Result;
}

const load = (index: number): number => running.world.memory[index] ?? unwritten;
const update = (index: number, next: (value: number) => number): number =>
  access((memory) => {
    const value = load(index);
    memory[index] = next(value) | 0;
    return value;
  });

/** To stand in for the global. */
export const atomics = {
  load: (_, index) => access(() => load(index)),
  store: (_, index, value) => update(index, () => value),
  add: (_, index, value) => update(index, (old) => old + value),
  compareExchange: (_, index, from, to) => update(index, (old) => (old === (from | 0) ? to : old)),
  wait: (_, index, seen) =>
    access(() => {
      if (load(index) === seen) running.thread.sleepsOn = index;
      return 'ok';
    }),
  notify: (_, index, count = Infinity) =>
    access(() => {
      const sleepers = running.world.threads.filter(({ sleepsOn }) => sleepsOn === index);
      // Any of them may be first in line.
      choices = count < sleepers.length ? sleepers.length : 1;
      for (let left = Math.min(count, sleepers.length); left > 0; left--) {
        sleepers[(running.choice + left) % sleepers.length].sleepsOn = undefined;
      }
      return 0;
    }),
};

/** To stand in for an array, so that plain reads and writes are steps too. */
export const words = new Proxy([], {
  get: (_, index) => atomics.load(undefined, Number(index)),
  set: (_, index, value) => atomics.store(undefined, Number(index), value) !== undefined,
});

export const copyOf = <Local>({ memory, threads }: World<Local>): World<Local> => ({
  memory: { ...memory },
  threads: threads.map((thread) => ({ ...thread })),
});

function step<Local>(before: World<Local>, index: number, program: Program<Local>, choice: number): World<Local> {
  const world = copyOf(before);
  const thread = world.threads[index];
  running = { world, thread, at: 0, hasMoved: false, choice };
  try {
    const local = program(thread.local);
    Object.assign(thread, { local: local ?? thread.local, results: [], hasEnded: local === undefined });
  } catch (thrown) {
    if (thrown !== PAUSE) throw thrown;
  }
  return world;
}

const keyOf = ({ memory, threads }: World<unknown>): string =>
  JSON.stringify(memory) + threads.map((t) => `|${Object.values(t.local)};${t.results};${t.sleepsOn};${+!!t.hasEnded}`);

interface Scenario<Local> {
  locals: Local[];
  program: Program<Local>;
  /** What a word holds until it is written. */
  initialWord?: number;
  /** What may happen to a world from outside, such as the death of a thread. */
  accidents?(world: World<Local>): World<Local>[];
  /** Whether that thread may not move now. */
  isHeld?(world: World<Local>, index: number): boolean;
  /** Throws if a world in which no thread can move is not a good end. */
  checkEnd(world: World<Local>): void;
}

/** Visits every reachable state, and says how many there are. */
export function explore<Local>({
  locals,
  program,
  initialWord = 0,
  accidents,
  isHeld,
  checkEnd,
}: Scenario<Local>): number {
  const real = globalThis.Atomics;
  const stack: World<Local>[] = [{ memory: {}, threads: locals.map((local) => ({ local, results: [] })) }];
  const seen = new Set<string>();
  unwritten = initialWord;
  Reflect.set(globalThis, 'Atomics', atomics);
  try {
    for (let world = stack.pop(); world; world = stack.pop()) {
      const next: World<Local>[] = [];
      for (const [index, { sleepsOn, hasEnded }] of world.threads.entries()) {
        if (hasEnded || sleepsOn !== undefined || isHeld?.(world, index)) continue;
        choices = 1;
        for (let choice = 0; choice < choices; choice++) next.push(step(world, index, program, choice));
      }
      if (next.length === 0) checkEnd(world);
      for (const successor of [...next, ...(accidents?.(world) ?? [])]) {
        const { size } = seen;
        if (seen.add(keyOf(successor)).size > size) stack.push(successor);
      }
    }
  } finally {
    Reflect.set(globalThis, 'Atomics', real);
  }
  return seen.size;
}
