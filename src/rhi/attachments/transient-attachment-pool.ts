import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import type { Buffer } from '../buffers/buffer.js';
import { type BufferDescriptor, BufferPool } from '../buffers/buffer-pool.js';
import { checkInteger } from '../checks.js';
import type { Image } from '../images/image.js';
import { type ImageDescriptor, imageBytes, resolveImageShape } from '../images/image-descriptor.js';
import { ImagePool } from '../images/image-pool.js';
import type { Rhi } from '../rhi.js';
import { ImageUsage } from '../usage.js';
import { type Slot, TransientHeap } from './transient-heap.js';
import {
  allowanceOf,
  type TransientAttachmentPoolOptions,
  type TransientAttachmentStatistics,
  type TransientStatistics,
} from './transient-options.js';

const EVERY_IMAGE_USAGE = 31;

/** Asked for every attachment of every frame, so it is cheaper than a general key. */
function imageKey(descriptor: ImageDescriptor, usage: number): string {
  const { width, height = 1, depth = 1, format, dimension, mipLevels = 1, arraySize, sampleCount = 1 } = descriptor;
  const { isCubemap = false, viewFormats = '', sharedQueues, deviceMask } = descriptor;
  const slices = arraySize ?? (isCubemap ? 6 : 1);
  const kind = `${format} ${dimension ?? (depth > 1 ? '3d' : '2d')} ${isCubemap} ${viewFormats} ${sharedQueues}`;
  return `${width} ${height} ${depth} ${mipLevels} ${slices} ${sampleCount} ${usage} ${deviceMask} ${kind}`;
}

/**
 * Lends images and buffers for a run of scopes. Attachments with equal descriptors share a resource when their runs
 * do not overlap, and the same requests get the same resources in the next frame. Contents start undefined.
 * Only for the thread that owns the devices.
 */
export class TransientAttachmentPool extends Owned {
  readonly name: string;
  private readonly heaps: readonly TransientHeap[];
  private readonly images: ImagePool;
  private readonly buffersByUsage = new Map<number, BufferPool>();
  private readonly allowance: (need: number, budget: number) => number;
  private readonly collectLatency: number;
  private readonly active = new Map<string, { slot: Slot; statistics: TransientAttachmentStatistics }>();
  /** Deactivated in the open scope, which still uses them. */
  private readonly leaving: Slot[] = [];
  private scopes: string[] = [];
  private attachments: TransientAttachmentStatistics[] = [];
  private state: 'between frames' | 'between scopes' | 'in a scope' = 'between frames';
  private aliasing = true;
  private round = 0;

  constructor(
    readonly rhi: Rhi,
    options: TransientAttachmentPoolOptions = {},
  ) {
    super();
    const { name = 'transient attachments', deviceMask, budgets = {}, collectLatency = 3 } = options;
    this.name = name;
    this.allowance = allowanceOf(name, options);
    this.collectLatency = checkInteger(`the collect latency of pool "${name}"`, collectLatency, 0);
    this.heaps = (['buffer', 'image', 'renderTarget'] as const).map(
      (type) => new TransientHeap(type, budgets[type] ?? 0),
    );
    this.images = new ImagePool(rhi, { name, deviceMask, usage: EVERY_IMAGE_USAGE });
  }

  /** Of the open frame, or else of the last one. */
  get statistics(): TransientStatistics {
    const heaps = this.heaps.map(({ type, budget, reservedBytes, slots }) => ({
      type,
      budgetInBytes: budget,
      reservedBytes,
      resourceCount: slots.size,
    }));
    const reservedBytes = heaps.reduce((sum, heap) => sum + heap.reservedBytes, 0);
    return { scopes: this.scopes, heaps, attachments: this.attachments, reservedBytes };
  }

  /** Opens a frame. With `aliasing: false` every attachment gets a resource of its own. */
  begin({ aliasing = true }: { aliasing?: boolean } = {}): void {
    this.expect('begin', 'between frames');
    this.state = 'between scopes';
    this.aliasing = aliasing;
    this.round++;
    this.scopes = [];
    this.attachments = [];
  }

  beginScope(id: string): void {
    this.expect('beginScope', 'between scopes');
    this.state = 'in a scope';
    this.scopes.push(id);
  }

  /** The image for attachment `id`, from this scope on. `usage` defaults to `TEXTURE_BINDING`. */
  activateImage(id: string, descriptor: ImageDescriptor): Image {
    this.checkActivation(id);
    const { usage = ImageUsage.TEXTURE_BINDING } = descriptor;
    const heap = this.heaps[usage & ImageUsage.RENDER_ATTACHMENT ? 2 : 1];
    const key = imageKey(descriptor, usage);
    let slot = heap.findFree(key);
    if (!slot) {
      const named = { ...descriptor, name: id, usage };
      const bytes = imageBytes(resolveImageShape(named, this.rhi.devicesOf(this.images.deviceMask), usage));
      slot = heap.add(id, key, bytes, this.round, () => this.images.createImage(named));
    }
    return this.take(id, heap, slot) as Image;
  }

  /** The buffer for attachment `id`, from this scope on. */
  activateBuffer(id: string, descriptor: BufferDescriptor & { usage: GPUBufferUsageFlags }): Buffer {
    this.checkActivation(id);
    const { size, usage, deviceMask } = descriptor;
    const [heap] = this.heaps;
    const key = `${size} ${usage} ${deviceMask}`;
    const create = (): Buffer => this.buffersOf(usage).createBuffer({ name: id, size, deviceMask });
    return this.take(id, heap, heap.findFree(key) ?? heap.add(id, key, alignUp(size, 4), this.round, create)) as Buffer;
  }

  /** Says that this scope is the last to use the image. */
  deactivateImage(id: string): void {
    this.deactivate(id, 'image');
  }

  /** Says that this scope is the last to use the buffer. */
  deactivateBuffer(id: string): void {
    this.deactivate(id, 'buffer');
  }

  endScope(): void {
    this.expect('endScope', 'in a scope');
    this.state = 'between scopes';
    for (const slot of this.leaving) slot.isTaken = !this.aliasing;
    this.leaving.length = 0;
  }

  /** Closes the frame, with any scope or attachment that a failure left open, and frees what has gone unused. */
  end(): void {
    if (this.state === 'in a scope') this.endScope();
    this.expect('end', 'between scopes');
    this.state = 'between frames';
    for (const { statistics } of this.active.values()) statistics.lastScope = this.scopes.length - 1;
    this.active.clear();
    for (const heap of this.heaps) {
      for (const slot of heap.slots) slot.isTaken = false;
      heap.shrink(this.allowance(heap.bytesUsedIn(this.round), heap.budget), this.round - this.collectLatency);
    }
  }

  dispose(): void {
    for (const heap of this.heaps) for (const { resource } of heap.slots) resource.checkDetached();
    for (const heap of this.heaps) heap.shrink(0, Number.POSITIVE_INFINITY);
    for (const pool of [this.images, ...this.buffersByUsage.values()]) pool.dispose();
  }

  private expect(call: string, state: typeof this.state): void {
    if (this.images.isDisposed) fail('invalid-operation', `pool "${this.name}" was disposed of`);
    if (this.state !== state)
      fail('invalid-operation', `${call} belongs ${state}, but "${this.name}" is ${this.state}`);
  }

  private checkActivation(id: string): void {
    this.expect('activating', 'in a scope');
    if (this.active.has(id)) fail('invalid-argument', `transient "${id}" is already active`);
  }

  private buffersOf(usage: GPUBufferUsageFlags): BufferPool {
    const { name, deviceMask } = this.images;
    const pool = this.buffersByUsage.get(usage) ?? new BufferPool(this.rhi, { name, deviceMask, usage });
    this.buffersByUsage.set(usage, pool);
    return pool;
  }

  private take(id: string, heap: TransientHeap, slot: Slot): Buffer | Image {
    const { resource, bytes } = slot;
    const scope = this.scopes.length - 1;
    const statistics = {
      id,
      heap: heap.type,
      handle: resource.handle,
      sizeInBytes: bytes,
      firstScope: scope,
      lastScope: scope,
    };
    slot.isTaken = true;
    slot.lastRound = this.round;
    resource.name = id;
    this.active.set(id, { slot, statistics });
    this.attachments.push(statistics);
    return resource;
  }

  private deactivate(id: string, kind: 'buffer' | 'image'): void {
    this.expect('deactivating', 'in a scope');
    const entry = this.active.get(id);
    if (entry?.slot.resource.kind !== kind) fail('invalid-argument', `no transient ${kind} "${id}" is active`);
    entry.statistics.lastScope = this.scopes.length - 1;
    this.leaving.push(entry.slot);
    this.active.delete(id);
  }
}
