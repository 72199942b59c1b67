// A controlled scheduler. It runs ordinary code, makes every access to shared memory a step, and tries every order.
//
// What a thread does next follows from what its accesses have returned so far. To find that out its program is run
// anew: the earlier accesses give what they gave before, and the next one is noted. The rest of that run works on a
// copy of the memory, which is thrown away.

/** Words by their index, and by name whatever else threads share. Setting `problem` ends the search with that message. */
export type Memory = Record<string, number | string>;

/** Gives a primitive, or {@link BLOCKED} if the thread cannot go on yet. `choose` tries every number below its count. */
type Action = (memory: Memory, choose: (count: number) => number) => unknown;

/** How far a thread has come. */
interface Place {
  readonly id: number;
  readonly history: readonly unknown[];
  /** Undefined at the thread's end. */
  readonly action: Action | undefined;
  /** By what the action gave. */
  readonly next: Map<unknown, Place>;
  readonly moves: Map<Snapshot, Move[]>;
}

/** Equal memories have one snapshot. */
interface Snapshot {
  readonly id: number;
  readonly memory: Memory;
  readonly halted: readonly boolean[];
}

interface Move {
  readonly snapshot: Snapshot;
  readonly place: Place;
}

interface Run {
  readonly thread: number;
  readonly history: readonly unknown[];
  readonly memory: Memory;
  accesses: number;
  action?: Action;
  isAtLoopStart?: boolean;
}

export const BLOCKED = Symbol('blocked');
const STOP = Symbol('stop');
let run: Run;

export const currentThread = (): number => run.thread;

/** One indivisible step of the running thread. */
export function access<Result>(action: (...given: Parameters<Action>) => Result | typeof BLOCKED): Result {
  if (run.accesses < run.history.length) return run.history[run.accesses++] as Result;
  run.action ??= action;
  const result = action(run.memory, () => 0);
  if (result === BLOCKED) throw STOP;
  return result;
}

/** Says that from here on the thread does the same, whichever way it came. It has one such place at most. */
export function loopStart(): void {
  if (run.action) throw STOP;
  run.isAtLoopStart = run.accesses === run.history.length;
}

/** Ends a thread wherever it is. For use in an action. */
export function halt(memory: Memory, thread: number): void {
  memory[`halted ${thread}`] = 1;
}

/** What the memory holds once no thread can move, and which threads have not ended. */
export interface Ending {
  readonly memory: Memory;
  readonly stuck: readonly number[];
}

/** Finds the moves of threads, each of them once. */
class Moves {
  private readonly snapshots = new Map<string, Snapshot>();
  private readonly loopStarts: Place[] = [];
  private places = 0;

  constructor(private readonly programs: readonly (() => unknown)[]) {}

  async placeAfter(thread: number, history: readonly unknown[], memory: Memory): Promise<Place> {
    run = { thread, history, memory: { ...memory }, accesses: 0 };
    try {
      await this.programs[thread]();
    } catch (thrown) {
      if (thrown !== STOP) throw thrown;
    }
    const place = { id: this.places++, history, action: run.action, next: new Map(), moves: new Map() };
    if (!run.isAtLoopStart) return place;
    this.loopStarts[thread] ??= place;
    return this.loopStarts[thread];
  }

  snapshotOf(memory: Memory): Snapshot {
    const { snapshots } = this;
    const key = JSON.stringify(memory, Object.keys(memory).sort());
    const halted = this.programs.map((_, thread) => `halted ${thread}` in memory);
    if (!snapshots.has(key)) snapshots.set(key, { id: snapshots.size, memory, halted });
    return snapshots.get(key);
  }

  async find(thread: number, { action, next, history, moves }: Place, from: Snapshot): Promise<Move[]> {
    const found: Move[] = [];
    for (let choice = 0, choices = 1; choice < choices; choice++) {
      const memory = { ...from.memory };
      const result = action(memory, (count) => {
        choices = count;
        return choice;
      });
      if (memory.problem) throw new Error(String(memory.problem));
      if (result === BLOCKED) continue;
      if (!next.has(result)) next.set(result, await this.placeAfter(thread, [...history, result], memory));
      found.push({ snapshot: this.snapshotOf(memory), place: next.get(result) });
    }
    moves.set(from, found);
    return found;
  }
}

/** Visits every state that the threads can reach, and gives those in which none can move. */
export async function explore(programs: readonly (() => unknown)[]): Promise<Ending[]> {
  const moves = new Moves(programs);
  const first: Place[] = [];
  for (const thread of programs.keys()) first.push(await moves.placeAfter(thread, [], {}));
  const stack = [{ snapshot: moves.snapshotOf({}), places: first }];
  const seen = new Set<string>();
  const endings: Ending[] = [];
  for (let state = stack.pop(); state; state = stack.pop()) {
    const stuck: number[] = [];
    let canMove = false;
    for (const [thread, from] of state.places.entries()) {
      if (!from.action || state.snapshot.halted[thread]) continue;
      stuck.push(thread);
      for (const { snapshot, place } of from.moves.get(state.snapshot) ??
        (await moves.find(thread, from, state.snapshot))) {
        canMove = true;
        const places = state.places.with(thread, place);
        const key = `${snapshot.id} ${places.map(({ id }, index) => (snapshot.halted[index] ? '' : id))}`;
        if (seen.size < seen.add(key).size) stack.push({ snapshot, places });
      }
    }
    if (!canMove) endings.push({ memory: state.snapshot.memory, stuck });
  }
  return endings;
}
