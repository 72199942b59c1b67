import { describe, expect, test } from 'vitest';
import { HeapView, PAGE_BYTES } from '../../src/shared/heap-view.js';
import { block } from '../../src/workers/signals.js';
import { RING_BYTES, TaskRing } from '../../src/workers/task-ring.js';
import { access, copyOf, explore, type World, words } from './explorer.js';

// The ring and the heap are the real ones. The loops around them follow serve.ts, JobPool.wait and Crew.replace, with
// no spinning and no time limits, so that a lost wake-up is a deadlock.

/** Where the explorer's memory notes that a task has run. */
const RUNS = 100_000;

interface Local {
  /** 0 is the main thread. */
  thread: number;
  phase: string;
  /** The task that the main thread is at; a worker's term. */
  at: number;
}

interface Plot {
  workers: number;
  tasks: number;
  helps?: boolean;
  /** Worker 1 dies at any step. The main thread hears of it between two tasks of its event loop. */
  death?: boolean;
  /** The main thread cancels what it can instead of waiting for it. */
  cancels?: boolean;
  /** What every counter starts at. */
  start?: number;
  Ring?: typeof TaskRing;
}

function exploreRing({ workers, tasks, helps, death, cancels, start = 0, Ring = TaskRing }: Plot): number {
  const ring = Object.assign(new Ring(new ArrayBuffer(RING_BYTES), 0), { words });
  const ticketOf = (task: number) => (start + task) | 0;

  function run(ticket: number, thread: number): void {
    const task = ring.payloadOf(ticket) - 1;
    access((memory) => {
      if (ticketOf(task) !== ticket) throw new Error('a task was claimed before it was written');
      if (memory[RUNS + task]) throw new Error('a task ran twice, or after it was cancelled');
      memory[RUNS + task] = 1;
    });
    ring.finish(ticket, thread);
  }

  function main(local: Local): Local | undefined {
    const { phase, at } = local;
    const next = (then: string) => (at + 1 < tasks ? { ...local, at: at + 1 } : { ...local, phase: then, at: 0 });
    const ticket = ticketOf(at);
    if (phase === 'publish') {
      ring.publish(at + 1, 0);
      ring.wakeWorkers(1);
      return next(cancels ? 'cancel' : 'wait');
    }
    if (phase === 'cancel') {
      if (ring.cancel(ticket)) {
        access((memory) => {
          if (memory[RUNS + at]) throw new Error('a task that had run was cancelled');
          memory[RUNS + at] = 1;
        });
      }
      return next('wait');
    }
    if (phase === 'dispose') {
      for (let thread = 1; thread <= workers; thread++) ring.dismiss(thread);
      return undefined;
    }
    const signal = ring.mainSignal;
    if (ring.finisher(ticket) >= 0) return next('dispose');
    const claimed = helps ? ring.claim(0) : undefined;
    if (claimed === undefined) block(signal, Infinity);
    else run(claimed, 0);
    return local;
  }

  function worker(local: Local): Local | undefined {
    const signal = ring.workerSignal;
    if (ring.termOf(local.thread) !== local.at) return undefined;
    const ticket = ring.claim(local.thread);
    if (ticket === undefined) block(signal, Infinity);
    else run(ticket, local.thread);
    return local;
  }

  /** Does what the main thread does on hearing of a death, and then is the new worker. */
  function replace(local: Local): Local {
    ring.dismiss(1);
    const held = Array.from({ length: tasks }, (_, task) => task).find((task) => ring.runner(ticketOf(task)) === 1);
    if (held !== undefined) {
      access((memory) => Object.assign(memory, { [RUNS + held]: 1 }) && 0);
      ring.finish(ticketOf(held), 1);
    }
    return { ...local, phase: 'replaced', at: (start + 1) | 0 };
  }

  function accidents(before: World<Local>): World<Local>[] {
    const [{ local, sleepsOn }, victim] = before.threads;
    const world = copyOf(before);
    if (!death || local.phase === 'dispose') return [];
    if (victim.local.phase === 'serve')
      world.threads[1] = { local: { ...victim.local, phase: 'dead' }, results: [], hasEnded: true };
    else if (victim.local.phase === 'dead' && sleepsOn !== undefined) {
      world.threads[1] = { local: { ...victim.local, phase: 'replace' }, results: [] };
    } else return [];
    return [world];
  }

  return explore<Local>({
    initialWord: start,
    locals: Array.from({ length: workers + 1 }, (_, thread) =>
      thread === 0 ? { thread, phase: 'publish', at: 0 } : { thread, phase: 'serve', at: start },
    ),
    program(local) {
      if (local.phase !== 'replace') return local.thread === 0 ? main(local) : worker(local);
      return replace(local);
    },
    accidents,
    // The handler of a death runs on the main thread, which therefore does nothing else meanwhile.
    isHeld: ({ threads }, index) => index === 0 && threads[1].local.phase === 'replace',
    checkEnd(world) {
      if (accidents(world).some(({ threads }) => threads[1].local.phase === 'replace')) return;
      if (world.threads.some(({ hasEnded }) => !hasEnded)) throw new Error('a thread sleeps for ever');
      for (let task = 0; task < tasks; task++) if (!world.memory[RUNS + task]) throw new Error('a task never ran');
    },
  });
}

describe('in every interleaving each task runs once, and every thread ends', () => {
  test.each<[string, Plot]>([
    ['two workers race for a task', { workers: 2, tasks: 1 }],
    ['the main thread helps a worker', { workers: 1, tasks: 2, helps: true }],
    ['tasks are cancelled as a worker claims them', { workers: 1, tasks: 2, cancels: true }],
    ['a worker dies at any step', { workers: 1, tasks: 2, death: true }],
    ['the counters pass 2³¹', { workers: 1, tasks: 2, start: 2 ** 31 - 1 }],
    ["a state word's ticket bits wrap", { workers: 1, tasks: 2, start: 2 ** 22 - 1 }],
  ])('%s', (_, plot) => {
    expect(exploreRing(plot)).toBeGreaterThan(500);
  });
});

describe('the explorer finds', () => {
  test('a wake-up that is lost when the signal does not change', () => {
    class Ring extends TaskRing {
      override wakeWorkers(count: number): void {
        Atomics.notify(words, 1, count);
      }
    }
    expect(() => exploreRing({ workers: 1, tasks: 1, Ring })).toThrow('sleeps for ever');
  });

  test('a main thread that sleeps on when a worker dies between finishing a task and saying so', () => {
    class Ring extends TaskRing {
      override dismiss(thread: number): void {
        Reflect.apply(super.dismiss, Object.assign(Object.create(this), { wakeMain() {} }), [thread]);
      }
    }
    expect(() => exploreRing({ workers: 1, tasks: 1, death: true, Ring })).toThrow('sleeps for ever');
  });

  test('a task that runs twice when a claim is a load and a store', () => {
    class Ring extends TaskRing {}
    Object.assign(Ring.prototype, {
      move(ticket: number, from: number, to: number): boolean {
        const { compareExchange } = Atomics;
        Atomics.compareExchange = (_, at) => (words[at] === from ? Atomics.store(words, at, to) * 0 + from : ~from);
        try {
          return Reflect.get(TaskRing.prototype, 'move').call(this, ticket, from, to);
        } finally {
          Atomics.compareExchange = compareExchange;
        }
      },
    });
    expect(() => exploreRing({ workers: 1, tasks: 1, helps: true, Ring })).toThrow('ran twice');
  });
});

test('threads that grow the heap at once get bytes of their own, which each can reach', () => {
  const [PAGES, BYTES] = [-1, 3 << 20];
  const buffers = new Map<number, ArrayBuffer>();
  const bufferOf = (pages: number) =>
    buffers.get(pages) ?? buffers.set(pages, new ArrayBuffer(pages * PAGE_BYTES)).get(pages);
  const states = explore({
    locals: [0, 1].map((thread) => ({ thread, address: 0 })),
    program({ thread, address }) {
      if (address) return undefined;
      // As in V8, a thread's `buffer` follows another's growth only once it asks to grow too.
      let known = 1;
      const grow = (pages: number) => {
        known = access((memory) => Object.assign(memory, { [PAGES]: (memory[PAGES] ?? 1) + pages })[PAGES]);
      };
      const memory = Object.defineProperty({ grow: () => {} }, 'buffer', { get: () => bufferOf(known) });
      const heap = new HeapView(memory as WebAssembly.Memory);
      memory.grow = grow;
      const claimed = heap.claim(BYTES);
      if (heap.bytes.length < claimed + BYTES) throw new Error('a block lies past the view');
      const { size } = heap;
      heap.sync();
      if (heap.bytes.length < size) throw new Error("another thread's block lies past the view");
      return { thread, address: claimed };
    },
    checkEnd({ threads: [a, b] }) {
      expect(Math.abs(a.local.address - b.local.address)).toBeGreaterThanOrEqual(BYTES);
    },
  });
  expect(states).toBeGreaterThan(100);
});
