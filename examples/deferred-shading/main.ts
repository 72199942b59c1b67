// Deferred shading in two subpasses: the first fills a G-buffer, and the second reads it at each pixel.
// npm run build && npx tsx examples/deferred-shading/main.ts [out.png]
import { readFile } from 'node:fs/promises';
import {
  createRuntime,
  dumpFrameGraph,
  formatGraphviz,
  ImagePool,
  ImageUsage,
  RenderAttachmentConfiguration,
  RenderAttachmentLayoutBuilder,
  ShaderStage,
} from 'heddle/graph';
import { savePng } from '../save-png.js';
import { drawQuads } from './jobs.js';

const SIZE = { width: 256, height: 256 };
const G_BUFFER = { albedo: 'rgba8unorm', normal: 'rgba16float', depth: 'depth32float' } as const;

const runtime = await createRuntime({ worker: new URL('./worker.ts', import.meta.url) });
const { rhi } = runtime;
const target = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage({
  ...SIZE,
  format: 'rgba8unorm',
});

// The layout gives each subpass's pipeline its formats.
const builder = new RenderAttachmentLayoutBuilder();
builder
  .addSubpass()
  .renderTargetAttachment({ name: 'albedo', format: G_BUFFER.albedo })
  .renderTargetAttachment({ name: 'normal', format: G_BUFFER.normal })
  .depthStencilAttachment({ name: 'depth', format: G_BUFFER.depth });
builder
  .addSubpass()
  .subpassInputAttachment('albedo')
  .subpassInputAttachment('normal')
  .subpassInputAttachment('depth')
  .renderTargetAttachment({ name: 'color', format: target.format });
const layout = builder.end();

const inputLayout = rhi.bindGroupLayout([
  { binding: 0, visibility: ShaderStage.FRAGMENT, texture: {} },
  { binding: 1, visibility: ShaderStage.FRAGMENT, texture: {} },
  { binding: 2, visibility: ShaderStage.FRAGMENT, texture: { sampleType: 'depth' } },
]);
const additive = { srcFactor: 'one', dstFactor: 'one' } as const;
const geometry = rhi.createRenderPipeline({
  code: await readFile(new URL('./geometry.wgsl', import.meta.url), 'utf8'),
  attachments: new RenderAttachmentConfiguration(layout, 0),
  primitive: { topology: 'triangle-strip' },
  depthStencil: { depthWriteEnabled: true, depthCompare: 'greater-equal' },
});
const lighting = rhi.createRenderPipeline({
  code: await readFile(new URL('./lighting.wgsl', import.meta.url), 'utf8'),
  layouts: [inputLayout],
  attachments: new RenderAttachmentConfiguration(layout, 1),
  primitive: { topology: 'triangle-strip' },
  fragment: { targets: [{ blend: { color: additive, alpha: additive } }] },
});
await Promise.all([geometry.ready, lighting.ready]);

await runtime.frame((graph) => {
  const inputs = Object.entries(G_BUFFER).map(([id, format]) =>
    graph.attachments.createTransientImage(id, { ...SIZE, format }),
  );
  graph.addScope('geometry', (scope) => {
    scope.useColorAttachments(['albedo', 'normal']);
    scope.useDepthStencilAttachment('depth', { clear: 0 });
    scope.setEstimatedItemCount(16);
    scope.record(drawQuads, { pipeline: geometry.handle });
  });
  graph.addScope('lighting', (scope) => {
    scope.useSubpassInputAttachments(inputs);
    scope.useColorAttachment(graph.attachments.importImage('color', target), { clear: [0, 0, 0, 1] });
    scope.setEstimatedItemCount(3);
    // Transients exist only once the graph is compiled, so the data comes from a function.
    scope.record(drawQuads, (resources) => ({
      pipeline: lighting.handle,
      inputs: resources.bindGroup(
        inputLayout,
        inputs.map((id, binding) => ({ binding, resource: resources.view(id) })),
      ),
    }));
  });
});

console.log(formatGraphviz(dumpFrameGraph(runtime)));
await savePng(target, 'deferred-shading.png');
await runtime.dispose();
