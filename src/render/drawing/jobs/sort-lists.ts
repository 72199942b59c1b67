import type { Arena } from '../../../shared/arena.js';
import { type JobContext, type Range, rangeJob } from '../../../shared/jobs.js';
import { allocateWords, scatterEntries } from './entries.js';
import { findListItems, type ListItems, type PacketArrays } from './list-items.js';
import {
  DRAW_WORDS,
  Draw,
  ENTRY_WORDS,
  Item,
  Packet,
  SEGMENT_WORDS,
  Segment,
  SORT_ORDERS,
  Sorted,
  type SortOrder,
} from './packet-layout.js';
import { inOrder, Scratch, sortBy } from './radix-sort.js';

/** A list to sort: its view's chain of segments, tag, filter mask, sort order, and the word where its result goes. */
export type ListRequest = readonly [head: number, tag: number, filterMask: number, order: number, result: number];

const scratch = /* @__PURE__ */ Array.from({ length: 6 }, () => new Scratch());

/** Writes a list's draws, and the distinct states among them, into the arena. */
class ListBuilder {
  readonly instances: number;
  private readonly draws: number;
  private drawCount = 0;

  constructor(
    private readonly arena: Arena,
    private readonly packets: PacketArrays,
    private readonly items: ListItems,
    private readonly instanceCount: number,
    mostDraws: number,
  ) {
    this.instances = arena.allocate(4 * instanceCount) >> 2;
    this.draws = arena.allocate(4 * DRAW_WORDS * mostDraws) >> 2;
  }

  addDraw(item: number, firstInstance: number, instanceCount: number): void {
    const { words, starts } = this.packets;
    const { i32 } = this.arena.heap;
    const source = this.items.sources[item];
    const place = this.items.places[item];
    const own = words[starts[source >> 1] + Packet.instanceCount];
    const at = this.draws + DRAW_WORDS * this.drawCount++;
    i32[at + Draw.packet] = starts[source >> 1];
    i32[at + Draw.item] = place;
    i32[at + Draw.state] = (words[place + Item.state] << 1) | (source & 1);
    i32[at + Draw.firstInstance] = own < 0 ? firstInstance : 0;
    i32[at + Draw.instanceCount] = own < 0 ? instanceCount : own;
  }

  publish(result: number): void {
    const { heap } = this.arena;
    const distinct = new Set<number>();
    for (let draw = 0, last = -1; draw < this.drawCount; draw++) {
      const state = heap.i32[this.draws + DRAW_WORDS * draw + Draw.state];
      if (state !== last) distinct.add(state);
      last = state;
    }
    let at = this.arena.allocate(4 * distinct.size) >> 2;
    const { i32 } = heap;
    i32[result + Sorted.instances] = this.instances;
    i32[result + Sorted.instanceCount] = this.instanceCount;
    i32[result + Sorted.draws] = this.draws;
    i32[result + Sorted.drawCount] = this.drawCount;
    i32[result + Sorted.states] = at;
    i32[result + Sorted.stateCount] = distinct.size;
    for (const state of distinct) i32[at++] = state;
  }
}

/** A counting sort: every item is one draw, and the items of one packet share its run of instances. */
function byKey(arena: Arena, packets: PacketArrays, items: ListItems): ListBuilder {
  const { entryCounts, sources, order, count } = items;
  const cursors = allocateWords(arena, 2 * packets.idCount).fill(-1);
  let instanceCount = 0;
  for (let at = 0; at < count; at++) {
    const source = sources[order[at]];
    if (cursors[source] >= 0) continue;
    cursors[source] = instanceCount;
    instanceCount += entryCounts[source];
  }
  const list = new ListBuilder(arena, packets, items, instanceCount, count);
  for (let at = 0; at < count; at++)
    list.addDraw(order[at], cursors[sources[order[at]]], entryCounts[sources[order[at]]]);
  if (count > 0) scatterEntries(arena, items.segments, cursors, list.instances);
  return list;
}

/** For each item, a number that rises with its sort key and is the same for equal keys. */
function keyRanks({ words }: PacketArrays, { order, places, count }: ListItems): Int32Array {
  const ranks = scratch[0].take(count);
  for (let at = 0, rank = 0; at < count; at++) {
    const [here, before] = [places[order[at]], places[order[Math.max(at - 1, 0)]]];
    if (
      words[here + Item.keyLow] !== words[before + Item.keyLow] ||
      words[here + Item.keyHigh] !== words[before + Item.keyHigh]
    )
      rank++;
    ranks[order[at]] = rank;
  }
  return ranks;
}

/** Sorts every use of an item by itself, and then joins neighbours that are the same item. */
function byDepth(arena: Arena, packets: PacketArrays, items: ListItems, sort: SortOrder): ListBuilder {
  const { entryCounts, firstItems, sources } = items;
  const ranks = keyRanks(packets, items);
  let count = 0;
  for (let item = 0; item < items.count; item++) count += entryCounts[sources[item]];
  const list = new ListBuilder(arena, packets, items, count, count);
  const { i32 } = arena.heap;
  const [itemOf, instances, depths, keys, order] = scratch.slice(1).map((memory) => memory.take(count));
  const reverse = sort === 'keyThenReverseDepth' || sort === 'reverseDepthThenKey' ? -1 : 0;
  let use = 0;
  for (const segment of items.segments) {
    const end = segment + SEGMENT_WORDS + ENTRY_WORDS * i32[segment + Segment.count];
    for (let at = segment + SEGMENT_WORDS; at < end; at += ENTRY_WORDS) {
      for (let item = firstItems[i32[at]]; item < firstItems[i32[at] + 1]; item++, use++) {
        itemOf[use] = item;
        instances[use] = i32[at + 1];
        // A float's bits, changed so that they rise with its value.
        depths[use] = i32[at + 2] ^ ((i32[at + 2] >> 31) | (1 << 31)) ^ reverse;
        keys[use] = ranks[item];
      }
    }
  }
  const isKeyFirst = sort.startsWith('key');
  sortBy(inOrder(order, count), count, isKeyFirst ? depths : keys);
  sortBy(order, count, isKeyFirst ? keys : depths);
  for (let at = 0, first = 0; at < count; at++) {
    i32[list.instances + at] = instances[order[at]];
    if (at + 1 < count && itemOf[order[at + 1]] === itemOf[order[at]]) continue;
    list.addDraw(itemOf[order[at]], first, at + 1 - first);
    first = at + 1;
  }
  return list;
}

export interface SortData {
  packets: PacketArrays;
  lists: ListRequest[];
}

export function sortRange({ first, end }: Range, { packets, lists }: SortData, { arena }: JobContext): void {
  for (let list = first; list < end; list++) {
    const [head, tag, filterMask, order, result] = lists[list];
    const items = findListItems(arena, head | 0, packets, tag | 0, filterMask | 0);
    const sort = SORT_ORDERS[order];
    (sort === 'key' ? byKey(arena, packets, items) : byDepth(arena, packets, items, sort)).publish(result | 0);
  }
}

export const sortLists = /* @__PURE__ */ rangeJob<SortData>('heddle/sort-lists', sortRange);
