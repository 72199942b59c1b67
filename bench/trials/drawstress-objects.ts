import { BufferPool, BufferUsage, type Rhi, ShaderStage, SwapChain } from 'heddle/graph';
import { HEIGHT, WIDTH } from '../trial.js';
import { GROUPS, TRIANGLES } from './drawstress.js';

const code = `
  @group(0) @binding(0) var<uniform> color: vec4f;
  @vertex fn place(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let cell = vec2u(index / 3u % 32u, index / 96u) + vec2u((index % 3u) & 1u, (index % 3u) >> 1u);
    return vec4f(vec2f(cell) / 16.0 - 1.0, 0.0, 1.0);
  }
  @fragment fn paint() -> @location(0) vec4f { return color; }`;

/** The GPU objects that both contenders draw with. */
export async function createStressObjects(rhi: Rhi) {
  const pool = new BufferPool(rhi, { usage: BufferUsage.INDEX | BufferUsage.UNIFORM });
  const target = new SwapChain(rhi, { width: WIDTH, height: HEIGHT });
  const layout = rhi.bindGroupLayout([{ binding: 0, visibility: ShaderStage.FRAGMENT, buffer: {} }]);
  const pipeline = rhi.createRenderPipeline({
    code,
    layouts: [layout],
    fragment: { targets: [{ format: target.format }] },
  });
  const indices = pool.createBuffer(
    { size: 6 * TRIANGLES },
    new Uint16Array(3 * TRIANGLES).map((_, index) => index),
  );
  const groups = Array.from({ length: GROUPS }, (_, group) => {
    const resource = pool.createBuffer({ size: 16 }, new Float32Array([group / GROUPS, 0.5, 1 - group / GROUPS, 1]));
    return rhi.createBindGroup(layout, [{ binding: 0, resource }]);
  });
  await pipeline.ready;
  return { target, pipeline, indices, groups };
}
