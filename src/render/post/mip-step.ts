import { FullScreenTrianglePass } from '../passes/full-screen-triangle-pass.js';
import downsample from './downsample.wgsl';
import { postShader, SOURCE_SLOT, TARGET_SLOT } from './post-shaders.js';
import upsample from './upsample.wgsl';

/** The view of one mip level. */
export const mipView = (level: number): GPUTextureViewDescriptor => ({ baseMipLevel: level, mipLevelCount: 1 });

/** Fills a level of its parent's image `Chain` from the finer one, or level 0 from its parent's `Input`. */
export function createDownsample(level: number): FullScreenTrianglePass {
  return new FullScreenTrianglePass({
    name: `Down${level}`,
    shader: postShader('downsample', downsample),
    slots: [
      { ...SOURCE_SLOT, view: mipView(Math.max(0, level - 1)) },
      { ...TARGET_SLOT, view: mipView(level) },
    ],
    connections: { Input: level ? 'Parent.Chain' : 'Parent.Input', Output: 'Parent.Chain' },
  });
}

/** Blends the coarser level of its parent's image `Chain` into this one. */
export function createUpsample(level: number): FullScreenTrianglePass {
  return new FullScreenTrianglePass({
    name: `Up${level}`,
    shader: postShader('upsample', upsample, { blend: 'premultiplied' }),
    slots: [
      { ...SOURCE_SLOT, view: mipView(level + 1) },
      { name: 'Output', type: 'inputOutput', usage: 'color', view: mipView(level) },
    ],
    connections: { Input: 'Parent.Chain', Output: 'Parent.Chain' },
  });
}
