import type { FrameArena } from '../shared/arena.js';
import { HeddleError } from '../shared/errors.js';
import type { Heap } from '../shared/heap.js';
import type { Job, RangeJob } from '../shared/jobs.js';
import { describeRequest, jobError } from './job-errors.js';
import { RING_SLOTS, type TaskRing } from './task-ring.js';
import { type JobRequest, TaskRunner, writePayload } from './task-runner.js';

/** Requests that one thread runs in order. Main thread only. */
export class Task {
  /** The thread that ran it; -1 until it is known to be done. */
  thread = -1;
  error: HeddleError | undefined;
  /** Milliseconds since 1970, if the pool was tracing. */
  startTime = 0;
  endTime = 0;
  /** @internal Undefined until it is in the ring. */
  ticket: number | undefined;
  /** @internal When the watchdog first saw it running. */
  seenRunning = 0;

  constructor(
    readonly arena: FrameArena,
    readonly requests: readonly JobRequest[],
    /** @internal */
    readonly payload: number,
  ) {}
}

/** The main thread's end of the ring: which task has which ticket, and those that wait for a free slot. */
export class TaskQueue {
  /** Tasks that are not known to be done, oldest first. */
  readonly open = new Set<Task>();
  onDone: ((task: Task) => void) | undefined;
  private readonly slots: (Task | undefined)[] = new Array(RING_SLOTS).fill(undefined);
  private backlog: Task[] = [];
  private readonly jobs = new Map<string, Job>();
  private readonly runner: TaskRunner;

  constructor(
    heap: Heap,
    private readonly ring: TaskRing,
    readonly jobsByThread: number[],
  ) {
    this.runner = new TaskRunner(heap, this.jobs, 0);
  }

  create(arena: FrameArena, requests: readonly JobRequest[]): Task {
    for (const { job } of requests) this.jobs.set(job.id, job);
    return new Task(arena, requests, writePayload(arena, requests));
  }

  enqueue(task: Task): void {
    this.open.add(task);
    this.backlog.push(task);
  }

  /** Moves waiting tasks into the ring while it has room, and wakes as many workers. */
  publish(): void {
    const { ring, slots, backlog } = this;
    let count = 0;
    for (; count < backlog.length; count++) {
      const slot = ring.nextTicket & (RING_SLOTS - 1);
      const occupant = slots[slot];
      if (occupant && !this.isDone(occupant)) break;
      const task = backlog[count];
      task.ticket = ring.nextTicket;
      slots[slot] = task;
      ring.publish(task.payload, task.arena.address);
    }
    if (count === 0) return;
    backlog.splice(0, count);
    ring.wakeWorkers(count);
  }

  isDone(task: Task): boolean {
    if (task.thread >= 0) return true;
    const { ticket } = task;
    const thread = ticket === undefined ? -1 : this.ring.finisher(ticket);
    if (ticket === undefined || thread < 0) return false;
    if (this.ring.isTracing && thread > 0 && !task.error) {
      task.startTime = this.ring.timeOf(ticket, 0);
      task.endTime = this.ring.timeOf(ticket, 1);
    }
    this.slots[ticket & (RING_SLOTS - 1)] = undefined;
    this.close(task, thread);
    return true;
  }

  /** Runs a task that was never enqueued. */
  runAtOnce(task: Task): void {
    this.run(task);
    this.close(task, 0);
  }

  /** Runs a whole job here, on the caller's own data. Throws its error. */
  runUnencoded<Data>(job: RangeJob<Data>, count: number, data: Data, arena: FrameArena): void {
    const range = { first: 0, end: count };
    try {
      job.run(range, data, this.runner.contextFor(arena.address));
    } catch (thrown) {
      throw jobError({ job, data: 0, range }, thrown);
    }
    this.jobsByThread[0]++;
  }

  /** Claims and runs one task on the main thread, and says whether there was one. */
  help(): boolean {
    const ticket = this.ring.claim(0);
    if (ticket === undefined) return false;
    this.run(this.slots[ticket & (RING_SLOTS - 1)] as Task);
    this.ring.finish(ticket, 0);
    return true;
  }

  /** Runs that task on the main thread if it is in the ring and nobody has it, and says whether it did. */
  helpWith(task: Task): boolean {
    const { ticket } = task;
    if (ticket === undefined || task.thread >= 0 || !this.ring.claimForMain(ticket)) return false;
    this.run(task);
    this.ring.finish(ticket, 0);
    return true;
  }

  /** Ends the tasks that the filter picks and that no thread has started. */
  cancel(filter: (task: Task) => boolean, code: 'aborted' | 'disposed', why: string): void {
    this.backlog = this.backlog.filter((task) => !filter(task));
    for (const task of this.open) {
      if (!filter(task) || (task.ticket !== undefined && !this.ring.cancel(task.ticket))) continue;
      task.error = new HeddleError(code, `${describeRequest(task.requests[0])} did not run: ${why}`);
      if (task.ticket === undefined) this.close(task, 0);
    }
    // Another caller may be asleep, waiting for one of them.
    this.ring.wakeMain();
  }

  /** Gives the tasks that nobody has claimed new tickets, which puts them out of the reach of a dismissed worker. */
  reissue(): void {
    const withdrawn: Task[] = [];
    for (const task of this.open) {
      if (task.ticket === undefined || !this.ring.cancel(task.ticket)) continue;
      this.slots[task.ticket & (RING_SLOTS - 1)] = undefined;
      task.ticket = undefined;
      withdrawn.push(task);
    }
    this.backlog = [...withdrawn, ...this.backlog];
    this.publish();
  }

  /** Whether the thread has been seen at one task for that long. The time counts from the first call that sees it. */
  isOverdue(thread: number, milliseconds: number): boolean {
    const task = this.heldBy(thread);
    if (!task) return false;
    const now = performance.now();
    task.seenRunning ||= now;
    return now - task.seenRunning >= milliseconds;
  }

  /** Ends the task that a worker holds with an error, and says whether it held one. */
  failHeldBy(thread: number, error: (task: Task) => HeddleError): boolean {
    const task = this.heldBy(thread);
    if (!task) return false;
    task.error = error(task);
    this.ring.finish(task.ticket as number, thread);
    return true;
  }

  /** The task that a thread is running. */
  private heldBy(thread: number): Task | undefined {
    for (const task of this.open)
      if (task.ticket !== undefined && this.ring.runner(task.ticket) === thread) return task;
    return undefined;
  }

  private run(task: Task): void {
    const { isTracing } = this.ring;
    if (isTracing) task.startTime = performance.timeOrigin + performance.now();
    const failure = this.runner.run(task.payload, task.arena.address);
    if (failure) task.error = jobError(task.requests[failure.request], failure.thrown);
    if (isTracing) task.endTime = performance.timeOrigin + performance.now();
  }

  private close(task: Task, thread: number): void {
    task.thread = thread;
    this.open.delete(task);
    if (task.error) return;
    this.jobsByThread[thread]++;
    this.onDone?.(task);
  }
}
