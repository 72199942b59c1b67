import { afterEach, beforeEach } from 'vitest';
import { MaterialSystem } from '../../src/render/materials/material-system.js';
import { ShaderSystem } from '../../src/render/shaders/shader-system.js';
import { ImagePool } from '../../src/rhi/images/image-pool.js';
import { ImageUsage } from '../../src/rhi/usage.js';
import { submit, useGpu } from './gpu.js';

export const FORMATS = { colorFormats: ['rgba8unorm'] } as const;

/** A vertex stage that covers the target, and hands the instance index on as a material's row. */
export const ROW_WGSL = `
struct Varyings { @builtin(position) position: vec4f, @location(0) uv: vec2f, @location(1) @interpolate(flat) row: u32 }
@vertex fn cover(@builtin(vertex_index) i: u32, @builtin(instance_index) row: u32) -> Varyings {
  let corner = vec2f(vec2u(i & 1u, i >> 1u)) * 2.0;
  return Varyings(vec4f(corner * 2.0 - 1.0, 0.5, 1.0), vec2f(corner.x, 1.0 - corner.y), row);
}`;

/** A shader's source, on one line after `declarations`, whose fragments are `body`'s result. */
export const shading = (declarations, body) =>
  `${declarations}\n@fragment fn main(in: Varyings) -> @location(0) vec4f { ${body} }\n${ROW_WGSL}`;

/**
 * New shader and material systems for each test, on one device with no optional feature and default limits, and the
 * least that draws with them.
 */
export function useShading() {
  const gpu = useGpu({ optionalFeatures: false });
  const rig = {
    gpu,
    shaders: undefined as unknown as ShaderSystem,
    materials: undefined as unknown as MaterialSystem,
    targets: undefined as unknown as ImagePool,

    /** Draws one triangle over `width`×1 black pixels, and returns their bytes. */
    async draw(program, srgs = [], { width = 1, binding = undefined } = {}) {
      const target = rig.targets.createImage({ width, format: 'rgba8unorm' });
      const groups = program.groups.map((group) => [group, rig.shaders.bindGroup(program, group, srgs)]);
      if (binding) groups.push([2, gpu.rhi.handles.get(binding.bucket.bindGroup.handle, 'bind group')]);
      submit(gpu.rhi, (encoder) => {
        const view = target.view().native;
        const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
        pass.setPipeline(program.pipeline.nativeOn(0));
        for (const [index, group] of groups) pass.setBindGroup(index, group.nativeOn(0));
        pass.draw(3, 1, 0, binding?.row ?? 0);
        pass.end();
      });
      return [...(await target.read())];
    },

    baked: (shader, state = {}, options = {}) =>
      rig.shaders.resolve(rig.shaders.stateOf(shader, state), { formats: FORMATS, wait: true, options }),

    programOf: (binding, options = {}) =>
      rig.shaders.resolve(binding.bucket.items[0].stateId('triangle-list'), { formats: FORMATS, wait: true, options }),

    /** Updates, and draws a material's first item. */
    async drawMaterial(binding, { width = 1, options = {} } = {}) {
      await rig.materials.update({ wait: true });
      return rig.draw(await rig.programOf(binding, options), [], { width, binding });
    },
  };
  beforeEach(() => {
    rig.shaders = new ShaderSystem(gpu.rhi);
    rig.materials = new MaterialSystem(rig.shaders);
    rig.targets = new ImagePool(gpu.rhi, { usage: ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING });
  });
  afterEach(() => {
    gpu.rhi.endFrame();
    for (const owned of [rig.materials, rig.shaders, rig.targets]) owned.dispose();
  });
  return rig;
}

/** The source of a texture one row high, with these bytes as they are. */
export const texels = (...bytes) =>
  ({ width: bytes.length / 4, height: 1, format: 'rgba8unorm', pixels: Uint8Array.from(bytes) }) as const;
