import type { FrameArena } from '../../shared/arena.js';
import { MAX_CONSTANT_BYTES } from '../../shared/commands/command-table.js';
import {
  HEADER_BYTES,
  Header,
  ROOT_CONSTANTS_BIT,
  StreamFlag,
  USE_LENGTH,
  Use,
} from '../../shared/commands/stream-layout.js';
import { fail } from '../../shared/errors.js';
import { HANDLE_KINDS, SLOT_MASK } from '../../shared/handles.js';
import type { Buffer } from '../buffers/buffer.js';
import type { Device } from '../device.js';
import type { Referent } from '../handle-table.js';
import type { BindGroup } from '../pipelines/bind-group.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import type { Predication } from './predication.js';
import { replayGeneral } from './replay-general.js';
import { type PassTarget, replayPassState, replayRender, resetPassState } from './replay-render.js';
import { StreamBundle } from './stream-bundle.js';
import type { StreamCache } from './stream-cache.js';

/** Called before any of a stream's calls, for each object that it names and each member of its bind groups. */
export type UseCheck = (object: Referent) => void;

const LEAST_MEMO_WORDS = 64;

/** One context's stream from frame to frame: its last words, its constants on the GPU and its bundle. Main thread only. */
export class CommandStream {
  /** Of this frame's header, for the record job. */
  address = 0;
  /** Of the last replay. Indirect draws add no triangles. */
  draws = 0;
  triangles = 0;
  /** Whether the last replay executed a bundle that an earlier frame built. */
  isBundleHit = false;
  /** @internal */
  lastFrame = 0;
  private memo = 0;
  private memoCapacity = 0;
  private memoLength = -1;
  /** Whether the last recording was replayed. If not, a job may have left the memo half written, or still be at it. */
  private isSettled = true;
  private constants: { buffer: Buffer; group: BindGroup } | undefined;
  private predication: Predication | undefined;
  private readonly bundle = new StreamBundle();

  constructor(
    private readonly cache: StreamCache,
    readonly key: string,
    readonly device: Device,
  ) {}

  /** The recorded words, until the frame's arena is released. */
  get words(): Int32Array {
    const start = this.field('words') >> 2;
    return this.cache.heap.i32.subarray(start, start + this.field('length'));
  }

  /** The recorded constants, until the frame's arena is released. */
  get constantBytes(): Uint8Array {
    const start = this.field('constants');
    return this.cache.heap.bytes.subarray(start, start + this.field('constantBytes'));
  }

  /** @internal */
  open(arena: FrameArena, isRenderPass: boolean): void {
    if (!this.isSettled) this.dropMemo();
    this.address = arena.allocate(HEADER_BYTES);
    this.isSettled = false;
    this.predication?.forget();
    const { i32 } = arena.heap;
    const header = this.address >> 2;
    i32[header + Header.isRenderPass] = Number(isRenderPass);
    i32[header + Header.hasImmediates] = Number(this.cache.hasImmediates);
    i32[header + Header.memo] = this.memo;
    i32[header + Header.memoCapacity] = this.memoCapacity;
    i32[header + Header.memoLength] = this.cache.bundles ? this.memoLength : -1;
    i32[header + Header.flags] = 0;
  }

  /** Throws now what a replay of the recorded stream would find wrong with its handles. Makes no call. */
  verify(check?: UseCheck): void {
    const { heap } = this.cache;
    heap.sync();
    for (let row = this.field('uses') >> 3, left = this.field('useCount'); left > 0; left--, row += USE_LENGTH) {
      this.lookUp(heap.f64, row, check);
    }
  }

  /** Encodes what a recorded stream with predication needs ahead of its pass. Does nothing for any other. */
  beforePass(encoder: GPUCommandEncoder): void {
    this.cache.heap.sync();
    if (!(this.field('flags') & StreamFlag.predicated)) return;
    this.predication ??= this.cache.createPredication(this.device, `${this.key} predication`);
    this.predication.decide(this.words, encoder);
  }

  /** Replays into an open render pass, and leaves its viewport, scissor and the like as a new pass has them. */
  replayInPass(pass: GPURenderPassEncoder, target: PassTarget, check?: UseCheck): void {
    const { device, bundle } = this;
    const { state } = this.cache;
    this.prepare(check);
    const flags = this.field('flags');
    const commands = this.field('commandCount');
    bundle.close(target, (flags & StreamFlag.same) !== 0);
    this.isBundleHit = bundle.isBuilt;
    const native = flags & StreamFlag.unbundleable ? undefined : bundle.take(device, state, target, commands, this.key);
    if (native) {
      if (flags & StreamFlag.setsPassState) replayPassState(state, pass, target);
      pass.executeBundles([native]);
    } else replayRender(state, pass, target);
    device.calls += native ? 1 : commands;
    if (flags & StreamFlag.setsPassState) {
      resetPassState(pass, target);
      device.calls += 4;
    }
    this.settle();
  }

  /** Replays dispatches and copies. */
  replay(encoder: GPUCommandEncoder, check?: UseCheck): void {
    this.prepare(check);
    this.bundle.forget();
    this.isBundleHit = false;
    replayGeneral(this.cache.state, encoder, this.key);
    this.device.calls += this.field('commandCount');
    this.settle();
  }

  /** @internal */
  dispose(): void {
    this.dropMemo();
    this.dropConstants();
    this.predication?.dispose();
  }

  private field(name: keyof typeof Header): number {
    return this.cache.heap.i32[(this.address >> 2) + Header[name]];
  }

  /** Looks up and checks each handle once, so that replay itself checks nothing and a bad stream makes no call. */
  private prepare(check: UseCheck | undefined): void {
    const { heap, state } = this.cache;
    heap.sync();
    if (!(this.field('flags') & StreamFlag.finished)) fail('invalid-operation', `"${this.key}" has not been recorded`);
    const { f64 } = heap;
    this.bundle.open();
    this.draws = this.field('drawCount');
    this.triangles = 0;
    for (let row = this.field('uses') >> 3, left = this.field('useCount'); left > 0; left--, row += USE_LENGTH) {
      const handle = f64[row + Use.handle];
      const object = this.lookUp(f64, row, check);
      const native = object.nativeOn(this.device.index);
      state.natives[handle & SLOT_MASK] = native;
      state.referents[handle & SLOT_MASK] = object;
      this.bundle.dependOn(native);
    }
    state.constants = this.uploadConstants();
    this.bundle.dependOn(state.constants);
    state.words = heap.i32;
    state.floats = heap.f32;
    state.start = this.field('words') >> 2;
    state.end = state.start + this.field('length');
    if (this.field('flags') & StreamFlag.predicated) {
      this.bundle.dependOn(
        this.predication?.substitute(state) ??
          fail('invalid-operation', "beginPredication needs the scope to use its buffer as 'predication'"),
      );
    }
  }

  private lookUp(uses: Float64Array, row: number, check: UseCheck | undefined): Referent {
    const object = this.cache.rhi.handles.get(uses[row + Use.handle], HANDLE_KINDS[uses[row + Use.kind]]);
    object.checkUse?.(uses[row + Use.need]);
    if (object.kind === 'pipeline') this.usePipeline(object as Pipeline, uses, row);
    if (check) {
      check(object);
      if (object.resources) for (const resource of object.resources) check(resource);
    }
    return object;
  }

  private usePipeline({ name, type, topology, rootConstantBytes }: Pipeline, uses: Float64Array, row: number): void {
    if ((type === 'render') !== (this.field('isRenderPass') !== 0)) {
      const needs = type === 'render' ? 'with' : 'without';
      fail('invalid-operation', `the ${type} pipeline "${name}" needs a scope ${needs} a colour or depth attachment`);
    }
    if (rootConstantBytes > 0 && !(uses[row + Use.need] & (1 << ROOT_CONSTANTS_BIT))) {
      fail(
        'invalid-operation',
        `pipeline "${name}" needs root constants; set them first, as every context starts empty`,
      );
    }
    const vertices = uses[row + Use.vertices];
    if (topology === 'triangle-list') this.triangles += Math.floor(vertices / 3);
    else if (topology === 'triangle-strip') this.triangles += Math.max(vertices - 2 * uses[row + Use.instances], 0);
  }

  private uploadConstants(): GPUBindGroup | undefined {
    const byteCount = this.field('constantBytes');
    if (byteCount === 0) return undefined;
    // The binding reaches its full size past the last offset.
    if (byteCount + MAX_CONSTANT_BYTES > (this.constants?.buffer.size ?? 0) || this.constants?.buffer.isRefused)
      this.dropConstants();
    if (!this.constants) {
      const { rhi, constantsPool } = this.cache;
      const name = `${this.key} constants`;
      const size = 2 * byteCount + MAX_CONSTANT_BYTES;
      const buffer = constantsPool.createBuffer({ name, size, deviceMask: 1 << this.device.index });
      const entry = { binding: 0, resource: { buffer, size: MAX_CONSTANT_BYTES } };
      this.constants = { buffer, group: rhi.createBindGroup(rhi.constantsLayout, [entry], name) };
    }
    this.constants.buffer.write(0, this.constantBytes);
    return this.constants.group.nativeOn(this.device.index);
  }

  /** Makes the memo hold this recording. The job has seen to that, unless the memo was too small. */
  private settle(): void {
    const { heap } = this.cache;
    const length = this.field('length');
    if (length > this.memoCapacity) {
      const capacity = Math.max(Math.ceil(length * 1.5), LEAST_MEMO_WORDS);
      const memo = heap.allocateBytes(4 * capacity);
      const start = this.field('words') >> 2;
      heap.i32.copyWithin(memo >> 2, start, start + length);
      if (this.memo !== 0) heap.freeBytes(this.memo);
      this.memo = memo;
      this.memoCapacity = capacity;
    }
    this.memoLength = length;
    this.isSettled = true;
  }

  private dropMemo(): void {
    if (this.memo !== 0) this.cache.heap.freeBytes(this.memo);
    this.memo = this.memoCapacity = 0;
    this.memoLength = -1;
  }

  private dropConstants(): void {
    this.constants?.group.dispose();
    this.constants?.buffer.dispose();
    this.constants = undefined;
  }
}
