import {
  createRenderer,
  Geometry,
  Material,
  MaterialType,
  meshModule,
  ParentPass,
  RasterPass,
  RenderPipeline,
  Shader,
  viewModule,
} from 'heddle';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';

export const SIZE = 32;
export const [RED, GREEN, BLUE, CLEAR] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [0, 0, 0, 0],
];

const source = `
#include "heddle/view"
#include "heddle/mesh"
struct Varyings { @builtin(position) position: vec4f, @location(0) @interpolate(flat) material: u32 }
@vertex fn place(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Varyings {
  let vertex = meshVertex(v, i);
  return Varyings(view.worldToClip * vec4f(vertex.position, 1.0), vertex.material);
}
@fragment fn paint(input: Varyings) -> @location(0) vec4f { return materialConstants(input.material).color; }`;

const flatType = new MaterialType({
  name: 'flat',
  properties: { color: { type: 'color' } },
  shaders: [{ shader: new Shader({ name: 'flat', source, imports: [viewModule, meshModule], drawList: 'forward' }) }],
});

/** A material of exactly that colour, given as bytes, which compiles quickly. */
export const flat = (color) => new Material(flatType, { color: color.map((byte) => byte / 255) });

/** A square of that side that faces +Z. */
export const square = (side = 1) =>
  new Geometry({
    positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0].map((value) => (value * side) / 2),
    indices: [0, 1, 2, 0, 2, 3],
  });

/** One raster pass straight to the output. */
export function plainPipeline({ name = 'plain', filterMask = -1, ...options } = {}) {
  const pass = new RasterPass({
    name: 'Draw',
    drawList: 'forward',
    sort: 'key',
    images: [{ name: 'DepthImage', format: 'depth32float' }],
    slots: [
      { name: 'Color', type: 'output', usage: 'color', clear: [0, 0, 0, 0] },
      { name: 'Depth', type: 'output', usage: 'depthStencil', clear: 0 },
    ],
    connections: { Color: 'PipelineGlobal.Output', Depth: 'This.DepthImage' },
    ...options,
  });
  return new RenderPipeline({ name, filterMask, root: new ParentPass({ name: 'Root', children: [pass] }) });
}

/** A real renderer for a file. Its scenes look down −Z at a square of side 8, and end with each test. */
export function useRenderer(options = {}) {
  const scenes = [];
  const stage = {
    renderer: null,
    warnings: [],
    scene(pipeline = plainPipeline()) {
      const scene = stage.renderer.createScene({ pipeline });
      Object.assign(scene.camera, { type: 'orthographic', height: 8, position: [0, 0, 10], near: 0, far: 20 });
      scenes.push(scene);
      return scene;
    },
    /** Draws, and gives the statistics, the bytes, and the colour at a world x and y. */
    async shoot(scene, renderOptions) {
      const statistics = await stage.renderer.render(scene, renderOptions);
      const { data, width, height } = await stage.renderer.readPixels();
      const at = (x, y = 0) => {
        const start =
          4 * (Math.floor(height / 2 - (y * height) / 8) * width + Math.floor(width / 2 + (x * height) / 8));
        return [...data.subarray(start, start + 4)];
      };
      return { ...statistics, data, at };
    },
  };
  beforeAll(async () => {
    const onWarning = (message) => stage.warnings.push(message);
    stage.renderer = await createRenderer({
      width: SIZE,
      height: SIZE,
      workers: 1,
      checkGpuErrors: true,
      onWarning,
      ...options,
    });
  });
  afterEach(() => {
    for (const scene of scenes.splice(0)) scene.dispose();
    expect(stage.warnings.splice(0)).toEqual([]);
  });
  afterAll(() => stage.renderer?.dispose());
  return stage;
}
