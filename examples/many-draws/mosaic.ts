// The part that Node and browsers share: 100,000 draws, recorded by workers into one render pass.
import type { FrameStatistics, Runtime, SwapChain } from 'heddle/graph';
import { COLUMNS, drawTiles, MAX_STEPS, ROWS } from './tiles.js';

const code = /* wgsl */ `
  struct Tile {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) steps: u32,
  }

  @vertex fn place(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Tile {
    let tile = instance / ${MAX_STEPS + 1};
    let cell = vec2u(tile % ${COLUMNS}, tile / ${COLUMNS}) + vec2u(corner & 1, corner >> 1);
    let at = vec2f(cell) / vec2f(${COLUMNS}, ${ROWS}) * 2 - 1;
    return Tile(vec4f(at.x, -at.y, 0, 1), instance % ${MAX_STEPS + 1});
  }

  @fragment fn paint(tile: Tile) -> @location(0) vec4f {
    let heat = tile.steps % ${MAX_STEPS};
    return vec4f(vec3f(min(vec3u(10, 5, 2) * heat + vec3u(8, 12, 40), vec3u(255))) / 255, 1);
  }`;

/** Returns a function that draws one frame. */
export async function createMosaic(
  runtime: Runtime,
  swapChain: SwapChain,
): Promise<(zoom: number) => Promise<FrameStatistics>> {
  const pipeline = runtime.rhi.createRenderPipeline({
    name: 'tiles',
    code,
    primitive: { topology: 'triangle-strip' },
    fragment: { targets: [{ format: swapChain.format }] },
  });
  await pipeline.ready;

  return (zoom) =>
    runtime.frame((graph) => {
      const color = graph.attachments.importSwapChain('color', swapChain);
      graph.addScope('tiles', (scope) => {
        scope.useColorAttachment(color, { clear: [0, 0, 0, 1] });
        scope.setEstimatedItemCount(COLUMNS * ROWS);
        scope.record(drawTiles, { pipeline: pipeline.handle, zoom });
      });
    });
}
