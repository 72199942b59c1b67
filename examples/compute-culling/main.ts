// A compute scope culls a field of shapes, and writes the arguments of the indirect draws that show the rest.
// npm run build && npx tsx examples/compute-culling/main.ts
import { readFileSync } from 'node:fs';
import {
  BufferPool,
  BufferUsage,
  createRuntime,
  ImagePool,
  ImageUsage,
  IndirectBufferLayout,
  IndirectBufferSignature,
  IndirectBufferWriter,
  ShaderStage,
} from 'heddle/graph';
import { cull, drawSurvivors } from './jobs.js';

const SIDE = 16;
const CELL_PIXELS = 4;
const KINDS = 2;
const shapeCount = SIDE * SIDE;
const wgsl = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');

const runtime = await createRuntime({ worker: new URL('./worker.ts', import.meta.url) });
const { rhi } = runtime;

const field = Array.from({ length: shapeCount }, (_, i) => {
  const [x, y] = [i % SIDE, Math.floor(i / SIDE)];
  return [(2 * x + 1) / SIDE - 1, (2 * y + 1) / SIDE - 1, 1 / SIDE, (x + y) % KINDS];
});
const signature = new IndirectBufferSignature(
  new IndirectBufferLayout().addIndirectCommand({ type: 'draw' }).finalize(),
);
const buffers = new BufferPool(rhi, { usage: BufferUsage.STORAGE | BufferUsage.INDIRECT });
const shapes = buffers.createBuffer({ name: 'shapes', size: 16 * shapeCount }, Float32Array.from(field.flat()));
const draws = buffers.createBuffer({ name: 'draws', size: KINDS * signature.byteStride });
const writer = new IndirectBufferWriter({ signature: signature.data, buffer: draws, maxSequences: KINDS });
const size = SIDE * CELL_PIXELS;
const images = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT });
const target = images.createImage({ name: 'target', width: size, height: size, format: 'rgba8unorm' });

const layoutOf = (visibility: number, ...types: GPUBufferBindingType[]) =>
  rhi.bindGroupLayout(types.map((type, binding) => ({ binding, visibility, buffer: { type } })));
const cullLayout = layoutOf(ShaderStage.COMPUTE, 'read-only-storage', 'storage', 'storage');
const drawLayout = layoutOf(ShaderStage.VERTEX, 'read-only-storage', 'read-only-storage');
const culling = rhi.createComputePipeline({ code: wgsl('cull.wgsl'), layouts: [cullLayout], rootConstantBytes: 12 });
const drawing = rhi.createRenderPipeline({
  code: wgsl('draw.wgsl'),
  layouts: [drawLayout],
  fragment: { targets: [{ format: target.format }] },
});
await Promise.all([culling.ready, drawing.ready]);

async function render(circle: number[]): Promise<void> {
  // Each draw starts with no instances. The compute scope counts them up.
  writer.seek(0);
  writer.draw(6, 0, 0).nextSequence();
  writer.draw(3, 0, 6).flush();

  await runtime.frame((graph) => {
    const { attachments } = graph;
    const all = attachments.importBuffer('shapes', shapes);
    const args = attachments.importBuffer('draws', draws);
    const survivors = attachments.createTransientBuffer('survivors', { size: 4 * KINDS * shapeCount });

    graph.addScope('cull', (scope) => {
      scope.useShaderAttachment(all);
      scope.useShaderAttachment(survivors, { access: 'write' });
      scope.useShaderAttachment(args, { access: 'readWrite' });
      scope.record(cull, (resources) => {
        const entries = [all, survivors, args].map((id, binding) => ({ binding, resource: resources.buffer(id) }));
        return { pipeline: culling.handle, group: resources.bindGroup(cullLayout, entries), circle, shapeCount };
      });
    });

    graph.addScope('draw', (scope) => {
      scope.useColorAttachment(attachments.importImage('target', target), { clear: [0, 0, 0, 0] });
      scope.useShaderAttachment(all);
      scope.useShaderAttachment(survivors);
      scope.useAttachment(args, 'indirect');
      scope.setEstimatedItemCount(KINDS);
      scope.record(drawSurvivors, (resources) => {
        const entries = [all, survivors].map((id, binding) => ({ binding, resource: resources.buffer(id) }));
        const sequences = { signature: signature.data, buffer: draws.handle };
        return { pipeline: drawing.handle, group: resources.bindGroup(drawLayout, entries), sequences };
      });
    });
  });
}

/** The middle pixel of each cell, as a character. */
function sketch(pixels: Uint8Array): string {
  const middles = Array.from({ length: SIDE }, (_, cell) => (cell + 0.5) * CELL_PIXELS);
  const glyph = (at: number): string => (pixels[at + 3] === 0 ? '.' : pixels[at] > pixels[at + 2] ? '#' : '^');
  return middles.map((y) => middles.map((x) => glyph(4 * (y * size + x))).join(' ')).join('\n');
}

for (const circle of [
  [0, 0, 0.8],
  [0.5, 0.5, 0.3],
]) {
  await render(circle);
  const [, squares, , , , triangles] = new Uint32Array((await draws.read()).buffer);
  console.log(
    `${sketch(await target.read())}\n${squares} squares and ${triangles} triangles of ${shapeCount} shapes\n`,
  );
}
await runtime.dispose();
