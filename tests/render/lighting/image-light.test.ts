import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createEnvironment, createMaterial, createSphere, loadEnvironment } from 'heddle';
import { describe, expect, it, onTestFinished } from 'vitest';
import { failure } from '../../support/errors.js';
import { square } from '../scene/support.js';
import { encode, evenLight, expectLight, matte, useDarkroom } from './support.js';

const stage = useDarkroom();
const ball = createSphere({ radius: 3.5 });

describe('in a white furnace', () => {
  const furnace = evenLight(0.5);
  const LAYERS = { clearcoat: 1, clearcoatRoughness: 0.3, sheenColor: [1, 1, 1], sheenRoughness: 0.5 };

  it.each([
    ['plastic', {}],
    ['metal', { metallic: 1 }],
    ['half metal with a high index', { metallic: 0.5, ior: 2.4, specular: 0.7 }],
    ['coated cloth', LAYERS],
  ])('a ball of white %s cannot be seen at any roughness', async (_, options) => {
    const scene = stage.room();
    scene.environment = furnace;
    const { material } = scene.add({ geometry: ball, material: createMaterial(options) });
    for (const roughness of [0, 0.3, 0.6, 1]) {
      material.setPropertyValue('roughness', roughness);
      const { data } = await stage.shoot(scene);
      const covered = data.filter((_, at) => at % 4 < 3 && data[at | 3] === 255);
      expect(covered.length).toBeGreaterThan(6000);
      for (const byte of new Set(covered)) expect(Math.abs(byte - encode(0.5))).toBeLessThan(1);
    }
  });

  it('black glass seen head-on reflects 4%, and a coat adds 4% more', async () => {
    const scene = stage.room();
    scene.environment = evenLight(1);
    const black = { baseColor: [0, 0, 0], roughness: 0 };
    scene.add({ geometry: square(2), material: createMaterial(black), position: [-2, 0, 0] });
    const coated = createMaterial({ ...black, ...LAYERS, clearcoatRoughness: 0, sheenRoughness: 0 });
    scene.add({ geometry: square(2), material: coated, position: [2, 0, 0] });
    const { at } = await stage.shoot(scene);
    expectLight(at(-2), 0.04);
    expectLight(at(2), 0.04 + 0.96 * 0.04);
  });
});

describe('a panorama', () => {
  /** Red is 0.5 + 0.5 x of the direction, and green and blue likewise of y and z. */
  const pixels = Float32Array.from({ length: 128 * 64 * 3 }, (_, at) => {
    const longitude = (((Math.floor(at / 3) % 128) + 0.5) / 128 - 0.5) * 2 * Math.PI;
    const polar = ((Math.floor(at / 384) + 0.5) / 64) * Math.PI;
    return (
      0.5 +
      0.5 * [Math.cos(longitude) * Math.sin(polar), Math.cos(polar), Math.sin(longitude) * Math.sin(polar)][at % 3]
    );
  });
  const environment = createEnvironment({ width: 128, height: 64, pixels });
  const unit = (vector: number[]) => vector.map((part) => part / Math.hypot(...vector));
  const DIRECTIONS = [
    [3, 1, 2],
    [-3, 2, 1],
    [1, 3, -2],
    [-2, -3, 1],
    [2, -1, 3],
    [1, -2, -3],
  ].map(unit);
  const lookFrom = (scene, direction: number[]) =>
    Object.assign(scene.camera, { position: direction.map((part) => part * 10), height: 0.1 });

  it("lights a matte surface by Lambert's law, and shows in a mirror", async () => {
    // The cosine lobe leaves two thirds of a linear term.
    for (const [material, contrast] of [
      [matte(), 1 / 3],
      [createMaterial({ metallic: 1, roughness: 0 }), 1 / 2],
    ]) {
      const scene = stage.room();
      scene.environment = environment;
      scene.add({ geometry: createSphere({ radius: 3.5, segments: 64 }), material });
      for (const direction of DIRECTIONS) {
        lookFrom(scene, direction);
        expectLight(
          (await stage.shoot(scene)).at(0),
          direction.map((part) => 0.5 + contrast * part),
          2,
        );
      }
    }
  });

  it('is the background behind what is drawn, and can be turned and dimmed', async () => {
    const scene = stage.room({ background: 'environment' });
    scene.environment = environment;
    scene.add({ geometry: square(0.1), material: matte({ baseColor: [0, 0, 0] }), position: [0.3, 0, 0] });
    Object.assign(scene.camera, { type: 'perspective', fov: 5, near: 0.1, position: [0, 0, 10] });
    const { at } = await stage.shoot(scene);
    expectLight(at(0).with(2, 0), [0.5, 0.5, 0]);
    expect(at(2.75)).toEqual([0, 0, 0, 255]);
    // A quarter turn about +Y brings +X round to −Z.
    Object.assign(scene.lighting, { environmentRotation: Math.PI / 2, environmentIntensity: 0.5 });
    expectLight((await stage.shoot(scene)).at(0), [0.5, 0.25, 0.25]);
  });

  it('loads from a .hdr file, and a missing one is named', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'heddle-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, 'even sky.hdr');
    expect(await failure(loadEnvironment(file))).toMatchObject({
      code: 'not-found',
      message: expect.stringContaining('even sky'),
    });
    writeFileSync(file, Buffer.concat([Buffer.from('#?RADIANCE\n\n-Y 1 +X 1\n'), Buffer.of(128, 64, 32, 128)]));
    const scene = stage.room();
    scene.lighting.defaultSun = true;
    scene.environment = await loadEnvironment(file);
    scene.add({ geometry: square(8), material: matte() });
    expectLight((await stage.shoot(scene)).at(0), [0.5, 0.25, 0.125]);
  });
});
