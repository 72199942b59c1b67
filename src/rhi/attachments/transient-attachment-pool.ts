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
import { ALL_IMAGE_USAGES, ImageUsage } from '../usage.js';
import { type Slot, TransientHeap } from './transient-heap.js';
import {
  allowanceOf,
  type TransientAttachmentPoolOptions,
  type TransientAttachmentStatistics,
  type TransientStatistics,
} from './transient-options.js';

interface Loan {
  readonly heap: TransientHeap;
  readonly slot: Slot;
  readonly statistics: TransientAttachmentStatistics;
}

/** Asked for every attachment of a frame, so it is cheaper than a general key. */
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
 * Main thread only.
 */
export class TransientAttachmentPool extends Owned {
  readonly name: string;
  private readonly heaps: readonly TransientHeap[];
  private readonly images: ImagePool;
  private readonly buffersByUsage = new Map<number, BufferPool>();
  private readonly allowance: (need: number, budget: number) => number;
  private readonly collectLatency: number;
  private readonly active = new Map<string, Loan>();
  /** Deactivated in the open scope, which still uses them. */
  private readonly leaving: Loan[] = [];
  private scopes: string[] = [];
  private attachments: TransientAttachmentStatistics[] = [];
  private state: 'between frames' | 'between scopes' | 'in a scope' = 'between frames';
  private aliasing = true;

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
    this.images = new ImagePool(rhi, { name, deviceMask, usage: ALL_IMAGE_USAGES });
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
    for (const heap of this.heaps) heap.begin();
    this.scopes = [];
    this.attachments = [];
  }

  /** Opens the next scope. `id` is for the statistics. */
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
    let slot = heap.takeFree(key);
    if (!slot) {
      const named = { ...descriptor, name: id, usage };
      const bytes = imageBytes(resolveImageShape(named, this.rhi.devicesOf(this.images.deviceMask), usage));
      slot = heap.takeNew(id, key, bytes, () => this.images.createImage(named));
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
    return this.take(id, heap, heap.takeFree(key) ?? heap.takeNew(id, key, alignUp(size, 4), create)) as Buffer;
  }

  /** Says that this scope is the last to use the image. */
  deactivateImage(id: string): void {
    this.deactivate(id, 'image');
  }

  /** Says that this scope is the last to use the buffer. */
  deactivateBuffer(id: string): void {
    this.deactivate(id, 'buffer');
  }

  /** Closes the scope. What it deactivated is free for later ones. */
  endScope(): void {
    this.expect('endScope', 'in a scope');
    this.state = 'between scopes';
    if (this.aliasing) for (const { heap, slot } of this.leaving) heap.release(slot);
    this.leaving.length = 0;
  }

  /** Closes the frame, with any scope or attachment that a failure left open, and frees what has gone unused. */
  end(): void {
    if (this.state === 'in a scope') this.endScope();
    this.expect('end', 'between scopes');
    this.state = 'between frames';
    for (const { statistics } of this.active.values()) statistics.lastScope = this.scopes.length - 1;
    this.active.clear();
    this.collect();
  }

  /** A whole frame with the requests of the last, which keep their resources. False, and no frame, if one is gone. @internal */
  repeat(): boolean {
    for (const heap of this.heaps) if (!heap.canRepeat) return false;
    for (const heap of this.heaps) heap.repeat();
    this.collect();
    return true;
  }

  /** Refused while one of its resources is attached to a frame. */
  dispose(): void {
    for (const heap of this.heaps) for (const { resource } of heap.slots) resource.checkDetached();
    for (const heap of this.heaps) heap.shrink(0, -1);
    for (const pool of [this.images, ...this.buffersByUsage.values()]) pool.dispose();
  }

  private collect(): void {
    for (const heap of this.heaps) heap.shrink(this.allowance(heap.usedBytes, heap.budget), this.collectLatency);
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
    resource.name = id;
    this.active.set(id, { heap, slot, statistics });
    this.attachments.push(statistics);
    return resource;
  }

  private deactivate(id: string, kind: 'buffer' | 'image'): void {
    this.expect('deactivating', 'in a scope');
    const entry = this.active.get(id);
    if (entry?.slot.resource.kind !== kind) fail('invalid-argument', `no transient ${kind} "${id}" is active`);
    entry.statistics.lastScope = this.scopes.length - 1;
    this.leaving.push(entry);
    this.active.delete(id);
  }
}
