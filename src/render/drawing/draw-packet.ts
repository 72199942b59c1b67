import type { Buffer } from '../../rhi/buffers/buffer.js';
import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { BindGroupHandle } from '../../shared/handles.js';
import type { Shader } from '../shaders/shader.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import type { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { StateOptions } from '../shaders/shader-system.js';
import type { DrawPackets } from './draw-packets.js';
import { ITEM_WORDS, Item, PACKET_WORDS, Packet } from './jobs/packet-layout.js';

/** One object's draw in one kind of pass. */
export interface DrawItemOptions extends Omit<StateOptions, 'material'> {
  shader?: Shader;
  /** Default: the shader's. An item with none is left out, with a warning. */
  drawList?: string;
  /** A signed 64-bit integer. Default 0. */
  sortKey?: number | bigint;
  /** A pipeline draws it if their masks share a bit. Default: all bits. */
  filterMask?: number;
  stencilRef?: number;
  /** Default true. */
  enabled?: boolean;
  /** @internal In place of `shader`. */
  stateId?: number;
  /** @internal Added to the pass's system options. Compared by identity. */
  systemOptions?: ShaderOptionValues;
}

/** For `scene.drawPackets.create`. */
export interface DrawPacketOptions {
  /** From 1 to 16. */
  items: readonly DrawItemOptions[];
  /** Vertices, or with an index buffer indices. */
  count: number;
  first?: number;
  indexBuffer?: Buffer;
  /** Default `'uint32'`. */
  indexFormat?: GPUIndexFormat;
  baseVertex?: number;
  /** Default: one for each time that it is added to a view; neighbours in a list then become one draw. */
  instanceCount?: number;
  /** Searched by name before those of the pass, the view and the scene. */
  srgs?: readonly ShaderResourceGroup[];
  /** From `shader.packRootConstants`. */
  rootConstants?: ArrayBufferView;
  /** @internal By group, in place of what resource groups would fill. */
  bindGroups?: readonly (BindGroupHandle | undefined)[];
  /** @internal See `Packet.family`. */
  family?: number;
}

export function checkCount(name: string, value: number, least = 0): number {
  if ((value | 0) !== value || value < least) fail('invalid-argument', `a draw packet's ${name} cannot be ${value}`);
  return value;
}

/** One object's draws in several kinds of pass, as a row in its scene's table. Made by `scene.drawPackets.create`. Main thread only. */
export class DrawPacket extends Owned {
  private isDisposed = false;

  /** @internal */
  constructor(
    private readonly table: DrawPackets,
    /** What a job adds to a view. */
    readonly id: number,
    /** @internal Each item's tag and state. */
    readonly items: readonly { tag: number; state: number }[],
    /** @internal Its length in words. */
    readonly size: number,
  ) {
    super();
  }

  /** A bit for each draw list that it feeds. */
  get drawListMask(): bigint {
    return this.items.reduce((mask, { tag }) => mask | (1n << BigInt(tag)), 0n);
  }

  setItemEnabled(item: number, enabled: boolean): void {
    if (!this.items[item]) fail('invalid-argument', `a packet of ${this.items.length} items has no item ${item}`);
    this.set(PACKET_WORDS + ITEM_WORDS * item + Item.isEnabled, Number(enabled));
  }

  /** Makes it one draw of so many instances, however often it is added to a view. */
  setInstanceCount(count: number): void {
    this.set(Packet.instanceCount, checkCount('instanceCount', count));
  }

  /** @internal */
  setBindGroup(group: number, handle: BindGroupHandle): void {
    this.set(Packet.groups + group, handle);
  }

  dispose(): void {
    if (!this.isDisposed) this.table.remove(this);
    this.isDisposed = true;
  }

  private set(word: number, value: number): void {
    if (this.isDisposed) fail('disposed', `draw packet ${this.id} was disposed of`);
    this.table.write(this.id, word, value);
  }
}
