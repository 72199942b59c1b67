import { createMaterial, Geometry, Model } from 'heddle';
import { describe, expect, it } from 'vitest';
import { codeOf, failure } from '../../support/errors.js';
import { square } from '../scene/support.js';
import { encode, expectLight, matte, SIDE, snap, useDarkroom } from './support.js';

const stage = useDarkroom();
const wall = (material = matte(), settings = {}) => {
  const scene = stage.room({ shadows: false, ...settings });
  scene.add({ geometry: square(8), material });
  return scene;
};
/** glTF's falloff, on a white matte surface at `cosine` to the light. */
const falloff = (candela: number, distance: number, cosine: number, range = Infinity) =>
  (candela * Math.max(1 - (distance / range) ** 4, 0) * Math.max(cosine, 0)) / distance ** 2 / Math.PI;

describe('a directional light', () => {
  it('of π lux makes a white matte surface white, and dims by the cosine', async () => {
    const scene = wall(createMaterial({ roughness: 1 }));
    const sun = scene.addLight({ type: 'directional', intensity: Math.PI });
    expectLight((await stage.shoot(scene)).at(0), 1, 0.5);
    sun.set({ direction: [Math.sqrt(3), 0, -1], color: [1, 0.5, 0] });
    expectLight((await stage.shoot(scene)).at(0), [0.5, 0.25, 0]);
  });

  it("gives a metal the highlight of glTF's formula", async () => {
    const scene = wall(createMaterial({ baseColor: [0.1, 0.2, 0.3], metallic: 1, roughness: 0.35 }));
    const sun = scene.addLight({ type: 'directional', intensity: 0.4 });
    for (const angle of [0, 0.15, 0.4]) {
      sun.direction = [Math.sin(angle), 0, -Math.cos(angle)];
      const [a2, nl, nh] = [0.35 ** 4, Math.cos(angle), Math.cos(angle / 2)];
      const distribution = a2 / (Math.PI * (nh * nh * (a2 - 1) + 1) ** 2);
      const visibility = 1 / (nl + Math.sqrt(a2 + (1 - a2) * nl * nl)) / 2;
      const expected = [0.1, 0.2, 0.3].map((color) => 0.4 * nl * color * distribution * visibility);
      expectLight((await stage.shoot(scene)).at(0), expected);
    }
  });
});

describe('point and spot lights', () => {
  it('fall off with the square of the distance, and end at their range', async () => {
    const scene = wall();
    const lamp = scene.addLight({ type: 'point', position: [0, 0, 2], intensity: 10 });
    for (const range of [undefined, 3]) {
      lamp.range = range;
      const { at } = await stage.shoot(scene);
      for (const x of [0, 1, 2, 3.5]) {
        const distance = Math.hypot(snap(x), snap(0), 2);
        expectLight(at(x, snap(0)), falloff(10, distance, 2 / distance, range));
      }
    }
  });

  it('fade from the inner cone to the outer', async () => {
    const scene = wall();
    scene.addLight({ type: 'spot', position: [0, 0, 4], intensity: 40, innerConeAngle: 0.3, outerConeAngle: 0.6 });
    const { at } = await stage.shoot(scene);
    for (const x of [0, 1, 1.5, 2, 2.5, 3]) {
      const distance = Math.hypot(snap(x), snap(0), 4);
      const part = (4 / distance - Math.cos(0.6)) / (Math.cos(0.3) - Math.cos(0.6));
      expectLight(at(x, snap(0)), falloff(40, distance, 4 / distance) * Math.min(Math.max(part, 0), 1) ** 2);
    }
  });

  it('move, hide and go with the node of a model', async () => {
    const scene = wall();
    const light = { type: 'spot', intensity: 2 };
    const node = { name: 'lamp', parent: -1, position: [0, 0, 1], rotation: [0, 0, 0, 1], scale: [1, 1, 1], light };
    const lamp = scene.add(new Model({ nodes: [node] }), { position: [snap(2), snap(0), 0] });
    const shoot = async () => {
      const { at } = await stage.shoot(scene);
      return [-2, 2].map((x) => at(x, snap(0))[0]);
    };
    const lit = Math.round(encode(2 / Math.PI));
    expect(await shoot()).toEqual([0, lit]);
    lamp.setPosition(snap(-2), snap(0), 0);
    expect(await shoot()).toEqual([lit, 0]);
    lamp.visible = false;
    expect(await shoot()).toEqual([0, 0]);
    lamp.remove();
    expect(scene.lighting.lights).toEqual([]);
  });

  it.each(['perspective', 'orthographic'])('in their hundreds equal a sum over all, in %s', async (type) => {
    const scene = stage.room();
    Object.assign(scene.camera, { type, position: [0, 14, 10], fov: 70, height: 16, near: 0.1, far: 500 });
    const groundAt = (x: number, y: number) => {
      const { origin, direction } = scene.camera.rayThrough(x / SIDE, y / SIDE, 1);
      return origin.map((part, axis) => part - (direction[axis] * origin[1]) / direction[1]);
    };
    // A rasteriser rounds vertices to as little as a sixteenth of a pixel, and clipping makes new ones. Either would
    // shift the point that a pixel shades, so the ground's corners are exactly those of the picture.
    const positions = [groundAt(0, SIDE), groundAt(SIDE, SIDE), groundAt(SIDE, 0), groundAt(0, 0)].flat();
    scene.add({ geometry: new Geometry({ positions, indices: [0, 1, 2, 0, 2, 3] }), material: matte() });
    let seed = 7;
    const random = () => {
      seed = (seed * 16807) % 2147483647;
      return seed / 2147483647;
    };
    const lights = Array.from({ length: 600 }, (_, index) => {
      const position = [random() * 40 - 20, 0.2 + random(), 10 - random() * 45];
      const spot = { type: 'spot', direction: [random() - 0.5, -1, random() - 0.5], outerConeAngle: 0.4 + random() };
      const options = {
        type: 'point',
        position,
        range: 1 + 3 * random(),
        intensity: 0.3,
        ...(index % 3 ? {} : spot),
      };
      scene.addLight(options);
      return options;
    });
    const { data } = await stage.shoot(scene);
    const sumAt = (x: number, y: number) => {
      const point = groundAt(x, y);
      let sum = 0;
      for (const { type, position, direction = [0, -1, 0], range, outerConeAngle } of lights) {
        if (Math.abs(point[0] - position[0]) > range || Math.abs(point[2] - position[2]) > range) continue;
        const away = point.map((part, axis) => part - position[axis]);
        const distance = Math.hypot(...away);
        const along =
          away.reduce((total, part, axis) => total + part * direction[axis], 0) / distance / Math.hypot(...direction);
        const cone = type === 'spot' ? Math.max(1 - (1 - along) / (1 - Math.cos(outerConeAngle)), 0) : 1;
        sum += falloff(0.3, distance, -away[1] / distance, range) * cone ** 2;
      }
      return encode(sum);
    };
    const sums = Array.from({ length: SIDE * SIDE }, (_, at) => sumAt((at % SIDE) + 0.5, Math.floor(at / SIDE) + 0.5));
    // Rounding to a byte is half a step, and a device may encode sRGB up to 0.6 of a step out in all.
    expect(Math.max(...sums.map((sum, at) => Math.abs(data[at * 4] - sum)))).toBeLessThanOrEqual(0.6);
    expect(sums.filter((sum) => sum > 25).length).toBeGreaterThan(1500);
  });

  it('shine in a pipeline that came from another scene, whatever that scene does afterwards', async () => {
    const scenes = [wall(), wall()];
    const [pipeline] = scenes[0].pipelines;
    scenes[1].removeRenderPipeline(scenes[1].pipelines[0]);
    for (const [index, scene] of scenes.entries())
      scene.addLight({ type: 'point', position: [snap(0), snap(0), 1], intensity: 1 + index });
    const expectLit = async (index) =>
      expectLight((await stage.shoot(scenes[index])).at(0, snap(0)), (1 + index) / Math.PI);
    const moveTo = (index) => {
      scenes[1 - index].removeRenderPipeline(pipeline);
      scenes[index].addRenderPipeline(pipeline);
      return expectLit(index);
    };
    await expectLit(0);
    for (const index of [1, 0, 1]) await moveTo(index);
    scenes[0].dispose();
    await expectLit(1);
  });

  it('upload nothing while nothing changes', async () => {
    const scene = wall();
    const [device] = stage.renderer.runtime.rhi.devices;
    const uploaded = async () => {
      const before = device.uploadedBytes;
      await stage.renderer.render(scene);
      return device.uploadedBytes - before;
    };
    await uploaded();
    const withoutLights = await uploaded();
    scene.addLight({ type: 'directional' });
    const lamp = scene.addLight({ type: 'point' }, scene.add({ position: [0, 0, 1] }));
    await uploaded();
    expect(await uploaded()).toBe(withoutLights);
    lamp.intensity = 2;
    expect(await uploaded()).toBeGreaterThan(withoutLights);
  });
});

it('fog takes exp(−density × distance) of the light, and thins with height', async () => {
  const scene = wall(createMaterial({ unlit: true, baseColor: [1, 0, 0] }));
  const fog = { density: 0.1, color: [0, 0, 1], start: 2 };
  scene.fog = fog;
  expectLight((await stage.shoot(scene)).at(0), [Math.exp(-0.8), 0, 1 - Math.exp(-0.8)]);

  // From (0, 6, 8) to the origin, density goes as exp(−0.5 y) over a path of 10.
  scene.fog = { ...fog, start: 0, falloff: 0.5 };
  Object.assign(scene.camera, { position: [0, 6, 8], height: 0.01 });
  const kept = Math.exp((-0.1 * 10 * (1 - Math.exp(-3))) / 3);
  expectLight((await stage.shoot(scene)).at(0), [kept, 0, 1 - kept]);
});

it('the default sun shines until the scene has a light, or is told not to', async () => {
  const scene = wall();
  const brightness = async () => (await stage.shoot(scene)).at(0)[0];
  expect(await brightness()).toBe(0);
  scene.lighting.defaultSun = true;
  const sunny = await brightness();
  expect(sunny).toBeGreaterThan(100);
  const light = scene.addLight({ type: 'directional', enabled: false });
  expect(await brightness()).toBe(0);
  light.dispose();
  expect(await brightness()).toBe(sunny);
});

describe('bad input', () => {
  it.each([
    [{ type: 'area' }, /type is area/],
    [{ type: 'point', name: 'lamp', intensity: Number.NaN }, /intensity of light 'lamp' is NaN/],
    [{ type: 'point', range: 0 }, /range/],
    [{ type: 'point', color: '#fff' }, /color/],
    [{ type: 'spot', direction: [0, 0, 0] }, /direction .* must not be zero/],
    [{ type: 'spot', outerConeAngle: 45 }, /outerConeAngle/],
    [{ type: 'point', castShadow: true }, /no option 'castShadow'/],
  ])('%o is refused by name and adds no light', async (options, message) => {
    const scene = stage.room();
    expect(await failure(() => scene.addLight(options))).toMatchObject({
      code: 'invalid-argument',
      message: expect.stringMatching(message),
    });
    expect(scene.lighting.lights).toEqual([]);
  });

  it('changes nothing', () => {
    const scene = stage.room();
    const light = scene.addLight({ type: 'point' });
    expect(codeOf(() => light.set({ intensity: 5, range: -1 }))).toBe('invalid-argument');
    for (const [key, value] of [
      ['fog', { density: -1 }],
      ['environment', 'sky.hdr'],
      ['shadows', { cascades: 1.5 }],
    ]) {
      expect(codeOf(() => Reflect.set(scene.lighting, key, value))).toBe('invalid-argument');
    }
    expect([light.intensity, scene.fog, scene.environment]).toEqual([1, undefined, 'none']);
    light.dispose();
    expect(codeOf(() => light.set({ intensity: 5 }))).toBe('disposed');
  });

  it('includes more lights than the limits', () => {
    const scene = stage.room();
    for (let count = 0; count < 16; count++) scene.addLight({ type: 'directional' });
    expect(codeOf(() => scene.addLight({ type: 'directional' }))).toBe('limit-exceeded');
    for (let count = 16; count < 4096; count++) scene.addLight({ type: 'point' });
    expect(codeOf(() => scene.addLight({ type: 'point' }))).toBe('limit-exceeded');
  });
});
