import { fail } from '../../shared/errors.js';
import type { Rhi } from '../rhi.js';

/** A bind group layout for every device. Made by `rhi.bindGroupLayout()`. Main thread only. */
export class BindGroupLayout {
  private readonly natives: GPUBindGroupLayout[] = [];

  /** @internal */
  constructor(
    readonly rhi: Rhi,
    /** Small, and unique among the layouts of its RHI. @internal */
    readonly id: number,
    /** In order of binding. */
    readonly entries: readonly GPUBindGroupLayoutEntry[],
  ) {
    entries.forEach((entry, index) => {
      if (entry.binding === entries[index + 1]?.binding) {
        fail('invalid-argument', `a bind group layout has binding ${entry.binding} twice`);
      }
      if (entry.externalTexture) {
        fail('unsupported', `binding ${entry.binding} is an external texture; copy it with image.writeExternal()`);
      }
    });
  }

  /** The WebGPU layout on that device. */
  nativeOn(deviceIndex: number): GPUBindGroupLayout {
    this.natives[deviceIndex] ??= this.rhi.devices[deviceIndex].native.createBindGroupLayout({
      label: `layout ${this.id}`,
      entries: [...this.entries],
    });
    return this.natives[deviceIndex];
  }
}

/** A sampler for every device. Made by `rhi.sampler()`. Main thread only. */
export class Sampler {
  private readonly natives: GPUSampler[] = [];

  /** @internal */
  constructor(
    readonly rhi: Rhi,
    /** Small, and unique among the samplers of its RHI. @internal */
    readonly id: number,
    readonly descriptor: Readonly<GPUSamplerDescriptor>,
  ) {}

  /** The WebGPU sampler on that device. */
  nativeOn(deviceIndex: number): GPUSampler {
    this.natives[deviceIndex] ??= this.rhi.devices[deviceIndex].native.createSampler({
      label: `sampler ${this.id}`,
      ...this.descriptor,
    });
    return this.natives[deviceIndex];
  }
}
