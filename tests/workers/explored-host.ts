// Atomics and an event loop, made of the explorer's steps. No wait times out, so a lost wake-up is a deadlock.

import { access, BLOCKED, currentThread, type Memory } from './explorer.js';

const EVENT = 'event ';
const SLEEPER = 'sleeper ';

const namesIn = (memory: Memory, prefix: string): string[] =>
  Object.keys(memory)
    .filter((name) => name.startsWith(prefix))
    .sort();

/** Leaves an event for the {@link EventLoop}. For use in an action. */
export function post(memory: Memory, name: string, data = ''): void {
  memory[EVENT + name] = data;
}

/** For one thread, which makes a new one each time that its program starts. Waiting events come in every order. */
export class EventLoop {
  static current: EventLoop;
  readonly handlers = new Map<string, (data: string) => void>();

  constructor() {
    EventLoop.current = this;
  }

  /** Lets every promise settle that can, and unless `isDone`, handles an event and starts over. */
  async runUntil(isDone: () => boolean): Promise<void> {
    for (;;) {
      await new Promise((resolve) => process.nextTick(resolve));
      if (isDone()) return;
      const event = access((memory, choose) => {
        const names = namesIn(memory, EVENT);
        if (names.length === 0) return BLOCKED;
        const name = names[choose(names.length)];
        const data = memory[name];
        delete memory[name];
        return JSON.stringify([name.slice(EVENT.length), data]);
      });
      const [name, data] = JSON.parse(event);
      this.handlers.get(name)?.(data);
    }
  }
}

/** Every word starts as `unwritten`. */
function atomicsOf(unwritten: number) {
  const load = (memory: Memory, index: number) => (memory[index] ?? unwritten) as number;
  const update = (index: number, next: (value: number) => number): number =>
    access((memory) => {
      const value = load(memory, index);
      memory[index] = next(value) | 0;
      return value;
    });
  const fallsAsleep = (name: string, index: number, seen: number): boolean =>
    access((memory) => {
      if (load(memory, index) === seen) memory[SLEEPER + name] = index;
      return SLEEPER + name in memory;
    });
  return {
    load: (index) => access((memory) => load(memory, index)),
    store: (index, value) => update(index, () => value),
    add: (index, value) => update(index, (old) => old + value),
    compareExchange: (index, from, to) => update(index, (old) => (old === (from | 0) ? to : old)),
    wait(index, seen) {
      const name = `thread ${currentThread()}`;
      if (fallsAsleep(name, index, seen)) access((memory) => (SLEEPER + name in memory ? BLOCKED : 0));
      return 'ok';
    },
    waitAsync(index, seen) {
      const { handlers } = EventLoop.current;
      const name = `promise ${handlers.size}`;
      return { value: fallsAsleep(name, index, seen) && new Promise((resolve) => handlers.set(name, resolve)) };
    },
    notify: (index, count = Infinity) =>
      access((memory, choose) => {
        const sleepers = namesIn(memory, SLEEPER).filter((name) => memory[name] === index);
        // Any of them may be first in line.
        const first = count < sleepers.length ? choose(sleepers.length) : 0;
        for (const name of [...sleepers.slice(first), ...sleepers.slice(0, first)].slice(0, count)) {
          delete memory[name];
          if (name.includes('promise')) post(memory, name.slice(SLEEPER.length));
        }
      }),
  };
}

/** To stand in for an array, so that plain reads and writes are steps too. */
export const words = new Proxy(new Int32Array(), {
  get: (_, index) => Atomics.load(words, Number(index)),
  set: (_, index, value) => Atomics.store(words, Number(index), value) !== undefined,
});

/** Runs a search with `Atomics` replaced, for the arrays that `isExplored` picks. */
export async function withAtomics<Result>(
  { unwritten = 0, isExplored = (array: unknown) => array === words },
  search: () => Promise<Result>,
): Promise<Result> {
  const real = globalThis.Atomics;
  const methods = Object.entries(atomicsOf(unwritten)).map(([name, method]) => [
    name,
    (array, index, a, b) => (isExplored(array) ? method(index, a, b) : real[name](array, index, a, b)),
  ]);
  Reflect.set(globalThis, 'Atomics', Object.setPrototypeOf(Object.fromEntries(methods), real));
  try {
    return await search();
  } finally {
    Reflect.set(globalThis, 'Atomics', real);
  }
}
