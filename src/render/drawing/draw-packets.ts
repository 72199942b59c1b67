import { MAX_ROOT_CONSTANT_BYTES } from '../../shared/commands/command-table.js';
import { fail } from '../../shared/errors.js';
import type { Heap } from '../../shared/heap.js';
import { RangeAllocator } from '../../shared/range-allocator.js';
import { withRoomFor } from '../../shared/resize.js';
import type { EditGate } from '../scene/edit-gate.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import type { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { ShaderSystem } from '../shaders/shader-system.js';
import { DrawListTags } from './draw-list-tags.js';
import { checkCount, type DrawItemOptions, DrawPacket, type DrawPacketOptions } from './draw-packet.js';
import type { PacketArrays } from './jobs/list-items.js';
import { ITEM_WORDS, Item, PACKET_WORDS, Packet } from './jobs/packet-layout.js';

export const MAX_PACKET_ITEMS = 16;
const MAX_WORDS = 2 ** 29;

/** What a pass must turn into a pipeline and bind groups before it can draw an item. */
export interface DrawState {
  stateId: number;
  /** What it was made from, to make it again on a new device. */
  readonly item: DrawItemOptions;
  readonly systemOptions: ShaderOptionValues | undefined;
  readonly srgs: readonly ShaderResourceGroup[] | undefined;
  users: number;
}

/** A scene's draw packets, as rows in shared memory. Main thread only. */
export class DrawPackets {
  readonly tags = new DrawListTags();
  /** @internal */
  readonly arrays: PacketArrays;
  /** @internal By the number that items hold. */
  readonly states: (DrawState | undefined)[] = [];
  private readonly unusedWords = new RangeAllocator();
  private readonly unusedIds: number[] = [];
  private nextId = 0;

  /** @internal */
  constructor(
    private readonly heap: Heap,
    private readonly gate: EditGate,
    private readonly host: { readonly shaders: ShaderSystem },
  ) {
    this.arrays = { words: heap.allocate(Int32Array, 256), starts: heap.allocate(Int32Array, 16), idCount: 0 };
    // A start of 0 means "none".
    this.unusedWords.free(1, MAX_WORDS);
  }

  /** Undefined if none of the items names a draw list. */
  create(options: DrawPacketOptions): DrawPacket | undefined {
    const { shaders } = this.host;
    if (options.items.length > MAX_PACKET_ITEMS) {
      fail('limit-exceeded', `a draw packet has at most ${MAX_PACKET_ITEMS} items, not ${options.items.length}`);
    }
    const wanted = options.items.filter(({ drawList, shader }) => {
      if (drawList ?? shader?.drawList) return true;
      shaders.rhi.onWarning(`a draw item of shader "${shader?.name}" names no draw list, and is left out`);
      return false;
    });
    if (wanted.length === 0) return undefined;
    const row = packRow(options, wanted);
    const stateIds = wanted.map(
      (item) =>
        item.stateId ?? shaders.stateOf(item.shader ?? fail('invalid-argument', 'a draw item needs a shader'), item),
    );

    const tags: number[] = [];
    try {
      for (const { drawList, shader } of wanted)
        tags.push(this.tags.acquireTag((drawList ?? shader?.drawList) as string));
    } catch (error) {
      for (const tag of tags) this.tags.releaseTag(tag);
      throw error;
    }
    const items = wanted.map((source, index) => {
      const item = { tag: tags[index], state: this.acquireState(stateIds[index], source, options.srgs) };
      row[PACKET_WORDS + ITEM_WORDS * index + Item.tag] = item.tag;
      row[PACKET_WORDS + ITEM_WORDS * index + Item.state] = item.state;
      return item;
    });
    const packet = new DrawPacket(this, this.unusedIds.pop() ?? this.nextId++, items, row.length);
    this.gate.whenEditable(() => this.store(packet.id, row), packet.id);
    return packet;
  }

  /** @internal */
  write(id: number, word: number, value: number): void {
    this.gate.whenEditable(() => {
      this.arrays.words[this.arrays.starts[id] + word] = value;
    }, id);
  }

  /** @internal */
  remove({ id, items, size }: DrawPacket): void {
    this.gate.whenEditable(() => {
      this.unusedWords.free(this.arrays.starts[id], size);
      this.arrays.starts[id] = 0;
      this.unusedIds.push(id);
      for (const { tag, state } of items) {
        this.tags.releaseTag(tag);
        if (--(this.states[state] as DrawState).users === 0) this.states[state] = undefined;
      }
    }, id);
  }

  /** @internal State ids belong to a shader system, so a new one must give them again. */
  restate(): void {
    for (const state of this.states) {
      const shader = state?.item.shader;
      if (shader) state.stateId = shader.isDisposed ? -1 : this.host.shaders.stateOf(shader, state.item);
    }
  }

  /** @internal */
  dispose(): void {
    this.heap.free(this.arrays.words);
    this.heap.free(this.arrays.starts);
  }

  private store(id: number, row: Int32Array): void {
    const { arrays, heap } = this;
    const start = this.unusedWords.allocate(row.length);
    arrays.words = withRoomFor(heap, arrays.words, start + row.length);
    arrays.starts = withRoomFor(heap, arrays.starts, id + 1);
    arrays.words.set(row, start);
    arrays.starts[id] = start;
    arrays.idCount = Math.max(arrays.idCount, id + 1);
  }

  private acquireState(stateId: number, item: DrawItemOptions, srgs: DrawState['srgs']): number {
    const { systemOptions } = item;
    const { states } = this;
    let index = states.findIndex(
      (state) => state?.stateId === stateId && state.systemOptions === systemOptions && state.srgs === srgs,
    );
    if (index < 0) {
      index = states.includes(undefined) ? states.indexOf(undefined) : states.length;
      states[index] = { stateId, item: { ...item }, systemOptions, srgs, users: 0 };
    }
    (states[index] as DrawState).users++;
    return index;
  }
}

/** A packet's words, but for its items' tags and states. */
function packRow(options: DrawPacketOptions, items: readonly DrawItemOptions[]): Int32Array {
  const { rootConstants = new Uint8Array(0), bindGroups = [], instanceCount } = options;
  if (rootConstants.byteLength > MAX_ROOT_CONSTANT_BYTES) {
    fail(
      'limit-exceeded',
      `root constants take up to ${MAX_ROOT_CONSTANT_BYTES} bytes, not ${rootConstants.byteLength}`,
    );
  }
  const rootStart = PACKET_WORDS + ITEM_WORDS * items.length;
  const row = new Int32Array(rootStart + Math.ceil(rootConstants.byteLength / 4));
  row[Packet.itemCount] = items.length;
  row[Packet.rootWords] = row.length - rootStart;
  row[Packet.count] = checkCount('count', options.count);
  row[Packet.first] = checkCount('first', options.first ?? 0);
  row[Packet.baseVertex] = checkCount('baseVertex', options.baseVertex ?? 0, -Infinity);
  row[Packet.indexBuffer] = options.indexBuffer?.handle ?? 0;
  row[Packet.hasShortIndices] = Number(options.indexFormat === 'uint16');
  row[Packet.instanceCount] = instanceCount === undefined ? -1 : checkCount('instanceCount', instanceCount);
  row[Packet.family] = options.family ?? 0;
  for (const [group, handle] of bindGroups.entries()) row[Packet.groups + group] = handle ?? 0;
  for (const [index, { sortKey = 0, filterMask = -1, stencilRef = 0, enabled = true }] of items.entries()) {
    const key = typeof sortKey === 'bigint' || Number.isInteger(sortKey) ? BigInt(sortKey) : undefined;
    if (key === undefined || BigInt.asIntN(64, key) !== key)
      fail('invalid-argument', `a sort key must be a signed 64-bit integer, not ${sortKey}`);
    const at = PACKET_WORDS + ITEM_WORDS * index;
    row[at + Item.filterMask] = filterMask;
    row[at + Item.isEnabled] = Number(enabled);
    row[at + Item.keyLow] = Number(BigInt.asIntN(32, key));
    row[at + Item.keyHigh] = Number(key >> 32n);
    row[at + Item.stencilRef] = checkCount('stencilRef', stencilRef);
  }
  new Uint8Array(row.buffer, 4 * rootStart).set(
    new Uint8Array(rootConstants.buffer, rootConstants.byteOffset, rootConstants.byteLength),
  );
  return row;
}
