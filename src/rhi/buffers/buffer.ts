import { fail } from '../../shared/errors.js';
import type { BufferHandle } from '../../shared/handles.js';
import { alignUp } from '../../shared/heap-view.js';
import { checkOptions } from '../../shared/options.js';
import { bytesOf, checkInteger } from '../checks.js';
import type { Device } from '../device.js';
import type { Fence } from '../fence.js';
import { readBack } from '../readback.js';
import { Resource } from '../resource.js';
import type { ResourcePool } from '../resource-pool.js';
import type { Rhi } from '../rhi.js';
import { BufferUsage, usageNames } from '../usage.js';
import { BufferView, type BufferViewDescriptor } from './buffer-view.js';

/** Whose memory a buffer is in: the GPU's or the CPU's. */
export type HeapLevel = 'device' | 'host';
/** Which way the CPU moves data. */
export type HostAccess = 'write' | 'read';

/** Which bytes `buffer.read` gives. */
export interface BufferReadOptions {
  /** Default 0. */
  byteOffset?: number;
  /** Default: the rest. */
  byteCount?: number;
  /** The index of the device whose copy is read. Default: the buffer's first. */
  device?: number;
}

/** `stream` uploads this much in one task. */
const STREAM_CHUNK_BYTES = 4 << 20;

/** A buffer on one or more devices. Made by a `BufferPool` or `wrapBuffer`. Main thread only. */
export class Buffer extends Resource<GPUBuffer> {
  readonly kind = 'buffer';
  readonly handle: BufferHandle;
  readonly usage: GPUBufferUsageFlags;
  readonly heap: HeapLevel;
  readonly hostAccess: HostAccess;
  private readonly views = new Map<string, BufferView>();
  private readonly maps: { offset: number; data: Uint8Array<ArrayBuffer> }[] = [];
  private openStreams = 0;

  /** @internal */
  constructor(
    rhi: Rhi,
    name: string,
    devices: readonly Device[],
    pool: ResourcePool | undefined,
    /** In bytes. */
    readonly size: number,
    traits: Pick<Buffer, 'usage' | 'heap' | 'hostAccess'>,
  ) {
    super(rhi, name, devices, pool);
    this.usage = traits.usage;
    this.heap = traits.heap;
    this.hostAccess = traits.hostAccess;
    this.handle = rhi.handles.add<'buffer'>(this);
  }

  get byteSize(): number {
    return this.size;
  }

  /** Equal ranges give the same object. */
  view(descriptor: BufferViewDescriptor = {}): BufferView {
    checkOptions('buffer.view', descriptor, { elementOffset: 0, elementCount: 0, elementSize: 0, usage: 0 });
    const { elementOffset = 0, elementSize = 1, usage = 0 } = descriptor;
    checkInteger(`the element size of a view of "${this.name}"`, elementSize, 1);
    const offset = elementOffset * elementSize;
    const size = (descriptor.elementCount ?? Math.floor(this.size / elementSize) - elementOffset) * elementSize;
    this.checkRange(offset, size);
    this.checkUsage(usage);
    const key = `${offset} ${size}`;
    const view = this.views.get(key) ?? new BufferView(this, offset, size);
    this.views.set(key, view);
    return view;
  }

  /**
   * Uploads `data`, which may be shared memory, ahead of whatever is submitted next. Allowed at any point of a frame.
   * The offset is a multiple of 4, and so is the length unless the data ends with the buffer.
   */
  write(byteOffset: number, data: ArrayBufferView): void {
    const bytes = bytesOf(data);
    if (!bytes.length) return;
    this.checkWrite(byteOffset, bytes.length);
    this.upload(byteOffset, bytes);
  }

  /** The bytes as the work submitted so far leaves them. */
  async read(options: BufferReadOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    checkOptions('buffer.read', options, { byteOffset: 0, byteCount: 0, device: 0 });
    const { byteOffset = 0, byteCount = this.size - byteOffset } = options;
    this.checkRange(byteOffset, byteCount);
    this.checkUsage(BufferUsage.COPY_SRC);
    this.checkUse(0);
    const device = this.deviceAt(options.device);
    const native = this.nativeOn(device.index);
    const skip = byteOffset % 4;
    const size = alignUp(skip + byteCount, 4);
    return readBack(
      device,
      this.name,
      size,
      (encoder, staging) => encoder.copyBufferToBuffer(native, byteOffset - skip, staging, 0, size),
      (bytes) => bytes.slice(skip, skip + byteCount),
    ).catch((error: unknown) => this.explain(error));
  }

  /** Zeroed memory to fill; `unmap` writes all of it to the range. Maps of disjoint ranges may be open together. */
  map(byteOffset = 0, byteCount = this.size - byteOffset): Uint8Array<ArrayBuffer> {
    this.checkWrite(byteOffset, byteCount);
    if (this.heap === 'device' && this.rhi.phase === 'recording') {
      fail(
        'invalid-operation',
        `cannot map buffer "${this.name}" while a frame records; use the host heap, or write()`,
      );
    }
    if (this.maps.some(({ offset, data }) => offset < byteOffset + byteCount && byteOffset < offset + data.length)) {
      fail('invalid-argument', `bytes from ${byteOffset} of buffer "${this.name}" overlap a map that is still open`);
    }
    const data = new Uint8Array(byteCount);
    this.maps.push({ offset: byteOffset, data });
    if (this.heap === 'device') this.rhi.openMaps.add(this);
    return data;
  }

  /** Publishes what `map` returned, by default last. That array is empty afterwards. */
  unmap(mapped?: Uint8Array): void {
    const index = mapped ? this.maps.findIndex(({ data }) => data === mapped) : this.maps.length - 1;
    if (index < 0) fail('invalid-operation', `buffer "${this.name}" has no such map open; unmap once for each map`);
    const [{ offset, data }] = this.maps.splice(index, 1);
    if (!this.maps.length) this.rhi.openMaps.delete(this);
    this.upload(offset, data);
    structuredClone(data.buffer, { transfer: [data.buffer] });
  }

  /** Gives a host buffer new, zeroed memory under the same handle. Work already submitted keeps the old, and so does the buffer if `allocated()` rejects. */
  orphan(): void {
    if (this.isDisposed) this.checkUsable();
    if (this.heap !== 'host') fail('invalid-operation', `cannot orphan buffer "${this.name}": it needs the host heap`);
    if (this.maps.length || this.openStreams) {
      fail('invalid-operation', `cannot orphan buffer "${this.name}" while it is mapped or streaming`);
    }
    this.renew();
  }

  /** Uploads `data` a piece a task, apart from frames. Until `fence` signals, leave `data` alone; using the buffer is an error. */
  stream(byteOffset: number, data: ArrayBufferView, fence: Fence): void {
    const bytes = bytesOf(data);
    this.checkWrite(byteOffset, bytes.length);
    fence.reset();
    this.openStreams++;
    const uploadAll = async (): Promise<void> => {
      try {
        for (let at = 0; at < bytes.length; at += STREAM_CHUNK_BYTES) {
          this.upload(byteOffset + at, bytes.subarray(at, at + STREAM_CHUNK_BYTES));
          await Promise.all(this.devices.map((device) => device.idle()));
        }
        await this.allocated();
      } finally {
        this.openStreams--;
      }
    };
    fence.signalAfter(uploadAll());
  }

  /** @internal */
  checkUse(need: number): void {
    if (need > this.size) {
      fail('invalid-argument', `a command reaches byte ${need} of buffer "${this.name}", which has ${this.size}`);
    }
    if (this.openStreams) fail('invalid-operation', `buffer "${this.name}" is still streaming; wait for its fence`);
  }

  override dispose(): void {
    super.dispose();
    this.maps.length = 0;
    this.rhi.openMaps.delete(this);
  }

  /** @internal */
  checkUsage(usage: GPUBufferUsageFlags): void {
    const lacking = usage & ~this.usage;
    if (lacking) fail('invalid-argument', `buffer "${this.name}" lacks the usage ${usageNames(BufferUsage, lacking)}`);
  }

  /** @internal */
  checkRange(offset: number, count: number): void {
    this.checkUsable();
    if (Number.isInteger(offset) && Number.isInteger(count) && offset >= 0 && count > 0) {
      if (offset + count <= this.size) return;
    }
    fail('invalid-argument', `${count} bytes at ${offset} are no range of buffer "${this.name}" of ${this.size} bytes`);
  }

  /** @internal */
  renew(): void {
    const size = alignUp(this.size, 4);
    this.allocate(size, (device) => device.native.createBuffer({ label: this.name, size, usage: this.usage }));
  }

  /** Writes unchecked, padding with zeros to a whole word. @internal */
  upload(byteOffset: number, bytes: Uint8Array): void {
    let words = bytes;
    if (bytes.length % 4) {
      words = new Uint8Array(alignUp(bytes.length, 4));
      words.set(bytes);
    }
    for (const device of this.devices) device.writeBuffer(this.nativeOn(device.index), byteOffset, words);
  }

  private checkWrite(offset: number, count: number): void {
    this.checkRange(offset, count);
    this.checkUsage(BufferUsage.COPY_DST);
    if (this.hostAccess === 'read') fail('invalid-operation', `buffer "${this.name}" is for reading; use read()`);
    if (offset % 4 || (count % 4 && offset + count !== this.size)) {
      fail('invalid-argument', `cannot write ${count} bytes at ${offset} of "${this.name}": use multiples of 4`);
    }
  }
}
