import { encodePicture, loadGltf } from 'heddle';
import { describe, expect, test } from 'vitest';
import { useRenderer } from '../render/scene/support.js';
import { GltfBuilder } from '../support/gltf-builder.js';

const stage = useRenderer({ workers: 0, samples: 1, shadows: false, show: 'base-color' });
const FRONT = { type: 'orthographic', height: 8, position: [0, 0, 10], near: 0, far: 20 };

async function shoot(builder: GltfBuilder, camera: object = FRONT) {
  using scene = stage.renderer.createScene();
  scene.environment = 'none';
  Object.assign(scene.camera, camera);
  scene.add(await loadGltf(builder.glb()));
  return await stage.shoot(scene);
}

test('a quantised mesh is framed and culled by its real size, as the float one is', async () => {
  const quantised = new GltfBuilder().with({ extensionsUsed: ['KHR_mesh_quantization'] });
  const box = { normalized: true, min: [0, 0, 0], max: [65535, 65535, 0] };
  quantised.attribute('POSITION', Uint16Array.of(0, 0, 0, 65535, 0, 0, 0, 65535, 0), 'VEC3', box);
  // First as the camera frames it, and then with only its far corner in sight.
  for (const view of [{}, { position: [0.9, 0.04, 0.05], target: [0.9, 0.04, 0] }]) {
    const camera = { ...view, near: 0.01, far: 10 };
    const { data } = await shoot(new GltfBuilder(), camera);
    expect(data.filter((byte, at) => at % 4 === 0 && byte === 255).length).toBeGreaterThan(40);
    expect((await shoot(quantised, camera)).data).toEqual(data);
  }
});

describe('the corners of a square, with no normals and no material, are drawn in white', () => {
  // The middles of pixels, which are a quarter wide.
  const [LOW, HIGH, MID] = [-1.875, 2.125, 0.125];
  const [A, B, C, D] = [
    [LOW, LOW],
    [HIGH, LOW],
    [HIGH, HIGH],
    [LOW, HIGH],
  ];
  const SIDES = { bottom: [MID, LOW], right: [HIGH, MID], top: [MID, HIGH], left: [LOW, MID] };
  const HALVES = { lower: [1.125, -0.875], upper: [-0.875, 1.125] };

  test.each([
    ['points', 0, [A, B, C, D], { ...SIDES, ...HALVES, A, B, C, D }, 'A B C D'],
    ['lines', 1, [A, B, C, D], { ...SIDES, ...HALVES }, 'bottom top'],
    ['a loop', 2, [A, B, C, D], { ...SIDES, ...HALVES }, 'bottom right top left'],
    ['a strip of lines', 3, [A, B, C, D], { ...SIDES, ...HALVES }, 'bottom right top'],
    ['a triangle', 4, [A, B, C, D], HALVES, 'lower'],
    ['a strip of triangles', 5, [B, C, A, D], HALVES, 'lower upper'],
    ['a fan', 6, [A, B, C, D], HALVES, 'lower upper'],
  ])('as %s', async (_, mode, corners, places, expected) => {
    const builder = new GltfBuilder(corners.flatMap((corner) => [...corner, 0]));
    Object.assign(builder.primitive, { mode });
    const { at } = await shoot(builder);
    const white = Object.keys(places).filter((name) => at(...places[name]).every((byte) => byte === 255));
    expect(white.join(' ')).toBe(expected);
  });
});

test.each([true, false])('a normal map applies to a mesh with no tangents (it has normals: %s)', async (hasNormals) => {
  const builder = new GltfBuilder([-3, -3, 0, 6, -3, 0, -3, 6, 0]).attribute('TEXCOORD_0', [0, 1, 1, 1, 0, 0], 'VEC2');
  if (hasNormals) builder.attribute('NORMAL', [0, 0, 1, 0, 0, 1, 0, 0, 1], 'VEC3');
  // A unit vector that leans right and up. The image's axes are the world's, so it is also what must be shown.
  const leaning = [189, 204, 209, 255];
  const image = await encodePicture({ width: 1, height: 1, data: Uint8Array.from(leaning) });
  builder.material({ normalTexture: builder.texture(image) });
  stage.renderer.configure({ show: 'normal' });
  const shown = (await shoot(builder)).at(0);
  stage.renderer.configure({ show: 'base-color' });
  for (const [channel, byte] of shown.entries()) expect(Math.abs(byte - leaning[channel])).toBeLessThanOrEqual(2);
});
