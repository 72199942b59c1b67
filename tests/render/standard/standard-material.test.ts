import { createMaterial, createSurfaceType, Geometry, Material, Texture } from 'heddle';
import { describe, expect, it } from 'vitest';
import { failure } from '../../support/errors.js';
import { expectLight, matte, snap, useDarkroom } from '../lighting/support.js';
import { square } from '../scene/support.js';

const stage = useDarkroom();
const glow = (color: number[], options = {}) => createMaterial({ unlit: true, baseColor: color, ...options });
const nearest = { sampler: { magFilter: 'nearest', minFilter: 'nearest' }, mipmaps: false };

/** A square of side 8 that faces +Z, with glTF's v running down. */
const card = (more = {}) =>
  new Geometry({
    positions: [-4, -4, 0, 4, -4, 0, 4, 4, 0, -4, 4, 0],
    indices: [0, 1, 2, 0, 2, 3],
    uvs: [0, 1, 1, 1, 1, 0, 0, 0],
    ...more,
  });

describe('the shading normal', () => {
  async function normalOf(geometry, material, placement = {}) {
    const scene = stage.room({ show: 'normal' });
    scene.add({ geometry, material, ...placement });
    return (await stage.shoot(scene)).at(0).slice(0, 3);
  }
  const expectNormal = (bytes: number[], normal: number[]) => {
    for (const [axis, byte] of bytes.entries()) expect(Math.abs(byte - 127.5 * (1 + normal[axis]))).toBeLessThan(1.5);
  };
  const turn = (angle: number) => ({ rotation: [0, Math.sin(angle / 2), 0, Math.cos(angle / 2)] });

  it("is the face's own without normals, from either side", async () => {
    const material = createMaterial({ doubleSided: true });
    for (const angle of [0.6, 0.6 + Math.PI]) {
      expectNormal(await normalOf(card(), material, turn(angle)), [Math.sin(0.6), 0, Math.cos(0.6)]);
    }
  });

  const tilt = [0.48, 0.6, 0.64];
  const pixels = Uint8Array.from([...tilt.map((part) => Math.round(127.5 * (1 + part))), 255]);
  const mapped = createMaterial({
    doubleSided: true,
    normalTexture: new Texture({ width: 1, height: 1, format: 'rgba8unorm', pixels }),
  });
  const normals = Array(4).fill([0, 0, 1]).flat();

  it.each([
    ['with tangents', { normals, tangents: Array(4).fill([1, 0, 0, 1]).flat() }],
    ['without tangents', { normals }],
    ['without normals', {}],
  ])('follows a normal map %s: in front, mirrored and from behind', async (_, attributes) => {
    const geometry = card(attributes);
    expectNormal(await normalOf(geometry, mapped), tilt);
    expectNormal(await normalOf(geometry, mapped, { scale: [-1, 1, 1] }), [-0.48, 0.6, 0.64]);
    expectNormal(await normalOf(geometry, mapped, turn(Math.PI)), [0.48, -0.6, 0.64]);
  });
});

describe('the base colour', () => {
  it("is factor × texture × vertex colour, at glTF's transform of the chosen coordinates", async () => {
    // Red, green; blue, white.
    const pixels = Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255);
    const texture = new Texture({ width: 2, height: 2, pixels }, nearest);
    const material = createMaterial({ baseColor: [0.5, 1, 1], baseColorTexture: { texture, uvSet: 1 } });
    const geometry = card({
      uvs: Array(8).fill(0),
      uvs1: [0, 1, 1, 1, 1, 0, 0, 0],
      colors: Array(4).fill([1, 0.25, 1, 1]).flat(),
    });
    const scene = stage.room({ show: 'base-color' });
    scene.add({ geometry, material });
    const expectTop = async (left: number[], right: number[]) => {
      const { at } = await stage.shoot(scene);
      expectLight(at(-2, 2), left);
      expectLight(at(2, 2), right);
    };
    await expectTop([0.5, 0, 0], [0, 0.25, 0]);
    // (u, v) becomes (v, −u), and then (v + 0.5, −u).
    material.setPropertyValue('baseColorTexture.rotation', Math.PI / 2);
    await expectTop([0, 0, 1], [0.5, 0, 0]);
    material.setPropertyValue('baseColorTexture.offset', [0.5, 0]);
    await expectTop([0.5, 0.25, 1], [0, 0.25, 0]);
  });

  it('is opaque where a blended surface is shown for it', async () => {
    const scene = stage.room({ show: 'base-color' });
    scene.add({ geometry: square(8), material: glow([0, 1, 0, 0.2], { alphaMode: 'blend' }) });
    expect((await stage.shoot(scene)).at(0)).toEqual([0, 255, 0, 255]);
  });
});

it('blends from back to front in linear light, whatever the order of adding', async () => {
  const layers = [
    { material: glow([0, 0, 1]), position: [0, 0, 0] },
    { material: glow([0, 1, 0, 0.5], { alphaMode: 'blend' }), position: [0, 0, 1] },
    { material: glow([1, 0, 0, 0.25], { alphaMode: 'blend' }), position: [0, 0, 2] },
    { material: glow([1, 1, 1, 0.9], { alphaMode: 'blend' }), position: [0, 0, -1] },
  ];
  for (const order of [layers, layers.toReversed()]) {
    const scene = stage.room();
    for (const layer of order) scene.add({ geometry: square(4), ...layer });
    expectLight((await stage.shoot(scene)).at(0), [0.25, 0.375, 0.375]);
  }
});

it('adds emission to reflected light, and draws lines without normals unlit', async () => {
  const scene = stage.room();
  scene.addLight({ type: 'directional', intensity: Math.PI / 4, shadows: false });
  const material = matte({ baseColor: [0.8, 0, 0], emissive: [0, 0.1, 0], emissiveStrength: 3 });
  scene.add({ geometry: square(2), material });
  const positions = [-4, snap(3), 0, 4, snap(3), 0];
  scene.add({ geometry: new Geometry({ positions, topology: 'line-list' }), material });
  const { at } = await stage.shoot(scene);
  expectLight(at(0), [0.2, 0.3, 0]);
  expectLight(at(0, snap(3)), [0.8, 0.3, 0]);
});

describe('glass', () => {
  /** In front of a wall that is white where x < 0 and red elsewhere. */
  async function look(options: object, placement = {}) {
    const scene = stage.room();
    scene.add({ geometry: square(8), material: glow([1, 1, 1]), position: [-4, 0, -3] });
    scene.add({ geometry: square(8), material: glow([1, 0, 0]), position: [4, 0, -3] });
    scene.add({
      geometry: square(3),
      material: createMaterial({ transmission: 1, roughness: 0, ...options }),
      ...placement,
    });
    return (await stage.shoot(scene)).at;
  }

  it("passes what it does not reflect, tinted, and absorbed by Beer's law over its scaled thickness", async () => {
    expectLight((await look({ baseColor: [1, 0.5, 1] }))(-1), [0.96, 0.48, 0.96]);
    const volume = { thickness: 1.5, attenuationColor: [1, 0.5, 0.25], attenuationDistance: 1.5 };
    expectLight((await look(volume, { scale: 2 }))(-1), [0.96, 0.96 / 4, 0.96 / 16]);
  });

  it('blurs what is behind it when it is rough', async () => {
    expect((await look({}))(0.3)[1]).toBe(0);
    expect((await look({ roughness: 0.7 }))(0.3)[1]).toBeGreaterThan(100);
  });

  it("bends the view by Snell's law", async () => {
    // Turned 45° about Y, it sends a ray of length 3 sideways by 3 sin(45° − asin(sin 45° / 1.5)) = 0.87.
    const at = await look({ thickness: 3 }, { rotation: [0, Math.sin(Math.PI / 8), 0, Math.cos(Math.PI / 8)] });
    expect(at(0.7)[1]).toBeGreaterThan(240);
    expect(at(0.95)[1]).toBeLessThan(60);
  });
});

describe('bad input', () => {
  it.each([
    [{ roughness: 2 }, /roughness/],
    [{ metalness: 1 }, /no property "metalness"/],
    [{ baseColorTexture: 'wood.png' }, /baseColorTexture/],
    [{ alphaMode: 'BLEND' }, /opaque, mask, blend/],
  ])('%o is refused by name', async (options, message) => {
    expect((await failure(() => createMaterial(options))).message).toMatch(message);
  });

  it("in a surface type is reported at the user's own line", async () => {
    expect((await failure(() => createSurfaceType({ name: 'empty', surface: '' }))).message).toMatch(/fn surface/);
    const surface = 'fn surface(input: Fragment) -> Surface {\n  return input.missing;\n}';
    const scene = stage.room();
    scene.add({ geometry: square(), material: new Material(createSurfaceType({ name: 'broken.wgsl', surface })) });
    const error = await failure(stage.shoot(scene));
    expect(error.code).toBe('shader-error');
    expect(error.message).toContain('broken.wgsl:2');
  });
});
