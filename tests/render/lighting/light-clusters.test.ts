import { afterAll, beforeAll, expect, it } from 'vitest';
import { mat4, vec3 } from 'wgpu-matrix';
import { checkLight } from '../../../src/render/lighting/light.js';
import { LightClusters } from '../../../src/render/lighting/light-clusters.js';
import { placeLight } from '../../../src/render/lighting/light-rows.js';
import { createJobPool } from '../../../src/workers/job-pool.js';

const CLUSTERS = 16 * 12 * 24;
const lens = {
  worldToView: mat4.identity(),
  viewToClip: mat4.perspectiveReverseZ(1, 1.5, 0.1, 1e4),
  near: 0.1,
  far: 1e4,
};
const lights = Array.from({ length: 1000 }, (_, at) => {
  const position = [(at % 10) * 4 - 18, (Math.floor(at / 10) % 10) * 4 - 18, -20 - Math.floor(at / 100) * 4];
  return placeLight(checkLight({ type: 'point', position, range: 1.5 }));
});

let pools = [];
beforeAll(async () => {
  pools = await Promise.all([createJobPool({ workers: 0 }), createJobPool({ workers: 2, mainThreadTakesJobs: false })]);
});
afterAll(() => Promise.all(pools.map((pool) => pool.dispose())));
const build = (pool, lens, lights) => new LightClusters(pool).build(lens, lights, 0, pool.acquireArena());

it('gives the same bytes inline and on workers', async () => {
  const [inline, shared] = await Promise.all(pools.map((pool) => build(pool, lens, lights)));
  expect(Buffer.from(shared.slice().buffer).equals(Buffer.from(inline.slice().buffer))).toBe(true);
  expect(pools[1].jobsByThread[1] + pools[1].jobsByThread[2]).toBeGreaterThan(0);
});

it('leaves a pixel only the few of a thousand lights that are near it', async () => {
  const starts = (await build(pools[0], lens, lights)).subarray(3, 4 + CLUSTERS);
  const counts = Array.from({ length: CLUSTERS }, (_, cluster) => starts[cluster + 1] - starts[cluster]);
  expect(Math.max(...counts)).toBeGreaterThan(0);
  expect(Math.max(...counts)).toBeLessThanOrEqual(20);
});

it('lists every light in the cluster of every point that it reaches, also through an off-centre lens', async () => {
  const viewToClip = mat4.clone(lens.viewToClip);
  viewToClip[8] = 0.4;
  const near = [0.5, -0.2, -3].map((z) => placeLight(checkLight({ type: 'point', position: [1, 0, z], range: 1.5 })));
  const all = [...near, ...lights];
  const bytes = await build(pools[0], { ...lens, viewToClip }, all);
  const [start, unit, sliceScale] = new Float32Array(bytes.slice(0, 3).buffer);
  const words = bytes.subarray(3);
  let seen = 0;
  for (let sample = 0; sample < 20 * all.length; sample++) {
    const index = sample % all.length;
    const offset = vec3.normalize([1, 2, 3].map((axis) => Math.sin(sample * axis * 12.9898)));
    const point = vec3.addScaled(all[index].position, offset, 1.499);
    const [x, y] = vec3.transformMat4(point, viewToClip);
    if (-point[2] < lens.near || Math.max(Math.abs(x), Math.abs(y)) >= 1) continue;
    const slice = Math.floor(Math.log2(1 + (-point[2] - start) / unit) * sliceScale);
    const cluster = (slice * 12 + Math.floor(y * 6 + 6)) * 16 + Math.floor(x * 8 + 8);
    if (!words.subarray(words[cluster], words[cluster + 1]).includes(index))
      expect.fail(`light ${index} is missing at ${point}`);
    seen++;
  }
  expect(seen).toBeGreaterThan(10_000);
});
