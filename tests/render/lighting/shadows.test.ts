import { createBox, createPlane, createSphere } from 'heddle';
import { describe, expect, it } from 'vitest';
import { square } from '../scene/support.js';
import { expectLight, matte, SIDE, useDarkroom } from './support.js';

const stage = useDarkroom();
const SLANT = { type: 'directional', direction: [1, 0, -1], intensity: Math.PI };

/** A wall at z = 0, and a unit square 2 in front of (−2, 0). */
function wallAndCaster(material = matte()) {
  const scene = stage.room();
  const wall = scene.add({ geometry: square(8), material: matte() });
  const caster = scene.add({ geometry: square(1), material, position: [-2, 0, 2] });
  return { scene, wall, caster };
}

const largestDifference = (a: Uint8Array, b: Uint8Array) =>
  a.reduce((most, byte, at) => Math.max(most, Math.abs(byte - b[at])), 0);

describe("the sun's shadow", () => {
  it('is black in the middle, and follows its caster', async () => {
    const { scene, caster } = wallAndCaster();
    scene.addLight(SLANT);
    const { at } = await stage.shoot(scene);
    expectLight(at(0), 0, 0);
    expectLight(at(1), Math.SQRT1_2, 0.6);
    caster.setPosition(-2, 1, 4);
    const moved = await stage.shoot(scene);
    expectLight(moved.at(0), Math.SQRT1_2, 0.6);
    expectLight(moved.at(2, 1), 0, 0);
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
      expectLight((await stage.shoot(scene)).at(0), Math.SQRT1_2, 0.6);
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
});

describe('the shadow of a point or spot light', () => {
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
