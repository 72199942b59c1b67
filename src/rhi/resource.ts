import { Owned } from '../shared/disposable.js';
import { fail, type HeddleError } from '../shared/errors.js';
import type { BufferHandle, ImageHandle } from '../shared/handles.js';
import type { Device } from './device.js';
import type { ResourcePool } from './resource-pool.js';
import type { Rhi } from './rhi.js';

interface Memory<Native> {
  /** By device index. */
  natives: Native[];
  /** 0 if someone else owns the memory. */
  reservedBytes: number;
  failure?: HeddleError;
}

/** What buffers and images have in common. Main thread only. Jobs get the `handle`. */
export abstract class Resource<Native extends GPUBuffer | GPUTexture = GPUBuffer | GPUTexture> extends Owned {
  abstract readonly kind: 'buffer' | 'image';
  /** What jobs know it by. */
  abstract readonly handle: BufferHandle | ImageHandle;
  /** Bytes on each of its devices, without padding. */
  abstract readonly byteSize: number;
  /** Bit i is set if it is on device i. */
  readonly deviceMask: number;

  /** @internal */
  protected memory: Memory<Native> = { natives: [], reservedBytes: 0 };
  private changes = 0;
  private attachmentId: string | undefined;
  private isAlive = true;
  private verdict: Promise<HeddleError | undefined> | undefined;

  /** @internal */
  constructor(
    readonly rhi: Rhi,
    /** What errors call it. */
    public name: string,
    readonly devices: readonly Device[],
    private readonly owner: ResourcePool | undefined,
  ) {
    super();
    this.deviceMask = devices.reduce((mask, device) => mask | (1 << device.index), 0);
  }

  /** Undefined for a wrapped or swap chain resource, and after `dispose()`. */
  get pool(): ResourcePool | undefined {
    return this.isAlive ? this.owner : undefined;
  }

  /** Rises whenever views and bind groups must be made again. */
  get version(): number {
    return this.changes;
  }

  get isDisposed(): boolean {
    return !this.isAlive;
  }

  /** Its id in the frame graph, from its import to the end of that frame. */
  get frameAttachment(): string | undefined {
    return this.attachmentId;
  }

  /** @internal */
  set frameAttachment(id: string | undefined) {
    this.attachmentId = id;
  }

  /** The WebGPU object on its first device, as of now. */
  get native(): Native {
    return this.nativeOn(this.devices[0].index);
  }

  /** Whether the open frame has it. */
  get isAttachment(): boolean {
    return this.frameAttachment !== undefined;
  }

  /** Whether the device has turned down its memory. @internal */
  get isRefused(): boolean {
    return this.memory.failure !== undefined;
  }

  /** The WebGPU object on that device, as of now. */
  nativeOn(deviceIndex: number): Native {
    this.checkUsable();
    return (
      this.memory.natives[deviceIndex] ??
      fail('invalid-argument', `${this.kind} "${this.name}" is not on device ${deviceIndex}; widen its device mask`)
    );
  }

  /** WebGPU says only later whether memory was to be had. This rejects with `out-of-memory` if its latest request was refused. */
  async allocated(): Promise<void> {
    const error = await this.verdict;
    if (error) throw error;
  }

  /** Makes every view stale. Views and bind groups rebuild themselves at their next use. */
  invalidateViews(): void {
    this.changes++;
  }

  /** Refused while it is attached to a frame. Work already submitted still finishes. */
  dispose(): void {
    if (this.isDisposed) return;
    this.checkDetached();
    this.isAlive = false;
    this.free(this.memory);
    this.adopt({ natives: [], reservedBytes: 0 });
    this.rhi.handles.remove(this.handle);
  }

  /** @internal */
  checkDetached(): void {
    if (this.frameAttachment === undefined || this.rhi.isDisposed) return;
    fail(
      'invalid-operation',
      `${this.kind} "${this.name}" is attached to the frame as "${this.frameAttachment}"; wait for the frame to end`,
    );
  }

  /**
   * Gives it new memory on every device, under the same handle. The old memory is kept until the devices have
   * answered; if one refuses, it is put back and `onRollback` is called. @internal
   */
  allocate(reservedBytes: number, create: (device: Device) => Native, onRollback?: () => void): void {
    const previous = this.memory;
    const memory: Memory<Native> = { natives: [], reservedBytes };
    const verdicts = this.devices.map((device) =>
      device.errorsOf(`cannot create ${this.kind} "${this.name}"`, () => {
        memory.natives[device.index] = create(device);
      }),
    );
    this.adopt(memory);
    this.verdict = Promise.all(verdicts).then((errors) => {
      const error = errors.find(Boolean);
      if (!this.devices.some((device) => device.loss)) memory.failure = error;
      const rollsBack = memory.failure && this.memory === memory && previous.natives.length > 0;
      if (rollsBack) {
        this.adopt(previous);
        onRollback?.();
      }
      this.free(rollsBack ? memory : previous);
      return error;
    });
  }

  /** Points it at memory that someone else owns. @internal */
  borrow(native: Native): void {
    this.memory.natives[this.devices[0].index] = native;
    this.changes++;
  }

  /** @internal */
  protected checkUsable(): void {
    if (this.isDisposed) fail('stale-handle', `${this.kind} "${this.name}" was disposed of`);
    if (this.memory.failure) throw this.memory.failure;
  }

  /** The device that a read names, or else the first. @internal */
  protected deviceAt(index = this.devices[0].index): Device {
    this.nativeOn(index);
    return this.rhi.devices[index];
  }

  /** A read of memory that was never granted fails for that reason, whatever the device said of the copy. @internal */
  protected async explain(error: unknown): Promise<never> {
    await this.verdict;
    throw this.memory.failure ?? error;
  }

  private adopt(memory: Memory<Native>): void {
    if (this.memory.natives.length) this.changes++;
    this.owner?.account(this, memory.reservedBytes - this.memory.reservedBytes);
    this.memory = memory;
  }

  private free({ natives, reservedBytes }: Memory<Native>): void {
    if (reservedBytes) for (const native of natives) if (native) this.rhi.retire(native);
  }
}
