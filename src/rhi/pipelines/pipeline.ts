import { MAX_ROOT_CONSTANT_BYTES } from '../../shared/commands/command-table.js';
import { FIRST_VERTEX_BUFFER_BIT } from '../../shared/commands/stream-layout.js';
import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { PipelineHandle } from '../../shared/handles.js';
import { checkOptions } from '../../shared/options.js';
import { checkInteger, checkLimit } from '../checks.js';
import type { Rhi } from '../rhi.js';
import type { BindGroupLayout } from './bind-group-layout.js';
import type { Compilation, PipelineCache } from './pipeline-cache.js';
import {
  COMPUTE_NAMES,
  type ComputePipelineDescriptor,
  type PipelineState,
  RENDER_NAMES,
  type RenderPipelineDescriptor,
  renderState,
} from './pipeline-descriptor.js';

/** Turns the root constants into a uniform at `group`. Every line keeps its number. */
function withoutImmediates(code: string, group: number): string {
  return code
    .replace(/\bvar\s*<\s*immediate\s*>/g, `@group(${group}) @binding(0) var<uniform>`)
    .replace(/\brequires +immediate_address_space *;/g, '');
}

/**
 * A render or compute pipeline, which compiles in the background. Made by `rhi.createRenderPipeline()` or
 * `rhi.createComputePipeline()`. Main thread only. Jobs get the `handle`.
 */
export class Pipeline extends Owned {
  /** @internal */
  readonly kind = 'pipeline';
  readonly handle: PipelineHandle;
  readonly name: string;
  readonly layouts: readonly BindGroupLayout[];
  readonly rootConstantBytes: number;
  /** Undefined for a compute pipeline. @internal */
  readonly topology: GPUPrimitiveTopology | undefined;
  /** The group that holds the root constants where they are a uniform; otherwise -1. @internal */
  readonly rootConstantsGroup: number;
  /** Rejects with `shader-error`. A frame that uses the pipeline any earlier stalls to compile it. */
  readonly ready: Promise<void>;
  /** Kept only for captures. @internal */
  readonly source: { code: string; state: PipelineState } | undefined;
  private hasCompiled = false;
  private compilations: Compilation[] = [];
  /** What a draw or dispatch needs bound, in the bits that `checkUse` gets. */
  private readonly needs: number;

  /** @internal */
  constructor(
    private readonly rhi: Rhi,
    private readonly cache: PipelineCache,
    readonly type: 'render' | 'compute',
    descriptor: RenderPipelineDescriptor & ComputePipelineDescriptor,
  ) {
    super();
    checkOptions(`a ${type} pipeline`, descriptor, type === 'render' ? RENDER_NAMES : COMPUTE_NAMES);
    const { name = 'pipeline', layouts = [], rootConstantBytes = 0, deviceMask = -1 } = descriptor;
    const devices = rhi.devicesOf(deviceMask);
    const what = `pipeline "${name}"`;
    if (typeof descriptor.code !== 'string') fail('invalid-argument', `${what} needs WGSL text as its code`);
    if (layouts.some((layout) => layout?.rhi !== rhi)) {
      fail('invalid-argument', `the layouts of ${what} must come from this RHI's bindGroupLayout()`);
    }
    if (checkInteger(`rootConstantBytes of ${what}`, rootConstantBytes, 0, MAX_ROOT_CONSTANT_BYTES) % 4) {
      fail('invalid-argument', `rootConstantBytes of ${what} must be a multiple of 4, not ${rootConstantBytes}`);
    }
    const isEmulated =
      rootConstantBytes > 0 && devices.some((device) => device.capabilities.rootConstants === 'uniform');
    const groups = isEmulated ? [...layouts, rhi.constantsLayout] : layouts;
    const counted = `the number of bind groups of ${what}${isEmulated ? ', with one for root constants,' : ''}`;
    for (const { limits } of devices) checkLimit(counted, groups.length, limits.maxBindGroups);

    const request = {
      name,
      code: isEmulated ? withoutImmediates(descriptor.code, layouts.length) : descriptor.code,
      layouts: groups,
      immediateSize: isEmulated ? 0 : rootConstantBytes,
      state: structuredClone(type === 'render' ? renderState(name, descriptor) : { compute: descriptor.compute ?? {} }),
    };
    this.name = name;
    if (rhi.canCapture) this.source = { code: descriptor.code, state: request.state };
    this.layouts = [...layouts];
    this.rootConstantBytes = rootConstantBytes;
    this.topology = type === 'render' ? (descriptor.primitive?.topology ?? 'triangle-list') : undefined;
    this.rootConstantsGroup = isEmulated ? layouts.length : -1;
    const bitsOf = (used: boolean[]): number => used.reduce((bits, isUsed, bit) => bits | (Number(isUsed) << bit), 0);
    this.needs =
      bitsOf(layouts.map(({ entries }) => entries.length > 0)) |
      (bitsOf((descriptor.vertex?.buffers ?? []).map(Boolean)) << FIRST_VERTEX_BUFFER_BIT);
    this.handle = rhi.handles.add<'pipeline'>(this);
    for (const device of devices) this.compilations[device.index] = cache.acquire(device, request);
    this.ready = Promise.all(this.compilations.map(({ done }) => done)).then(() => {
      this.hasCompiled = true;
    });
    // Nobody has to wait: using a pipeline that failed throws the same error.
    this.ready.catch(() => {});
  }

  /** Whether `ready` has resolved. */
  get isReady(): boolean {
    return this.hasCompiled;
  }

  /** The WebGPU pipeline on that device. */
  nativeOn(deviceIndex: number): GPURenderPipeline | GPUComputePipeline {
    if (!this.compilations.length) fail('stale-handle', `pipeline "${this.name}" was disposed of`);
    return (
      this.compilations[deviceIndex]?.native ??
      fail('invalid-argument', `pipeline "${this.name}" is not on device ${deviceIndex}; widen its device mask`)
    );
  }

  /** @internal */
  checkUse(bound: number): void {
    const missing = this.needs & ~bound;
    if (!missing) return;
    const bit = 31 - Math.clz32(missing & -missing);
    const what = bit < FIRST_VERTEX_BUFFER_BIT ? `bind group ${bit}` : `vertex buffer ${bit - FIRST_VERTEX_BUFFER_BIT}`;
    fail('invalid-operation', `pipeline "${this.name}" needs ${what}; set it first, as every context starts empty`);
  }

  dispose(): void {
    this.rhi.handles.remove(this.handle);
    for (const compilation of this.compilations) if (compilation) this.cache.release(compilation);
    this.compilations = [];
  }
}
