import { BufferPool, BufferUsage, ImagePool, SwapChain } from 'heddle/graph';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { COVER_WGSL, submit, useGpu } from '../support/gpu.js';

const gpu = useGpu();
test('a pipeline draws a mipmapped image tinted from shared memory', async () => {
  const { rhi } = gpu;
  const shared = new Float32Array(new SharedArrayBuffer(8192)).fill(1);
  const b = new BufferPool(rhi, { usage: BufferUsage.UNIFORM }).createBuffer({ size: 8192 }, shared);
  const im = new ImagePool(rhi).createImage({ width: 2, height: 1, mipLevels: 2, format: 'rgba8unorm' });
  im.write(new Uint8Array([0, 0, 0, 0, 200, 100, 50, 254]));
  im.generateMips();
  const layout = rhi.bindGroupLayout([
    { binding: 0, visibility: 2, buffer: {} },
    { binding: 1, visibility: 2, texture: {} },
  ]);
  const g = rhi.createBindGroup(layout, [
    { binding: 0, resource: b },
    { binding: 1, resource: im },
  ]);
  const p = rhi.createRenderPipeline({
    code: `${COVER_WGSL} @group(0) @binding(0) var<uniform> c: vec4f; @group(0) @binding(1) var t: texture_2d<f32>; @fragment fn f()->@location(0) vec4f{return c*textureLoad(t,vec2(0),1);}`,
    layouts: [layout],
    fragment: { targets: [{ format: 'rgba8unorm' }] },
  });
  await p.ready;
  const s = new SwapChain(rhi, { width: 1, height: 1 });
  submit(rhi, (e) => {
    const r = e.beginRenderPass({
      colorAttachments: [{ view: s.currentImage.view().native, loadOp: 'clear', storeOp: 'store' }],
    });
    r.setPipeline(p.nativeOn(0));
    r.setBindGroup(0, g.nativeOn(0));
    r.draw(3);
    r.end();
  });
  expect([...(await s.currentImage.read())]).toEqual([100, 50, 25, 127]);
  expect((await failure(rhi.createComputePipeline({ code: '\nfn x( {' }).ready)).message).toMatch(/line 2/);
});
