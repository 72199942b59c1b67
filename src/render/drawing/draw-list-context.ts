import type { FrameArena } from '../../shared/arena.js';
import { fail } from '../../shared/errors.js';
import type { DrawPacket } from './draw-packet.js';
import type { DrawPackets } from './draw-packets.js';
import { type DrawListSink, DrawListWriter } from './jobs/draw-list-writer.js';
import { SORT_ORDERS, SORTED_WORDS, Sorted, type SortOrder } from './jobs/packet-layout.js';
import type { ListRequest } from './jobs/sort-lists.js';

/** The draws of one tag in one view. It is empty until the frame has sorted its lists, and lasts as long as the frame. Main thread only. */
export class DrawList {
  /** @internal */
  constructor(
    private readonly arena: FrameArena,
    readonly name: string,
    readonly sort: SortOrder,
    readonly filterMask: number,
    /** @internal The word of the heap at which the sorting job says what it made. */
    readonly result: number,
  ) {}

  /** Draw calls, after neighbours were joined. */
  get drawCount(): number {
    return this.field('drawCount');
  }

  /** What the shaders read from `instances`, in order. */
  get instances(): Int32Array {
    const start = this.field('instances');
    return this.arena.heap.i32.subarray(start, start + this.field('instanceCount'));
  }

  /** @internal */
  field(name: keyof typeof Sorted): number {
    return this.arena.heap.i32[this.result + Sorted[name]];
  }
}

/** Collects the packets that a view sees, from any number of producers on any threads. Main thread only. */
export class DrawListContext {
  private lists: DrawList[] = [];
  private frame: { arena: FrameArena; packets: DrawPackets; head: number } | undefined;
  private producers = 0;
  private writer: DrawListWriter | undefined;

  /** A bit for each tag that this frame's passes draw from the view. */
  get mask(): bigint {
    const tags = this.lists.flatMap(({ name }) => this.frame?.packets.tags.findTag(name) ?? []);
    return tags.reduce((mask, tag) => mask | (1n << BigInt(tag)), 0n);
  }

  /** Adds the packet's enabled items to the lists that they name. `depth` is along the view's forward axis. */
  addDrawPacket(packet: DrawPacket, depth: number, instance = 0): void {
    this.writer ??= new DrawListWriter(this.current.arena, this.createSink(), { first: 0, end: 0 });
    this.writer.addDrawPacket(packet.id, depth, instance);
  }

  /** For the data of one job that adds packets through a `DrawListWriter`. Ties in a sort go to the earlier sink. */
  createSink(): DrawListSink {
    return { head: this.current.head, producer: this.producers++ };
  }

  /** The list that a pass draws under that name, if one does. */
  getList(name: string): DrawList | undefined {
    return this.lists.find((list) => list.name === name);
  }

  /** @internal */
  begin(arena: FrameArena, packets: DrawPackets): void {
    const head = arena.allocate(4) >> 2;
    arena.heap.i32[head] = 0;
    this.frame = { arena, packets, head };
    this.producers = 0;
  }

  /** @internal Passes that want the same list share it. */
  request(name: string, sort: SortOrder, filterMask: number): DrawList {
    const { arena } = this.current;
    let list = this.lists.find((list) => list.name === name && list.sort === sort && list.filterMask === filterMask);
    if (!list) {
      list = new DrawList(arena, name, sort, filterMask, arena.allocate(4 * SORTED_WORDS) >> 2);
      for (let word = 0; word < SORTED_WORDS; word++) arena.heap.i32[list.result + word] = 0;
      this.lists.push(list);
    }
    return list;
  }

  /** @internal The lists that some packet of the scene feeds. The others are empty with no work. */
  get requests(): ListRequest[] {
    const { head, packets } = this.current;
    const requests: ListRequest[] = [];
    for (const { name, filterMask, sort, result } of this.lists) {
      const tag = packets.tags.findTag(name);
      if (tag !== undefined) requests.push([head, tag, filterMask, SORT_ORDERS.indexOf(sort), result]);
    }
    return requests;
  }

  /** @internal */
  end(): void {
    this.lists = [];
    this.frame = this.writer = undefined;
  }

  private get current(): NonNullable<DrawListContext['frame']> {
    return (
      this.frame ??
      fail('invalid-operation', "packets go to the views in frame.views, during a feature processor's render")
    );
  }
}
