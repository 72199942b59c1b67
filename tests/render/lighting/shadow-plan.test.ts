import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { Light } from '../../../src/render/lighting/light.js';
import { placeLight } from '../../../src/render/lighting/light-rows.js';
import { fitCascades } from '../../../src/render/lighting/shadows/cascades.js';
import { worldToMap } from '../../../src/render/lighting/shadows/shadow-lens.js';
import { planShadows } from '../../../src/render/lighting/shadows/shadow-plan.js';
import { checkShadowSettings } from '../../../src/render/lighting/shadows/shadow-settings.js';

const settings = checkShadowSettings({ sunMapSize: 2048 });
const SUN = [0.48, -0.8, 0.36];
const FIELD = { min: [-300, 0, -300], max: [300, 20, 300] };
const camera = (eye: number[], target: number[], viewToClip = mat4.perspectiveReverseZ(1, 1.5, 0.1, 2000)) => ({
  worldToView: mat4.lookAt(eye, target, [0, 1, 0]),
  viewToClip,
  near: 0.1,
  far: 2000,
});
function project(matrix: ArrayLike<number>, [x, y, z]: number[]) {
  const clip = [0, 1, 2, 3].map((at) => matrix[at] * x + matrix[4 + at] * y + matrix[8 + at] * z + matrix[12 + at]);
  return clip.map((part, at) => (at < 3 ? part / clip[3] : part));
}

describe('cascades', () => {
  it('move by whole texels and keep their size as the camera walks and turns', () => {
    const before = fitCascades(camera([0, 2, 0], [0, 2, -1]), SUN, FIELD, settings);
    const after = fitCascades(camera([1.234, 2.1, -0.77], [1.5, 2, -2]), SUN, FIELD, settings);
    expect(before).toHaveLength(4);
    for (const index of [0, 1, 2]) {
      expect(after[index].texelWidth).toBe(before[index].texelWidth);
      const [from, to] = [before, after].map((lenses) => project(worldToMap(lenses[index]), [3, 0, -4]));
      const moves = [0, 1].map((axis) => (to[axis] - from[axis]) * settings.sunMapSize);
      expect(Math.hypot(...moves)).toBeGreaterThan(0.9);
      for (const move of moves) expect(move).toBeCloseTo(Math.round(move), 4);
    }
  });

  it.each([
    ['a perspective', mat4.perspectiveReverseZ(1, 1.5, 0.1, 2000)],
    ['an orthographic', mat4.ortho(-40, 40, -25, 25, 2000, 0.1)],
  ])('hold every point of the scene that %s camera sees', (_, projection) => {
    const within = (least: number, most: number) => fc.integer({ min: least * 10, max: most * 10 }).map((n) => n / 10);
    const place = fc.tuple(within(-300, 300), within(0, 20), within(-300, 300));
    fc.assert(
      fc.property(place, place, fc.array(place, { minLength: 30, maxLength: 30 }), (eye, target, points) => {
        const lens = camera([eye[0] + 0.05, eye[1] * 5, eye[2]], target, projection);
        const maps = fitCascades(lens, SUN, FIELD, settings).map(worldToMap);
        for (const point of [target, ...points]) {
          const [x, y, depth, w] = project(mat4.multiply(projection, lens.worldToView), point);
          if (w <= 0 || depth > 1 || Math.max(Math.abs(x), Math.abs(y)) > 1) continue;
          const places = maps.map((map) => project(map, point));
          expect(
            places.some(([u, v, z]) => Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) < 0.46 && z > 0 && z < 1),
          ).toBe(true);
        }
      }),
    );
  });

  it('are one map for a model seen from outside, and none for a scene that is empty or behind', () => {
    const model = { min: [-1, -1, -1], max: [1, 1, 1] };
    const empty = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
    expect(fitCascades(camera([2, 2, 4], [0, 0, 0]), SUN, model, settings)).toHaveLength(1);
    expect(fitCascades(camera([2, 2, 4], [4, 4, 8]), SUN, model, settings)).toEqual([]);
    expect(fitCascades(camera([2, 2, 4], [0, 0, 0]), SUN, empty, settings)).toEqual([]);
  });
});

it('gives the maps of point and spot lights to the nearest that are in view', () => {
  const light = (type: 'point' | 'spot', z: number) =>
    placeLight(new Light({ type, position: [0, 0, z], range: 2, shadows: true }, undefined).values);
  const lights = [light('point', -40), light('point', 5), light('point', -10), light('spot', -60), light('spot', -20)];
  const plan = planShadows(camera([0, 0, 0], [0, 0, -1]), lights, FIELD, { ...settings, localMaps: 8 });
  expect([...plan.spans]).toEqual([
    [2, { first: 0, count: 6 }],
    [4, { first: 6, count: 1 }],
    [3, { first: 7, count: 1 }],
  ]);
});
