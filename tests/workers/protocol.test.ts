import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { rangeJob } from '../../src/shared/jobs.js';
import { LISTENING, type ThreadEvents, type WorkerControl } from '../../src/workers/control-plane.js';
import { createJobPool, type JobPool } from '../../src/workers/job-pool.js';
import { serve } from '../../src/workers/serve.js';
import { TaskQueue } from '../../src/workers/task-queue.js';
import { TaskRing } from '../../src/workers/task-ring.js';
import { EventLoop, post, withAtomics, words } from './explored-host.js';
import { access, BLOCKED, explore, halt, loopStart, type Memory } from './explorer.js';

// The pool, its queue and crew, the ring and the workers' loop are the real ones. What is replaced lies around them: the
// host's threads, the messages between them, spinning, and the job, which only notes that it ran.

vi.mock('comlink', () => ({
  wrap: (port) => port.postMessage(),
  expose: (control, port) => port.receive(control),
}));
vi.mock('#host/workers/host', () => ({
  coreCount: () => 2,
  obstacleToSharing: () => undefined,
  startThread: (_, events) => startThread(events),
  parentEndpoint: () => workerPort,
}));
vi.mock('../../src/workers/signals.js', async (original) => ({ ...(await original<object>()), spin: () => false }));
vi.mock('../../src/workers/task-runner.js', () => ({
  writePayload: (_, [{ range }]) => range.first + 1,
  TaskRunner: class {
    run: (payload: number) => unknown;
    constructor(_heap, _jobs, thread: number) {
      this.run = (payload) => runTask(payload - 1, thread);
    }
  },
}));
vi.mock('../../src/workers/task-ring.js', async (original) => {
  const real = await original<typeof import('../../src/workers/task-ring.js')>();
  class TaskRing extends real.TaskRing {
    constructor(buffer: ArrayBuffer, address: number) {
      super(buffer, address);
      Object.assign(this, { words });
    }
    override get isTracing() {
      return false;
    }
    /** A worker reads it first in each turn of its loop, and carries nothing from one turn to the next. */
    override get workerSignal() {
      loopStart();
      return super.workerSignal;
    }
  }
  return { ...real, TaskRing };
});

interface Plot {
  workers?: number;
  tasks: number;
  helps?: boolean;
  /** The tasks are recorded as a frame's contexts are, each with a waiter of its own. Otherwise it is a `parallelFor`. */
  isFrame?: boolean;
  /** The task that throws. */
  throws?: number;
  /** At any step the first worker dies, or is given up on while it lives, or the pool is disposed of. */
  accident?: 'death' | 'error' | 'dispose';
  /** What every counter starts at. */
  start?: number;
}

const job = rangeJob('explored', () => {});
const heapMemory = { buffer: new ArrayBuffer(1 << 18), grow() {} };
const workerPort = {
  control: undefined as WorkerControl,
  postMessage() {},
  receive: (control) => Object.assign(workerPort, { control }),
};
let plot: Plot;
/** How many workers the main thread has started. Each is the explorer's thread of that number. */
let started: number;

const { Memory: RealMemory } = WebAssembly;
beforeAll(() => {
  Reflect.set(WebAssembly, 'Memory', new Proxy(RealMemory, { construct: () => heapMemory }));
});
afterAll(() => {
  WebAssembly.Memory = RealMemory;
});
afterEach(() => vi.restoreAllMocks());

const act = (action: (memory: Memory) => unknown): void => access((memory) => void action(memory));

/** Waits until another thread has left something under that name, and takes it. */
const take = (name: string) =>
  access((memory) => {
    const value = memory[name] ?? BLOCKED;
    delete memory[name];
    return value;
  });

function runTask(task: number, thread: number) {
  act((memory) => {
    if (!(task >= 0 && task < plot.tasks)) memory.problem = 'a task was claimed before it was written';
    if (`ran ${task}` in memory) memory.problem = 'a task ran twice';
    if (memory.outcome && !plot.accident) memory.problem = 'a task ran after its call had ended';
    memory[`ran ${task}`] = thread;
  });
  return task === plot.throws ? { request: 0, thrown: 'no luck' } : undefined;
}

function startThread({ onMessage, onDeath }: ThreadEvents) {
  const worker = ++started;
  const { handlers } = EventLoop.current;
  let isServing = false;
  const control = {
    async start({ thread, term }) {
      act((memory) => Object.assign(memory, { [`setup ${worker}`]: JSON.stringify({ thread, term }) }));
      return [job.id];
    },
    serve() {
      if (isServing) act((memory) => Object.assign(memory, { [`resume ${worker}`]: 1 }));
      isServing = true;
      return new Promise((resolve) => handlers.set(`failure ${worker}`, (data) => resolve(JSON.parse(data))));
    },
  };
  const hasExited = new Promise((resolve) => handlers.set(`exit ${worker}`, resolve));
  void hasExited.then(onDeath);
  handlers.set(`error ${worker}`, onDeath);
  queueMicrotask(() => onMessage(LISTENING));
  const terminate = () => {
    if (worker === 1 && plot.accident === 'error') act((memory) => Object.assign(memory, { terminate: 1 }));
    return hasExited;
  };
  return { post: () => control, source: 'the explorer', reportsExit: false, keepAlive() {}, terminate };
}

async function workerProgram(worker: number): Promise<void> {
  const setup = JSON.parse(take(`setup ${worker}`) as string);
  serve([job]);
  const { control } = workerPort;
  control.start({ ...setup, memory: heapMemory, ring: 0 });
  for (let failure = await control.serve(); failure; failure = await control.serve()) {
    act((memory) => post(memory, `failure ${worker}`, JSON.stringify(failure)));
    take(`resume ${worker}`);
  }
}

function accidentProgram(): void {
  const { accident } = plot;
  if (!accident) return;
  access((memory) => {
    // Once the call has ended there is nothing left to spoil.
    if (memory.outcome) return BLOCKED;
    if (accident === 'death') halt(memory, 1);
    return post(memory, { death: 'exit 1', error: 'error 1', dispose: 'dispose' }[accident]);
  });
  if (accident !== 'error') return;
  take('terminate');
  act((memory) => halt(memory, 1));
}

async function runFrame(pool: JobPool): Promise<void> {
  const arena = pool.acquireArena();
  const waits = Array.from({ length: plot.tasks }, (_, first) =>
    pool.record(arena, [{ job, data: 0, range: { first, end: first + 1 } }]),
  ).map((task) => pool.wait(task));
  try {
    await Promise.all(waits);
  } finally {
    await pool.drain(arena);
    await Promise.allSettled(waits);
  }
}

async function mainProgram(): Promise<void> {
  const loop = new EventLoop();
  new Uint8Array(heapMemory.buffer).fill(0);
  started = 0;
  const { workers = 1, tasks, helps = false, isFrame } = plot;
  const pool = await createJobPool({ workers, mainThreadTakesJobs: helps });
  loop.handlers.set('dispose', () => {
    void pool.dispose();
    act((memory) => Object.assign(memory, { isDisposed: 1 }));
  });
  let outcome: string | undefined;
  (isFrame ? runFrame(pool) : pool.parallelFor(job, tasks, undefined, { grain: 1 })).then(
    () => (outcome = 'done'),
    (error) => (outcome = error.code ?? error.message),
  );
  await loop.runUntil(() => outcome !== undefined);
  act((memory) => Object.assign(memory, { outcome }));
}

/** Every way in which the plot can end: how the call settled, and the thread that ran each task, or a dash. */
async function endsOf(given: Plot): Promise<string[]> {
  plot = given;
  const { workers = 1, tasks, start } = plot;
  // One more worker stands by, to take the place of the first.
  const crew = Array.from({ length: workers + 1 }, (_, index) => () => workerProgram(index + 1));
  const endings = await withAtomics({ unwritten: start }, () => explore([mainProgram, ...crew, accidentProgram]));
  const ends = endings.map(({ memory, stuck }) => {
    const isAsleep = (thread: number) => thread === 0 || (memory.isDisposed && `sleeper thread ${thread}` in memory);
    if (stuck.some(isAsleep)) throw new Error('a thread sleeps for ever');
    return `${memory.outcome} ${Array.from({ length: tasks }, (_, task) => memory[`ran ${task}`] ?? '-').join('')}`;
  });
  return [...new Set(ends)].sort();
}

describe('in every interleaving no task runs twice, and no thread sleeps for ever, when', () => {
  const SHARED_OUT = ['done 00', 'done 10', 'done 11'];
  const LOST = ['done 1', 'worker-failed -', 'worker-failed 1'];

  test.each<[string, Plot, string[]]>([
    ['two workers race for a task', { workers: 2, tasks: 1 }, ['done 1', 'done 2']],
    [
      'the main thread takes ranges from the back',
      { tasks: 3, helps: true },
      ['done 000', 'done 100', 'done 110', 'done 111'],
    ],
    ['the main thread claims in turn', { tasks: 2, helps: true, isFrame: true }, [...SHARED_OUT, 'done 01'].sort()],
    ['the counters pass 2³¹', { tasks: 2, helps: true, start: 2 ** 31 - 1 }, SHARED_OUT],
    ["a state word's ticket bits wrap", { tasks: 2, helps: true, start: 2 ** 22 - 1 }, SHARED_OUT],
    ['a range throws', { tasks: 2, helps: true, throws: 1 }, ['job-failed -0', 'job-failed 10', 'job-failed 11']],
    [
      'a context throws while another is waited for',
      { tasks: 2, isFrame: true, throws: 0 },
      ['job-failed 1-', 'job-failed 11'],
    ],
    ['a worker dies at any step', { tasks: 1, accident: 'death' }, LOST],
    ['a worker is given up on while it lives', { tasks: 1, accident: 'error' }, LOST],
    ['the pool is disposed of at any step', { tasks: 1, accident: 'dispose' }, ['disposed -', 'disposed 1', 'done 1']],
  ])('%s', async (_, plot, ends) => {
    expect(await endsOf(plot)).toEqual(ends);
  });
});

describe('the explorer finds', () => {
  const { prototype } = TaskRing;

  test('a wake-up that is lost when the signal does not change', async () => {
    vi.spyOn(prototype, 'wakeWorkers').mockImplementation((count) => void Atomics.notify(words, 1, count));
    await expect(endsOf({ tasks: 1 })).rejects.toThrow('sleeps for ever');
  });

  test('a task that runs twice when the main thread takes it with a load and no swap', async () => {
    vi.spyOn(prototype, 'claimForMain').mockImplementation(function (ticket) {
      return this.runner(ticket) < 0 && this.finisher(ticket) < 0;
    });
    await expect(endsOf({ tasks: 2, helps: true })).rejects.toThrow('ran twice');
  });

  test('a main thread that sleeps on when a worker dies between finishing a task and saying so', async () => {
    const { dismiss } = prototype;
    vi.spyOn(prototype, 'dismiss').mockImplementation(function (thread) {
      dismiss.call(Object.assign(Object.create(this), { wakeMain() {} }), thread);
    });
    await expect(endsOf({ tasks: 1, accident: 'death' })).rejects.toThrow('sleeps for ever');
  });

  test('a task that goes with a dismissed worker when tickets are not issued anew', async () => {
    vi.spyOn(TaskQueue.prototype, 'reissue').mockImplementation(() => {});
    await expect(endsOf({ tasks: 1, accident: 'error' })).rejects.toThrow('sleeps for ever');
  });
});
