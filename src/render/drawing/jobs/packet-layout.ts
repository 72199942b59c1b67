/** A draw packet's words. Its items follow, and then its root constants. */
export const Packet = {
  itemCount: 0,
  rootWords: 1,
  count: 2,
  first: 3,
  baseVertex: 4,
  indexBuffer: 5,
  hasShortIndices: 6,
  /** -1: one instance for each time that it is added to a list. */
  instanceCount: 7,
  /** Four bind group handles, 0 where the shader's resource groups fill the group. */
  groups: 8,
  /** Packets that share bindings share this, and draw side by side. A handle would do, but depends on what came before. */
  family: 12,
} as const;
export const PACKET_WORDS = 13;

export const Item = { tag: 0, filterMask: 1, isEnabled: 2, keyLow: 3, keyHigh: 4, state: 5, stencilRef: 6 } as const;
export const ITEM_WORDS = 7;

/** What a producer adds to a view: `packet << 1 | mirrored`, the number that the shader gets, and a float depth. */
export const ENTRY_WORDS = 3;

/** A run of entries from one producer. Runs are linked in any order, and sorted by the middle three words. */
export const Segment = { next: 0, producer: 1, first: 2, sequence: 3, count: 4 } as const;
export const SEGMENT_WORDS = 5;

/** One draw call of a sorted list. `packet` and `item` are places in the packet table, `state` is `state << 1 | mirrored`. */
export const Draw = { packet: 0, item: 1, state: 2, firstInstance: 3, instanceCount: 4 } as const;
export const DRAW_WORDS = 5;

/** What the sorting job says of a list: addresses and counts. `states` are the distinct ones among the draws. */
export const Sorted = { instances: 0, instanceCount: 1, draws: 2, drawCount: 3, states: 4, stateCount: 5 } as const;
export const SORTED_WORDS = 6;

/** For each `state << 1 | mirrored` in a pass: a pipeline handle, or 0 to skip the draw, and four bind group handles. */
export const BINDING_WORDS = 5;

/** How a draw list is sorted. `'key'` leaves depth out, and so puts all of a packet's objects into one draw. */
export type SortOrder = 'key' | 'keyThenDepth' | 'keyThenReverseDepth' | 'depthThenKey' | 'reverseDepthThenKey';
export const SORT_ORDERS: readonly SortOrder[] = [
  'key',
  'keyThenDepth',
  'keyThenReverseDepth',
  'depthThenKey',
  'reverseDepthThenKey',
];
