import type { Arena } from '../../../shared/arena.js';
import type { Range } from '../../../shared/jobs.js';
import { ENTRY_WORDS, SEGMENT_WORDS, Segment } from './packet-layout.js';

/** Where one producer's packets go for one view and frame. Get it from `view.drawLists.createSink()`. */
export interface DrawListSink {
  readonly head: number;
  readonly producer: number;
}

const LEAST_ENTRIES = 64;
const MOST_ENTRIES = 4096;

/**
 * Adds packets to a view's draw lists, while other threads do the same. The lists come out the same however a job's
 * items were split into ranges. Any thread. Its job must run in the frame's arena.
 *
 * @example
 * ```ts
 * const writer = new DrawListWriter(arena, data.sink, range);
 * for (let item = range.first; item < range.end; item++) writer.addDrawPacket(data.packet, depths[item], item);
 * ```
 */
export class DrawListWriter {
  /** The word at which the current segment starts. */
  private segment = 0;
  private room = 0;
  private sequence = 0;

  constructor(
    private readonly arena: Arena,
    private readonly sink: DrawListSink,
    private readonly range: Range,
  ) {}

  /** `packet` is a `DrawPacket`'s id. `depth` is along the view's forward axis. The shader reads `instance` from `instances`. */
  addDrawPacket(packet: number, depth: number, instance = 0): void {
    const at = this.reserve(1);
    const { i32, f32 } = this.arena.heap;
    i32[at] = packet << 1;
    i32[at + 1] = instance;
    f32[at + 2] = depth;
    this.commit(1);
  }

  /** @internal The word of the heap from which up to `count` entries can be written. */
  reserve(count: number): number {
    const { heap } = this.arena;
    if (count > this.room) {
      this.room = Math.max(count, Math.min(LEAST_ENTRIES << Math.min(this.sequence, 8), MOST_ENTRIES));
      const segment = this.arena.allocate(4 * (SEGMENT_WORDS + ENTRY_WORDS * this.room)) >> 2;
      const { i32 } = heap;
      i32[segment + Segment.producer] = this.sink.producer;
      i32[segment + Segment.first] = this.range.first;
      i32[segment + Segment.sequence] = this.sequence++;
      i32[segment + Segment.count] = 0;
      // The exchange keeps the chain whole while several threads add to it. It is read only after they have finished.
      i32[segment + Segment.next] = Atomics.exchange(i32, this.sink.head, segment);
      this.segment = segment;
    }
    return this.segment + SEGMENT_WORDS + ENTRY_WORDS * heap.i32[this.segment + Segment.count];
  }

  /** @internal Says how many of the reserved entries were written. */
  commit(count: number): void {
    this.arena.heap.i32[this.segment + Segment.count] += count;
    this.room -= count;
  }
}
