import type { Arena } from '../../../shared/arena.js';
import { countEntries, refuseSource } from './entries.js';
import { ITEM_WORDS, Item, PACKET_WORDS, Packet, Segment } from './packet-layout.js';
import { inOrder, Scratch, sortBy } from './radix-sort.js';

export interface PacketArrays {
  words: Int32Array;
  /** Where each packet starts in `words`, by id; 0 if there is none. */
  starts: Int32Array;
  /** Ids are below this. */
  idCount: number;
}

/** The items that one list draws, each from a packet that the view was given. A "source" is `packet << 1 | mirrored`. */
export interface ListItems {
  /** The words at which the view's segments start, in their defined order. */
  segments: number[];
  /** By source: how many entries it has, and its first item. The next source's first ends its items. */
  entryCounts: Int32Array;
  firstItems: Int32Array;
  count: number;
  /** By item: its source, and its place in the packet table. */
  sources: Int32Array;
  places: Int32Array;
  /** The items by sort key, and among equal keys so that the fewest bindings change. */
  order: Int32Array;
}

const scratch = /* @__PURE__ */ Array.from({ length: 5 }, () => new Scratch());

function gatherSegments(i32: Int32Array, head: number): number[] {
  const segments: number[] = [];
  for (let segment = i32[head]; segment !== 0; segment = i32[segment + Segment.next]) segments.push(segment);
  const by = (word: number, a: number, b: number): number => i32[a + word] - i32[b + word];
  return segments.sort((a, b) => by(Segment.producer, a, b) || by(Segment.first, a, b) || by(Segment.sequence, a, b));
}

export function findListItems(
  arena: Arena,
  head: number,
  packets: PacketArrays,
  tag: number,
  filterMask: number,
): ListItems {
  const { words, starts } = packets;
  const sourceCount = 2 * packets.idCount;
  const segments = gatherSegments(arena.heap.i32, head);
  const entryCounts = countEntries(arena, segments, sourceCount);

  const most = 2 * Math.ceil(words.length / ITEM_WORDS);
  const firstItems = scratch[0].take(sourceCount + 1);
  const [sources, places] = [scratch[1].take(most), scratch[2].take(most)];
  let count = 0;
  for (let source = 0; source < sourceCount; source++) {
    firstItems[source] = count;
    if (entryCounts[source] === 0) continue;
    const start = starts[source >> 1] || refuseSource(source);
    if (words[start + Packet.instanceCount] === 0) continue;
    const end = start + PACKET_WORDS + ITEM_WORDS * words[start + Packet.itemCount];
    for (let item = start + PACKET_WORDS; item < end; item += ITEM_WORDS) {
      if (words[item + Item.tag] !== tag || !words[item + Item.isEnabled]) continue;
      if ((words[item + Item.filterMask] & filterMask) === 0) continue;
      sources[count] = source;
      places[count++] = item;
    }
  }
  firstItems[sourceCount] = count;

  const order = inOrder(scratch[3].take(count), count);
  const keys = scratch[4].take(count);
  const sortOn = (keyOf: (item: number) => number): void => {
    for (let item = 0; item < count; item++) keys[item] = keyOf(item);
    sortBy(order, count, keys);
  };
  if (count > 1) {
    sortOn((item) => words[starts[sources[item] >> 1] + Packet.family]);
    sortOn((item) => (words[places[item] + Item.state] << 1) | (sources[item] & 1));
    sortOn((item) => words[places[item] + Item.keyLow]);
    sortOn((item) => words[places[item] + Item.keyHigh] ^ (1 << 31));
  }
  return { segments, entryCounts, firstItems, count, sources, places, order };
}
