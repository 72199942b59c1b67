import { createBox, createPlane, createSphere, createSurfaceType, Material } from 'heddle';
import { describe, expect, it } from 'vitest';
import { square } from '../scene/support.js';
import { encode, expectLight, matte, SIDE, useDarkroom } from './support.js';

const stage = useDarkroom();
const SLANT = { type: 'directional', direction: [1, 0, -1], intensity: Math.PI };

/** A wall at z = 0, and a unit square 2 in front of (−2, 0). */
function wallAndCaster(material = matte()) {
  const scene = stage.room();
  const wall = scene.add({ geometry: square(8), material: matte() });
  const caster = scene.add({ geometry: square(1), material, position: [-2, 0, 2] });
  return { scene, wall, caster };
}

/** The box round the pixels that get under half of the slanting sun, in world x and y. */
function shadowOf(data: Uint8Array) {
  const dark = Array.from({ length: SIDE * SIDE }, (_, at) => at).filter(
    (at) => data[at * 4] < encode(Math.SQRT1_2 / 2) && data[at * 4 + 3],
  );
  const [xs, ys] = [dark.map((at) => (at % SIDE) / 8 - 4), dark.map((at) => 4 - Math.floor(at / SIDE) / 8)];
  return dark.length ? [Math.min(...xs), Math.max(...xs) + 1 / 8, Math.min(...ys) - 1 / 8, Math.max(...ys)] : 'none';
}
const largestDifference = (a: Uint8Array, b: Uint8Array) =>
  a.reduce((most, byte, at) => Math.max(most, Math.abs(byte - b[at])), 0);

describe("the sun's shadow", () => {
  it('lies where the rays through the caster land, and follows it', async () => {
    const { scene, caster } = wallAndCaster();
    // The bias moves an edge by a texel or two, which must be under half a pixel here.
    scene.lighting.shadows = { sunMapSize: 1024 };
    scene.addLight(SLANT);
    const { data, at } = await stage.shoot(scene);
    expect(shadowOf(data)).toEqual([-0.5, 0.5, -0.5, 0.5]);
    expectLight(at(0), 0);
    expectLight(at(1), Math.SQRT1_2);
    caster.setPosition(-2, 1, 4);
    expect(shadowOf((await stage.shoot(scene)).data)).toEqual([1.5, 2.5, 0.5, 1.5]);
  });

  it('is turned off by the light, the caster, the receiver or the pipeline, and on again', async () => {
    const { scene, wall, caster } = wallAndCaster();
    const sun = scene.addLight(SLANT);
    for (const turn of [
      (shadows) => sun.set({ shadows }),
      (castsShadow) => Object.assign(caster, { castsShadow }),
      (receivesShadow) => Object.assign(wall, { receivesShadow }),
      (shadows) => scene.pipelines[0].configure({ shadows }),
    ]) {
      turn(false);
      expect(shadowOf((await stage.shoot(scene)).data)).toBe('none');
      turn(true);
      expectLight((await stage.shoot(scene)).at(0), 0);
    }
  });

  it('comes from a caster that the camera cannot see, in every cascade', async () => {
    const scene = stage.room();
    scene.add({ geometry: createPlane({ width: 600, depth: 600 }), material: matte() });
    // A beam high above the line x = 0, which the middle of the picture looks along.
    scene.add({ geometry: createBox(), material: matte(), position: [-20, 50, -150], scale: [40, 1, 320] });
    scene.addLight({ type: 'directional', direction: [0, -1, 0], intensity: Math.PI });
    Object.assign(scene.camera, {
      type: 'perspective',
      position: [0, 2, 0],
      target: [0, 0, -4],
      fov: 60,
      near: 0.1,
      far: 1000,
    });
    const { data } = await stage.shoot(scene);
    expect(scene.pipelines[0].passes.filter(({ name }) => name.startsWith('SunShadows'))).toHaveLength(4);
    for (let row = 5; row < SIDE; row++)
      expect([data[(row * SIDE + 27) * 4], data[(row * SIDE + 36) * 4]]).toEqual([0, 255]);
  });

  it('lets through the part of the light that a blended caster does, and none that a mask cuts', async () => {
    const material = matte({ baseColor: [1, 1, 1, 0.25], alphaMode: 'blend' });
    const { scene } = wallAndCaster(material);
    scene.addLight(SLANT);
    expectLight((await stage.shoot(scene)).at(0), 0.75 * Math.SQRT1_2, 4);
    material.setPropertyValue('alphaMode', 'mask');
    expectLight((await stage.shoot(scene)).at(0), Math.SQRT1_2);
    material.setPropertyValue('alphaCutoff', 0.2);
    expectLight((await stage.shoot(scene)).at(0), 0);
  });

  it("is cast by a user's own surface from where it moves its vertices", async () => {
    const type = createSurfaceType({
      name: 'lifted',
      properties: { lift: { type: 'float' } },
      surface: `
        fn displace(vertex: MeshVertex) -> MeshVertex {
          var moved = vertex;
          moved.position.y += read_lift(vertex.material);
          return moved;
        }
        fn surface(input: Fragment) -> Surface {
          var result = defaultSurface(input);
          result.baseColor = vec3f(1.0, 0.5, 0.0);
          result.specular = 0.0;
          return result;
        }`,
    });
    const { scene } = wallAndCaster(new Material(type, { lift: 2 }));
    scene.addLight(SLANT);
    const { data, at } = await stage.shoot(scene);
    expect(shadowOf(data)).toEqual([-0.5, 0.5, 1.5, 2.5]);
    expectLight(at(-2, 2), [Math.SQRT1_2, Math.SQRT1_2 / 2, 0]);
  });
});

describe('the shadow of a point or spot light', () => {
  it.each([
    ['a point light', { type: 'point' }],
    ['a spot', { type: 'spot', direction: [1, 0, -1], outerConeAngle: 0.7, innerConeAngle: 0.6 }],
    ['a wide spot', { type: 'spot', direction: [1, 0, -1], outerConeAngle: 1.5, innerConeAngle: 1.4 }],
  ])('is twice the size of a caster half way to %s', async (_, light) => {
    const { scene } = wallAndCaster();
    scene.addLight({ position: [-4, 0, 4], intensity: 100, shadows: true, ...light });
    const { at } = await stage.shoot(scene);
    for (const [x, y] of [
      [0.85, 0],
      [-0.85, 0],
      [0, 0.85],
      [0, -0.85],
    ]) {
      expect(at(x, y)[0]).toBe(0);
      expect(at(x * 1.4, y * 1.4)[0]).toBeGreaterThan(150);
    }
  });

  it('falls on all six sides', async () => {
    const scene = stage.room();
    scene.add({ geometry: createBox(), material: matte({ doubleSided: true }), scale: 8 });
    scene.addLight({ type: 'point', intensity: 30, shadows: true });
    const caster = scene.add({ geometry: createBox(), material: matte(), scale: 0.25 });
    for (const axis of [0, 1, 2]) {
      for (const side of [-1, 1]) {
        const place = (along: number, aside = 0) => [0, 1, 2].map((at) => (at === axis ? side * along : aside));
        caster.setPosition(...place(1, 0.3));
        Object.assign(scene.camera, { position: place(2, 1.2), target: place(4, 1.2), height: 4 });
        const { at } = await stage.shoot(scene);
        expect(at(0)[0]).toBe(0);
        expect(at(3.5, 0)[0]).toBeGreaterThan(80);
      }
    }
  });
});

it.each([
  ['a high sun', { type: 'directional', direction: [1, -2, -3], intensity: 3 }],
  ['a grazing sun', { type: 'directional', direction: [1, 0.4, -0.06], intensity: 10 }],
  ['a low point light', { type: 'point', position: [3.2, 0, 0.4], intensity: 20 }],
])('neither a plane nor a ball shadows itself under %s', async (_, options) => {
  for (const geometry of [square(8), createSphere({ radius: 2.5, segments: 96 })]) {
    const scene = stage.room();
    const object = scene.add({ geometry, material: matte() });
    scene.addLight({ ...options, shadows: true });
    const { data } = await stage.shoot(scene);
    object.receivesShadow = false;
    expect(largestDifference(data, (await stage.shoot(scene)).data)).toBeLessThanOrEqual(3);
  }
});
