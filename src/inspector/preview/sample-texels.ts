import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Image } from '../../rhi/images/image.js';
import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import type { Rhi } from '../../rhi/rhi.js';
import { BufferUsage, ShaderStage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import body from './sample-texels.wgsl';

/** Texels as a shader reads them: four floats each, from the top row down. */
export interface Texels {
  readonly width: number;
  readonly height: number;
  readonly format: GPUTextureFormat;
  readonly values: Float32Array;
}

/** The name of the pools that previews use, whose memory is not the app's. */
export const PREVIEW_POOL = 'inspector preview';
const HEADER_BYTES = 16;

function sampleTypeOf({ format }: Image): GPUTextureSampleType {
  if (format.endsWith('uint') || format === 'stencil8') return 'uint';
  return format.endsWith('sint') ? 'sint' : 'unfilterable-float';
}

/** Reads images of any format, among them depth, multisampled and compressed ones, which a copy cannot. */
export class TexelSampler extends Owned {
  private readonly pipelines = new Map<string, Pipeline>();

  constructor(readonly rhi: Rhi) {
    super();
  }

  /** The first mip, layer and sample, thinned out to at most `maxSize` texels along each side. */
  async sample(image: Image, maxSize: number): Promise<Texels> {
    const { rhi } = this;
    const [device] = image.devices;
    const scale = Math.min(1, maxSize / Math.max(image.width, image.height));
    const [width, height] = [image.width, image.height].map((size) => Math.max(1, Math.round(size * scale)));
    const pipeline = this.pipelineFor(image);
    await pipeline.ready;

    using pool = new BufferPool(rhi, { name: PREVIEW_POOL, usage: BufferUsage.STORAGE, deviceMask: 1 << device.index });
    const sizes = new Uint32Array([width, height, image.width, image.height]);
    const samples = pool.createBuffer({ name: 'preview', size: HEADER_BYTES + 16 * width * height }, sizes);
    const aspect = image.aspects.length > 1 ? 'depth-only' : 'all';
    using group = rhi.createBindGroup(pipeline.layouts[0], [
      { binding: 0, resource: image.view({ dimension: image.shape.dimension, aspect }) },
      { binding: 1, resource: samples },
    ]);
    const encoder = device.native.createCommandEncoder({ label: 'preview' });
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline.nativeOn(device.index) as GPUComputePipeline);
    pass.setBindGroup(0, group.nativeOn(device.index));
    pass.dispatchWorkgroups(Math.ceil(width / 8), Math.ceil(height / 8));
    pass.end();
    device.queue.submit([encoder.finish()]);
    const { buffer } = await samples.read({ byteOffset: HEADER_BYTES });
    return { width, height, format: image.format, values: new Float32Array(buffer) };
  }

  dispose(): void {
    for (const pipeline of this.pipelines.values()) pipeline.dispose();
    this.pipelines.clear();
  }

  private pipelineFor(image: Image): Pipeline {
    const sampleType = sampleTypeOf(image);
    const multisampled = image.sampleCount > 1;
    const viewDimension = image.shape.dimension;
    const scalar = sampleType === 'uint' ? 'u32' : sampleType === 'sint' ? 'i32' : 'f32';
    const [type, place] = { '1d': ['u32', 'at.x'], '2d': ['vec2u', 'at'], '3d': ['vec3u', 'vec3u(at, 0u)'] }[
      viewDimension
    ];
    const head = `alias Source = texture_${multisampled ? 'multisampled_' : ''}${viewDimension}<${scalar}>;
      fn placeOf(at: vec2u) -> ${type} { return ${place}; }`;
    const layout = this.rhi.bindGroupLayout([
      { binding: 0, visibility: ShaderStage.COMPUTE, texture: { sampleType, multisampled, viewDimension } },
      { binding: 1, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } },
    ]);
    const pipeline =
      this.pipelines.get(head) ??
      this.rhi.createComputePipeline({ name: 'preview', code: `${head}\n${body}`, layouts: [layout] });
    this.pipelines.set(head, pipeline);
    return pipeline;
  }
}
