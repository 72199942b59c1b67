import { FrameArena } from '../shared/arena.js';
import type { Heap } from '../shared/heap.js';
import type { TaskQueue } from './task-queue.js';

/** A pool's arenas, each of which is used again once no thread can write to it. Main thread only. */
export class ArenaStock {
  /** The largest is last, and is taken first. If they took turns, each would grow to the size of the largest frame. */
  private readonly spares: FrameArena[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly queue: TaskQueue,
    private readonly drain: (arena: FrameArena) => Promise<void>,
  ) {}

  acquire(): FrameArena {
    const arena = this.spares.pop() ?? new FrameArena(this.heap, (arena) => this.recycle(arena));
    arena.since = this.heap.quarantinesBegun;
    return arena;
  }

  private recycle(arena: FrameArena): void {
    for (const task of this.queue.open) {
      if (task.arena !== arena) continue;
      void this.drain(arena).then(() => this.recycle(arena));
      return;
    }
    // A lost worker knows only the arenas that were in use then. Holding back later ones would cost one for every frame.
    if (arena.since === this.heap.quarantinesBegun) this.shelve(arena);
    else this.heap.whenSafe(() => this.shelve(arena));
  }

  private shelve(arena: FrameArena): void {
    const { spares } = this;
    arena.reset();
    let at = spares.length;
    while (at > 0 && spares[at - 1].capacity > arena.capacity) at--;
    spares.splice(at, 0, arena);
  }
}
