import { Owned } from '../shared/disposable.js';
import { fail, type WarningHandler } from '../shared/errors.js';
import { descriptorKey } from './descriptor-key.js';
import { CONSTANTS_ENTRIES, type Device } from './device.js';
import type { FramePacer } from './frame-pacer.js';
import { HandleTable } from './handle-table.js';
import { BindGroup, type BindGroupEntry } from './pipelines/bind-group.js';
import { BindGroupLayout, Sampler } from './pipelines/bind-group-layout.js';
import { Pipeline } from './pipelines/pipeline.js';
import { PipelineCache } from './pipelines/pipeline-cache.js';
import type { ComputePipelineDescriptor, RenderPipelineDescriptor } from './pipelines/pipeline-descriptor.js';

/** `'declaring'` lasts from `beginFrame` to `beginRecording`, and `'recording'` from there to `endFrame`. */
export type FramePhase = 'idle' | 'declaring' | 'recording';

/** The devices, and what all their objects share. Made by `createRhi`. Main thread only. */
export class Rhi extends Owned {
  /** It passes to the RHI that follows a lost one, so that an old handle never names a new object. @internal */
  handles = new HandleTable();
  /** The mask with a bit for every device. @internal */
  readonly allDevices: number;
  /** The layout of a group that a stream fills with `setConstants`. */
  readonly constantsLayout: BindGroupLayout;
  /** @internal */
  phase: FramePhase = 'idle';
  /** How many frames have ended. @internal */
  frameIndex = 0;
  /** What is disposed of along with this. @internal */
  readonly owned = new Set<Owned>();
  /** Buffers of device pools that are mapped now. @internal */
  readonly openMaps = new Set<{ readonly name: string }>();

  private isAlive = true;
  private readonly layouts = new Map<string, BindGroupLayout>();
  private readonly samplers = new Map<string, Sampler>();
  private readonly pipelines = new PipelineCache();
  private readonly retired: { destroy(): void }[] = [];

  /** @internal */
  constructor(
    readonly devices: readonly Device[],
    /** @internal */
    readonly onWarning: WarningHandler,
    private readonly pacer: FramePacer,
    private readonly ownsDevices: boolean,
    /** @internal */
    readonly canCapture: boolean,
  ) {
    super();
    this.allDevices = (1 << devices.length) - 1;
    this.constantsLayout = this.bindGroupLayout(CONSTANTS_ENTRIES);
  }

  get isDisposed(): boolean {
    return !this.isAlive;
  }

  /** Whether every device has timestamps. @internal */
  get hasTimestamps(): boolean {
    return this.devices.every(({ capabilities }) => capabilities.timestamps);
  }

  /** Frames that have ended and that the GPU has not yet reported as finished. */
  get framesInFlight(): number {
    return this.pacer.framesInFlight;
  }

  /** Opens a frame at once. Returns a promise, to await before submitting, when three frames are in flight. @internal */
  beginFrame(): Promise<void> | undefined {
    this.checkAlive();
    for (const device of this.devices) if (device.loss) throw device.loss;
    if (this.phase !== 'idle') fail('invalid-operation', 'a frame is already open; end it first');
    if (this.openMaps.size > 0) {
      const [{ name }] = this.openMaps;
      fail('invalid-operation', `buffer "${name}" is still mapped as a frame begins; unmap it first`);
    }
    this.phase = 'declaring';
    return this.pacer.vacancy();
  }

  /** Says that the frame is compiled. Until it ends, device pools refuse maps and image updates. @internal */
  beginRecording(): void {
    if (this.phase !== 'declaring') fail('invalid-operation', 'recording begins once a frame, after beginFrame');
    this.phase = 'recording';
  }

  /** Closes the frame, whether it was submitted or failed. Does nothing if none is open. @internal */
  endFrame(): void {
    if (this.phase === 'idle') return;
    this.phase = 'idle';
    this.frameIndex++;
    this.pacer.submitted();
    while (this.retired.length) this.retired.pop()?.destroy();
  }

  /** Destroys a WebGPU object once no unsubmitted work can refer to it. The device itself waits for submitted work. @internal */
  retire(native: { destroy(): void }): void {
    if (this.phase === 'idle') native.destroy();
    else this.retired.push(native);
  }

  /** The devices that `deviceMask` selects. Bits of devices that do not exist are ignored. @internal */
  devicesOf(deviceMask: number): Device[] {
    this.checkAlive();
    const devices = this.devices.filter(({ index }) => (deviceMask >> index) & 1);
    if (devices.length) return devices;
    return fail('invalid-argument', `the device mask ${deviceMask} selects none of the ${this.devices.length} devices`);
  }

  /** Equal entries give the same object. */
  bindGroupLayout(entries: readonly GPUBindGroupLayoutEntry[]): BindGroupLayout {
    const sorted = [...entries].sort((a, b) => a.binding - b.binding);
    return this.intern(this.layouts, sorted, (id) => new BindGroupLayout(this, id, structuredClone(sorted)));
  }

  /** Equal descriptors give the same object. */
  sampler(descriptor: GPUSamplerDescriptor = {}): Sampler {
    return this.intern(this.samplers, descriptor, (id) => new Sampler(this, id, { ...descriptor }));
  }

  /** One entry for each of the layout's. `name` is what errors call it. */
  createBindGroup(layout: BindGroupLayout, entries: readonly BindGroupEntry[], name = 'bind group'): BindGroup {
    this.checkAlive();
    return new BindGroup(this, layout, entries, name);
  }

  /** Starts compiling, and returns at once. Pipelines that differ only in name share one compilation. */
  createRenderPipeline(descriptor: RenderPipelineDescriptor): Pipeline {
    return new Pipeline(this, this.pipelines, 'render', descriptor);
  }

  /** As {@link Rhi.createRenderPipeline}. */
  createComputePipeline(descriptor: ComputePipelineDescriptor): Pipeline {
    return new Pipeline(this, this.pipelines, 'compute', descriptor);
  }

  /** Frees every pool and resource, and the devices that were opened here. Pending promises reject. */
  dispose(): void {
    if (this.isDisposed) return;
    this.endFrame();
    this.isAlive = false;
    for (const device of this.devices) device.stop('disposed', 'the RHI was disposed of');
    for (const owned of this.owned) owned.dispose();
    if (this.ownsDevices) for (const device of this.devices) device.native.destroy();
  }

  private checkAlive(): void {
    if (this.isDisposed) fail('disposed', 'the RHI was disposed of');
  }

  private intern<T>(cache: Map<string, T>, descriptor: object, create: (id: number) => T): T {
    this.checkAlive();
    const key = descriptorKey(descriptor);
    const value = cache.get(key) ?? create(cache.size);
    cache.set(key, value);
    return value;
  }
}
