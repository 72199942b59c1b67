import { createRhi } from 'heddle/graph';
import type { Setup, Trial } from '../trial.js';
import { DRAWS, firstIndexOf, GROUPS } from './drawstress.js';
import { createStressObjects } from './drawstress-objects.js';
import { backendOf } from './options.js';

/** The same calls, made straight on WebGPU. */
export default async function create(setup: Setup): Promise<Trial> {
  const { count = DRAWS } = setup;
  const rhi = await createRhi({ backend: backendOf(setup) });
  const objects = await createStressObjects(rhi);
  const { native: device } = rhi.devices[0];
  const view = objects.target.currentImage.native.createView();
  const groups = objects.groups.map((group) => group.nativeOn(0));
  return {
    frame(time) {
      const shift = Math.round(60 * time);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
      pass.setPipeline(objects.pipeline.nativeOn(0) as GPURenderPipeline);
      pass.setIndexBuffer(objects.indices.native, 'uint16');
      for (let draw = 0; draw < count; draw++) {
        if (draw % 4 === 0) pass.setBindGroup(0, groups[(draw >> 2) % GROUPS]);
        pass.drawIndexed(3, 1, firstIndexOf(draw, shift), 0, 0);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
    },
    idle: () => rhi.devices[0].idle(),
    counts: () => ({ triangles: count, gpuCalls: count + Math.ceil(count / 4) + 7 }),
    dispose: () => rhi.dispose(),
  };
}
