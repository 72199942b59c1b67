import type { Device } from '../device.js';
import { ShaderStage } from '../usage.js';
import code from './downsample.wgsl';
import { formatInfo } from './formats.js';
import type { ImageShape } from './image-descriptor.js';

interface Downsampler {
  layout: GPUBindGroupLayout;
  module: GPUShaderModule;
  pipelines: Partial<Record<GPUTextureFormat, GPURenderPipeline>>;
}

const downsamplers = /* @__PURE__ */ new WeakMap<Device, Downsampler>();

export function canGenerateMips(shape: ImageShape): boolean {
  return shape.dimension === '2d' && formatInfo(shape.format).isRenderableFloat;
}

/** Fills every level of `texture` from its finest, slice by slice. */
export function generateMips(device: Device, texture: GPUTexture): void {
  const { native } = device;
  const { format } = texture;
  const downsampler = downsamplers.get(device) ?? {
    layout: native.createBindGroupLayout({
      entries: [{ binding: 0, visibility: ShaderStage.FRAGMENT, texture: { sampleType: 'unfilterable-float' } }],
    }),
    module: native.createShaderModule({ label: 'downsample', code }),
    pipelines: {},
  };
  downsamplers.set(device, downsampler);
  const { layout, module, pipelines } = downsampler;
  pipelines[format] ??= native.createRenderPipeline({
    label: `downsample ${format}`,
    layout: native.createPipelineLayout({ bindGroupLayouts: [layout] }),
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });

  const encoder = native.createCommandEncoder({ label: `mips of ${texture.label}` });
  for (let baseArrayLayer = 0; baseArrayLayer < texture.depthOrArrayLayers; baseArrayLayer++) {
    const level = (baseMipLevel: number): GPUTextureView =>
      texture.createView({ dimension: '2d', baseArrayLayer, baseMipLevel, mipLevelCount: 1 });
    for (let mip = 1; mip < texture.mipLevelCount; mip++) {
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: level(mip), loadOp: 'clear', storeOp: 'store' }],
      });
      pass.setPipeline(pipelines[format]);
      pass.setBindGroup(0, native.createBindGroup({ layout, entries: [{ binding: 0, resource: level(mip - 1) }] }));
      pass.draw(3);
      pass.end();
    }
  }
  device.queue.submit([encoder.finish()]);
}
