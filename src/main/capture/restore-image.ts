import type { Image } from '../../rhi/images/image.js';
import { mipLayout } from '../../rhi/images/image-descriptor.js';
import type { ImagePool } from '../../rhi/images/image-pool.js';
import { ImageUsage, ShaderStage } from '../../rhi/usage.js';
import { type ImagePart, partsOf } from './image-parts.js';
import type { CapturedImage } from './manifest.js';
import type { Capture } from './read-capture.js';
import code from './restore-depth.wgsl';

function drawDepth(image: Image, { mipLevel, arrayLayer }: ImagePart, values: Uint8Array, pool: ImagePool): void {
  const { rhi, format, aspects } = image;
  const { width, height } = mipLayout(image.shape, mipLevel);
  using source = pool.createImage({
    name: 'depths',
    width,
    height,
    format: 'r32float',
    usage: ImageUsage.TEXTURE_BINDING,
  });
  source.write(values);
  const layout = rhi.bindGroupLayout([
    { binding: 0, visibility: ShaderStage.FRAGMENT, texture: { sampleType: 'unfilterable-float' } },
  ]);
  const depthStencil = { format, depthWriteEnabled: true, depthCompare: 'always' } as const;
  using pipeline = rhi.createRenderPipeline({
    name: 'restore depth',
    code,
    layouts: [layout],
    fragment: {},
    depthStencil,
  });
  using group = rhi.createBindGroup(layout, [{ binding: 0, resource: source }]);
  const { native, queue } = rhi.devices[0];
  const view = image.view({
    dimension: '2d',
    baseMipLevel: mipLevel,
    mipLevelCount: 1,
    baseArrayLayer: arrayLayer,
  }).native;
  const encoder = native.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [],
    depthStencilAttachment: { view, depthLoadOp: 'load', depthStoreOp: 'store', stencilReadOnly: aspects.length > 1 },
  });
  pass.setPipeline(pipeline.nativeOn(0) as GPURenderPipeline);
  pass.setBindGroup(0, group.nativeOn(0));
  pass.draw(3);
  pass.end();
  queue.submit([encoder.finish()]);
}

/** Makes the image, with what it held when the frame began. Any image can be sampled afterwards. */
export function restoreImage(captured: CapturedImage, capture: Capture, pool: ImagePool): Image {
  const { name, width, height, depth, format, dimension, mipLevels, arraySize, sampleCount, isCubemap, viewFormats } =
    captured;
  const drawsDepth = format.startsWith('depth32');
  const usage = captured.usage | ImageUsage.TEXTURE_BINDING | (drawsDepth ? ImageUsage.RENDER_ATTACHMENT : 0);
  const shape = { width, height, depth, format, dimension, mipLevels, arraySize, sampleCount, isCubemap, viewFormats };
  const image = pool.createImage({ name, ...shape, usage });
  if (captured.residentMipLevel > 0) image.renew(captured.residentMipLevel);
  if (captured.contents.length === 0) return image;
  partsOf(captured).forEach((part, index) => {
    const stored = capture.bytesAt(captured.contents[index]);
    if (stored.length === 0) return;
    const isDrawn = drawsDepth && part.aspect === 'depth-only';
    const layout = mipLayout(image.shape, part.mipLevel, part.aspect === 'stencil-only' ? 1 : isDrawn ? 4 : undefined);
    const texels = new Uint8Array(layout.bytesPerImage * layout.depth);
    if (stored.length > texels.length) throw new Error(`image "${name}" has more contents than texels`);
    texels.set(stored);
    if (isDrawn) drawDepth(image, part, texels, pool);
    else image.write(texels, part);
  });
  return image;
}
