import {
  BufferPool,
  BufferUsage,
  type Image,
  type ImageView,
  type Pipeline,
  type Rhi,
  ShaderStage,
} from 'heddle/graph';
import { submit } from '../support/gpu.js';

/** `count` bytes in which neighbours, and bytes a power of two apart, differ. */
export const pattern = (count: number, seed = 0): Uint8Array =>
  Uint8Array.from({ length: count }, (_, i) => (seed + i * 7) % 251);

export const sameBytes = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

export function inRecordingFrame<T>(rhi: Rhi, action: () => T): T {
  rhi.beginFrame();
  rhi.beginRecording();
  try {
    return action();
  } finally {
    rhi.endFrame();
  }
}

export function dispatch(rhi: Rhi, pipeline: Pipeline, group, device = 0): void {
  const encode = (encoder: GPUCommandEncoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline.nativeOn(device) as GPUComputePipeline);
    pass.setBindGroup(0, group.nativeOn(device));
    pass.dispatchWorkgroups(1);
    pass.end();
  };
  submit(rhi, encode, device);
}

export const colorPass = (encoder: GPUCommandEncoder, image: Image, extra = {}, device = 0): GPURenderPassEncoder =>
  encoder.beginRenderPass({
    colorAttachments: [{ view: image.view().nativeOn(device), loadOp: 'clear', storeOp: 'store' }],
    ...extra,
  });

/** Binds `resource` once. Each call gives what a shader sees: its width, its level count and its first texel. */
export function probe(rhi: Rhi, resource: Image | ImageView) {
  const layout = rhi.bindGroupLayout([
    { binding: 0, visibility: ShaderStage.COMPUTE, texture: {} },
    { binding: 1, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } },
    { binding: 2, visibility: ShaderStage.COMPUTE, sampler: {} },
  ]);
  const code = `
    @group(0) @binding(0) var source: texture_2d<f32>;
    @group(0) @binding(1) var<storage, read_write> seen: array<vec4u, 2>;
    @group(0) @binding(2) var nearest: sampler;
    @compute @workgroup_size(1) fn main() {
      seen[0] = vec4u(textureDimensions(source).x, textureNumLevels(source), 0, 0);
      seen[1] = vec4u(round(textureSampleLevel(source, nearest, vec2f(0), 0) * 255.0));
    }`;
  const pipeline = rhi.createComputePipeline({ code, layouts: [layout] });
  const seen = new BufferPool(rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size: 32 });
  const group = rhi.createBindGroup(layout, [
    { binding: 0, resource },
    { binding: 1, resource: seen },
    { binding: 2, resource: rhi.sampler() },
  ]);
  return async () => {
    await pipeline.ready;
    dispatch(rhi, pipeline, group);
    const [width, levels, , , ...texel] = new Uint32Array((await seen.read()).buffer);
    return { width, levels, texel };
  };
}

/** Makes the device report the next allocation as out of memory. */
export function refuseNextAllocation(rhi: Rhi): void {
  const { native } = rhi.devices[0];
  let pops = 0;
  native.popErrorScope = async () => {
    const isMemoryScope = ++pops === 2;
    if (isMemoryScope) Reflect.deleteProperty(native, 'popErrorScope');
    const error = await Object.getPrototypeOf(native).popErrorScope.call(native);
    return isMemoryScope ? { message: 'allocation failed' } : error;
  };
}
