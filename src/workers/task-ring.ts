/**
 * The Atomics protocol: a ring of tasks that the main thread publishes and any thread claims.
 *
 * A task is known by its ticket, a counter that wraps. Its slot's state word holds the ticket's low bits, a phase and
 * the claiming thread, so one compare-and-swap both claims a task and says who has it. A worker that dies at any
 * point thus leaves either a task that others can claim or one that is known to be its own.
 */

export const RING_SLOTS = 1024;
export const MAX_WORKERS = 255;

// Control words, a cache line apart where different threads write them.
const PUBLISHED = 0;
const WAKE = 1;
const TRACING = 2;
const NEXT = 16;
const FINISHED = 32;
/** One word a thread. A worker serves only while its word is what it was when the worker started. */
const TERMS = 48;
const SLOTS = TERMS + 256;

// A slot's words. Two 64-bit times follow.
const STATE = 0;
const PAYLOAD = 1;
const ARENA = 2;
const TIMES = 4;
const SLOT_WORDS = 16;

const READY = 1 << 8;
const RUNNING = 2 << 8;
const DONE = 3 << 8;
const THREAD_MASK = 0xff;

export const RING_BYTES = 4 * (SLOTS + RING_SLOTS * SLOT_WORDS);

const slotOf = (ticket: number): number => SLOTS + (ticket & (RING_SLOTS - 1)) * SLOT_WORDS;
const stateOf = (ticket: number, phase: number, thread = 0): number => (ticket << 10) | phase | thread;

export class TaskRing {
  private readonly words: Int32Array;
  private readonly times: Float64Array;

  constructor(buffer: ArrayBufferLike, address: number) {
    this.words = new Int32Array(buffer, address, RING_BYTES / 4);
    this.times = new Float64Array(buffer, address, RING_BYTES / 8);
  }

  /** The ticket that the next task will get. Only the main thread publishes. */
  get nextTicket(): number {
    return this.words[PUBLISHED];
  }

  get isTracing(): boolean {
    return this.words[TRACING] !== 0;
  }

  set isTracing(value: boolean) {
    this.words[TRACING] = Number(value);
  }

  /** Adds a task. The one that had its slot must be done. */
  publish(payload: number, arena: number): void {
    const { words, nextTicket } = this;
    const slot = slotOf(nextTicket);
    words[slot + PAYLOAD] = payload;
    words[slot + ARENA] = arena;
    // These stores order all that the main thread wrote before the reads of whoever claims the task.
    Atomics.store(words, slot + STATE, stateOf(nextTicket, READY));
    Atomics.store(words, PUBLISHED, nextTicket + 1);
  }

  /** Takes the oldest unclaimed task for that thread, and returns its ticket. A worker gets none once its term is over. */
  claim(thread: number, term?: number): number | undefined {
    const { words } = this;
    for (;;) {
      const ticket = Atomics.load(words, NEXT);
      if (ticket === Atomics.load(words, PUBLISHED)) return undefined;
      // After the ticket is read, so a dismissed worker can take only one that was published before its dismissal.
      if (term !== undefined && this.termOf(thread) !== term) return undefined;
      const isMine = this.move(ticket, stateOf(ticket, READY), stateOf(ticket, RUNNING, thread));
      // Winner and losers alike move the counter on, so a winner that dies here holds nobody up.
      Atomics.compareExchange(words, NEXT, ticket, ticket + 1);
      if (isMine) return ticket;
    }
  }

  /** Takes one task out of turn for the main thread. The threads that later come to its ticket pass it by. */
  claimForMain(ticket: number): boolean {
    return this.move(ticket, stateOf(ticket, READY), stateOf(ticket, RUNNING));
  }

  /** Marks a task as done, unless a thread has claimed it. */
  cancel(ticket: number): boolean {
    return this.move(ticket, stateOf(ticket, READY), stateOf(ticket, DONE));
  }

  /** Orders all that the task wrote before the main thread's reads. Does nothing if the task was given up on. */
  finish(ticket: number, thread: number): void {
    this.move(ticket, stateOf(ticket, RUNNING, thread), stateOf(ticket, DONE, thread));
    if (thread !== 0) this.wakeMain();
  }

  /** The thread that did the task, or -1 if it is not done. */
  finisher(ticket: number): number {
    return this.threadIn(ticket, DONE);
  }

  /** The thread that is running the task, or -1. */
  runner(ticket: number): number {
    return this.threadIn(ticket, RUNNING);
  }

  payloadOf(ticket: number): number {
    return this.words[slotOf(ticket) + PAYLOAD];
  }

  arenaOf(ticket: number): number {
    return this.words[slotOf(ticket) + ARENA];
  }

  timeOf(ticket: number, which: 0 | 1): number {
    return this.times[(slotOf(ticket) + TIMES) / 2 + which];
  }

  /** Notes when the task started (0) or ended (1), on a clock that all threads share. */
  stamp(ticket: number, which: 0 | 1): void {
    this.times[(slotOf(ticket) + TIMES) / 2 + which] = performance.timeOrigin + performance.now();
  }

  // A sleeper reads its signal, then looks for work, then sleeps only if the signal is unchanged. A waker changes
  // the signal after the work is there. So no wake-up is lost between the look and the sleep.

  get workerSignal(): Signal {
    return { words: this.words, index: WAKE, seen: Atomics.load(this.words, WAKE) };
  }

  get mainSignal(): Signal {
    return { words: this.words, index: FINISHED, seen: Atomics.load(this.words, FINISHED) };
  }

  wakeWorkers(count: number): void {
    Atomics.add(this.words, WAKE, 1);
    Atomics.notify(this.words, WAKE, count);
  }

  wakeMain(): void {
    Atomics.add(this.words, FINISHED, 1);
    Atomics.notify(this.words, FINISHED);
  }

  termOf(thread: number): number {
    return Atomics.load(this.words, TERMS + thread);
  }

  /** Tells the worker that has that thread number to claim nothing more. It may be about to claim one last ticket. */
  dismiss(thread: number): void {
    Atomics.add(this.words, TERMS + thread, 1);
    this.wakeWorkers(Infinity);
    // It may have died between finishing a task and saying so.
    this.wakeMain();
  }

  private move(ticket: number, from: number, to: number): boolean {
    return Atomics.compareExchange(this.words, slotOf(ticket) + STATE, from, to) === from;
  }

  private threadIn(ticket: number, phase: number): number {
    const state = Atomics.load(this.words, slotOf(ticket) + STATE);
    return (state & ~THREAD_MASK) === stateOf(ticket, phase) ? state & THREAD_MASK : -1;
  }
}

/** A word to sleep on, and the value that it had. */
export interface Signal {
  readonly words: Int32Array;
  readonly index: number;
  readonly seen: number;
}
