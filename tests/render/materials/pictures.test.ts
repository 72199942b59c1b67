import { createMaterial, createPlane, createSphere, createSurfaceType, Geometry, Material, Texture } from 'heddle';
import { afterEach, expect, test, vi } from 'vitest';
import { failure } from '../../support/errors.js';
import { BLUE, CLEAR, flat, GREEN, RED, square, useRenderer } from '../scene/support.js';

const stage = useRenderer({ optionalFeatures: false, samples: 1, toneMapping: 'none' });
afterEach(() => vi.restoreAllMocks());

const spyOnPipelines = () => vi.spyOn(stage.renderer.runtime.rhi, 'createRenderPipeline');

/** A scene with the default pipeline, seen as the stage's are. */
function litScene(context, camera = {}) {
  const scene = stage.renderer.createScene();
  Object.assign(scene.camera, { type: 'orthographic', height: 8, position: [0, 0, 10], near: 0, far: 20 }, camera);
  scene.environment = 'none';
  context.onTestFinished(() => scene.dispose());
  return scene;
}

test('10,000 materials that differ only in values are one pipeline and one draw, each in its own colour', async () => {
  const create = spyOnPipelines();
  const scene = stage.scene();
  const geometry = square(0.25);
  const materials = Array.from({ length: 10_000 }, (_, i) => flat([i % 100, Math.floor(i / 100), 7, 255]));
  // The last thousand have a pixel each, and the rest are too small to cover one.
  for (const [i, material] of materials.entries()) {
    const position = [((i % 32) - 15.5) / 4, (((i >> 5) % 32) - 15.5) / 4, 0];
    scene.add({ geometry, material, ...(i < 9000 ? { scale: 0.01 } : { position }) });
  }
  const first = await stage.shoot(scene);
  expect([create.mock.calls.length, first.draws]).toEqual([1, 1]);
  const colorOf = (shot, i) => shot.at(((i % 32) - 15.5) / 4, (((i >> 5) % 32) - 15.5) / 4);
  for (let i = 9000; i < 10_000; i++) expect(colorOf(first, i)).toEqual([i % 100, Math.floor(i / 100), 7, 255]);

  await stage.shoot(scene);
  const steady = await stage.shoot(scene);
  materials[9500].setPropertyValue('color', [1, 0, 0]);
  const changed = await stage.shoot(scene);
  expect([colorOf(changed, 9500), changed.uploadedBytes - steady.uploadedBytes]).toEqual([RED, 16]);
});

test('among cached objects, one is recoloured, made transparent, made opaque and disposed of', async (context) => {
  const scene = litScene(context);
  const material = createMaterial({ unlit: true, baseColor: [1, 0, 0] });
  scene.add({ geometry: square(2), material, position: [0, 0, 1] });
  scene.add({ geometry: square(4), material: createMaterial({ unlit: true, baseColor: [0, 0, 1] }) });
  const after = async (values) => {
    for (let frame = 0; frame < 3; frame++) await stage.renderer.render(scene);
    for (const [id, value] of Object.entries(values)) material.setPropertyValue(id, value);
    return (await stage.shoot(scene)).at(0);
  };
  expect(await after({})).toEqual(RED);
  expect(await after({ baseColor: [0, 1, 0, 0.25] })).toEqual(GREEN);
  // A quarter and three quarters, in sRGB.
  expect(await after({ alphaMode: 'blend' })).toEqual([0, 137, 225, 255]);
  expect(await after({ alphaMode: 'opaque' })).toEqual(GREEN);
  material.dispose();
  expect((await stage.shoot(scene)).at(0)).toEqual(BLUE);
});

test('a texture that is updated, written to, resized and made again never leaves a stale picture', async (context) => {
  const scene = litScene(context);
  const source = (...colors) => ({ width: colors.length, height: 1, pixels: Uint8Array.from(colors.flat()) });
  const options = { sampler: { magFilter: 'nearest' } };
  const texture = new Texture(source(RED), options);
  const material = createMaterial({ unlit: true, baseColorTexture: texture });
  const positions = [-2, -2, 0, 2, -2, 0, 2, 2, 0, -2, 2, 0];
  const geometry = new Geometry({ positions, uvs: [0, 1, 1, 1, 1, 0, 0, 0], indices: [0, 1, 2, 0, 2, 3] });
  const object = scene.add({ geometry, material });
  const after = async (change) => {
    for (let frame = 0; frame < 3; frame++) await stage.renderer.render(scene);
    change();
    const { at } = await stage.shoot(scene);
    return [at(-1), at(1)];
  };
  expect(await after(() => texture.update(source(GREEN)))).toEqual([GREEN, GREEN]);
  expect(await after(() => texture.update(source(RED, BLUE)))).toEqual([RED, BLUE]);
  expect(await after(() => texture.write(Uint8Array.from(GREEN), { x: 1, y: 0, width: 1, height: 1 }))).toEqual([
    RED,
    GREEN,
  ]);
  const again = new Texture(async () => source(BLUE, RED), options);
  expect(await after(() => material.setPropertyValue('baseColorTexture', again))).toEqual([BLUE, RED]);
  expect(await after(() => object.remove())).toEqual([CLEAR, CLEAR]);
  expect([...stage.renderer.shaders.textures.pool.resources].map(({ name }) => name)).not.toContain('texture');
});

test('a frame that does not wait draws a new variant with the root, and the picture is the same', async (context) => {
  const scene = litScene(context);
  const material = createMaterial({ baseColor: [0.8, 0.3, 0.1], roughness: 0.4 });
  scene.add({ geometry: createSphere({ radius: 3 }), material, castsShadow: false });
  scene.addLight({ type: 'directional', direction: [-1, -1, -2], intensity: 3, shadows: false });
  const create = spyOnPipelines();
  await stage.renderer.render(scene, { waitForResources: false });
  await Promise.all(create.mock.results.map(({ value }) => value.ready));
  const plain = await stage.shoot(scene);

  material.setPropertyValue('clearcoat', 1);
  const resolve = vi.spyOn(stage.renderer.shaders, 'resolve');
  const usesRoot = () => resolve.mock.results.splice(0).some(({ value }) => value.isFullyBaked === false);
  const root = await stage.shoot(scene, { waitForResources: false });
  expect(usesRoot()).toBe(true);
  const baked = await stage.shoot(scene);
  expect(usesRoot()).toBe(false);
  expect(root.data).toEqual(baked.data);
  expect(baked.data).not.toEqual(plain.data);
});

test("a user's lit type is instanced, and its displacement and cut-outs reach its shadow", async (context) => {
  const type = createSurfaceType({
    name: 'tile.wgsl',
    properties: {
      tint: { type: 'color' },
      shrink: { type: 'float', defaultValue: 1 },
      solid: { type: 'float', defaultValue: 1 },
    },
    surface: `
      fn displace(vertex: MeshVertex) -> MeshVertex {
        var result = vertex;
        result.position.z = 2.0 + (vertex.position.z - 2.0) * materialConstants(vertex.material).shrink;
        return result;
      }
      fn surface(input: Fragment) -> Surface {
        var result = defaultSurface(input);
        result.baseColor = materialConstants(input.material).tint.rgb;
        result.specular = 0.0;
        result.alpha = materialConstants(input.material).solid;
        return result;
      }`,
  });
  // From above, with −Z up. The sun slants at 45°, so a tile at height 4 over z = 2 shades z = −2.
  const scene = litScene(context, { position: [0, 10, 0], up: [0, 0, -1] });
  scene.addLight({ type: 'directional', direction: [0, -1, -1], intensity: Math.PI * Math.SQRT2, shadows: true });
  scene.add({ geometry: createPlane({ width: 8, depth: 8 }), material: new Material(type, { alphaMode: 'mask' }) });
  const geometry = createPlane({ width: 2, depth: 3 });
  const addTile = (x, values) =>
    scene.add({ geometry, material: new Material(type, { alphaMode: 'mask', ...values }), position: [x, 4, 2] });
  addTile(-2.5, { tint: [1, 0, 0] });
  const one = await stage.shoot(scene);
  addTile(0, { tint: [0, 1, 0], shrink: 1 / 3 });
  addTile(2.5, { solid: 0 });
  const three = await stage.shoot(scene);

  const lit = (x, y) =>
    three
      .at(x, y)
      .slice(0, 3)
      .map((byte) => (byte > 240 ? 1 : byte < 10 ? 0 : byte))
      .join('');
  const rows = [3.1, 2, -2, -3.1].map((y) => [-2.5, 0, 2.5].map((x) => lit(x, y)).join(' '));
  expect(rows).toEqual(['000 111 111', '000 000 111', '100 010 111', '100 111 111']);
  expect(three.draws).toBe(one.draws);
});

test("an error in a user's surface fails the frame at its line, and the next frame without it works", async (context) => {
  const surface =
    'fn surface(input: Fragment) -> Surface {\n  var result = defaultSurface(input);\n  result.shine = 1.0;\n  return result;\n}';
  const scene = litScene(context);
  const object = scene.add({
    geometry: square(4),
    material: new Material(createSurfaceType({ name: 'mine.wgsl', surface })),
  });
  expect(await failure(stage.renderer.render(scene))).toMatchObject({
    code: 'shader-error',
    message: expect.stringMatching(/^mine.wgsl:3: .*shine/),
  });
  object.remove();
  scene.add({ geometry: square(4), material: createMaterial({ unlit: true, baseColor: [0, 1, 0] }) });
  expect((await stage.shoot(scene)).at(0)).toEqual(GREEN);
});
