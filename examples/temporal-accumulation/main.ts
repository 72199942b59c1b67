// Anti-aliasing over time: each frame adds one sample a pixel to a history attachment.
// npm run build && npx tsx examples/temporal-accumulation/main.ts [out.png]
import { readFile } from 'node:fs/promises';
import { createRuntime, ImagePool, ImageUsage, type ScopeResources, ShaderStage } from 'heddle/graph';
import { savePng } from '../save-png.js';
import { drawCover } from './jobs.js';

const SIZE = { width: 256, height: 128 };
const FRAMES = 32;

const runtime = await createRuntime({ worker: new URL('./worker.ts', import.meta.url) });
const { rhi } = runtime;
const target = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage({
  ...SIZE,
  format: 'rgba8unorm',
});

const code = await readFile(new URL('./accumulate.wgsl', import.meta.url), 'utf8');
const layout = rhi.bindGroupLayout([{ binding: 0, visibility: ShaderStage.FRAGMENT, texture: {} }]);
const accumulate = rhi.createRenderPipeline({
  code,
  layouts: [layout],
  rootConstantBytes: 4,
  fragment: { entryPoint: 'accumulate', targets: [{ format: 'rgba16float' }] },
});
const average = rhi.createRenderPipeline({
  code,
  layouts: [layout],
  fragment: { entryPoint: 'average', targets: [{ format: target.format }] },
});
await Promise.all([accumulate.ready, average.ready]);

const bind = (resources: ScopeResources, id: string) =>
  resources.bindGroup(layout, [{ binding: 0, resource: resources.view(id) }]);

let samples = 0;
for (let frame = 0; frame < FRAMES; frame++) {
  await runtime.frame((graph) => {
    // `previous` is what the last frame wrote to `current`. It is zero at first, and again after a resize.
    const { current, previous, isReset } = graph.attachments.createHistoryImage('sum', {
      ...SIZE,
      format: 'rgba16float',
    });
    if (isReset) samples = 0;

    graph.addScope('accumulate', (scope) => {
      scope.useShaderAttachment(previous);
      scope.useColorAttachment(current);
      scope.record(drawCover, (resources) => ({
        pipeline: accumulate.handle,
        source: bind(resources, previous),
        sampleIndex: samples,
      }));
    });
    graph.addScope('average', (scope) => {
      scope.useShaderAttachment(current);
      scope.useColorAttachment(graph.attachments.importImage('color', target), { loadOp: 'dontCare' });
      scope.record(drawCover, (resources) => ({ pipeline: average.handle, source: bind(resources, current) }));
    });
  });
  samples++;
}

console.log(`${samples} samples a pixel`);
await savePng(target, 'temporal-accumulation.png');
await runtime.dispose();
