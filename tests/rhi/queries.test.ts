import { createRhi, ImagePool, ImageUsage, MultiDeviceQueryPool, QueryPool } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { COVER_WGSL, submit, useGpu } from '../support/gpu.js';
import { colorPass, inRecordingFrame } from './support.js';

const gpu = useGpu({ devices: 3 });
const occlusion = (count: number) => new QueryPool(gpu.rhi, { type: 'occlusion', count });
const indices = (queries) => queries.map(({ index }) => index);

/** Runs `record` in a pass; its `cover(n)` draws n pixels. */
function inPass(pool: QueryPool, record: (pass: GPURenderPassEncoder, cover: (pixels: number) => void) => void): void {
  const { rhi, device } = pool;
  const image = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage({
    width: 8,
    format: 'r8unorm',
  });
  const code = `${COVER_WGSL} @fragment fn white() -> @location(0) vec4f { return vec4f(1); }`;
  const pipeline = rhi.createRenderPipeline({ code, fragment: { targets: [{ format: 'r8unorm' }] } });
  const encode = (encoder: GPUCommandEncoder) => {
    const pass = colorPass(encoder, image, { occlusionQuerySet: pool.native }, device.index);
    pass.setPipeline(pipeline.nativeOn(device.index) as GPURenderPipeline);
    record(pass, (pixels) => {
      pass.setScissorRect(0, 0, pixels, 1);
      pass.draw(3);
    });
    pass.end();
  };
  submit(rhi, encode, device.index);
}

const measure = (query, pixels: number) =>
  inPass(query.pool, (pass, cover) => {
    query.begin(pass);
    cover(pixels);
    query.end(pass);
  });

/** WebGPU promises only zero or not; SwiftShader counts. */
function expectSamples(values: BigUint64Array, expected: number[]): void {
  const seen = gpu.rhi.devices[0].info.isSoftware ? Number : Boolean;
  expect([...values].map((value) => seen(value))).toEqual(expected.map((value) => seen(value)));
}

describe('a query pool', () => {
  test.each([
    [{ count: 0 }, 'invalid-argument'],
    [{ count: 4097 }, 'limit-exceeded'],
    [{ type: 'speed' }, 'invalid-argument'],
    [{ device: 3 }, 'invalid-argument'],
    [{ type: 'pipelineStatistics' }, 'invalid-argument'],
    [{ type: 'pipelineStatistics', statisticsMask: 1 }, 'unsupported'],
  ])('refuses %j with %s', (options, code) => {
    expect(codeOf(() => new QueryPool(gpu.rhi, { type: 'occlusion', count: 1, ...options }))).toBe(code);
  });

  test('warns of a statistics mask that it has no use for', () => {
    new QueryPool(gpu.rhi, { type: 'occlusion', count: 1, statisticsMask: 1 }).dispose();
    expect(gpu.warnings.splice(0)).toEqual([expect.stringContaining('statisticsMask')]);
  });

  test('takes the smallest free run that fits, else several, else none', () => {
    const pool = occlusion(10);
    const all = pool.createQueries(10);
    for (const index of [0, 1, 2, 4, 5, 7, 9]) all[index].dispose();
    expect(indices(pool.createQueries(2))).toEqual([4, 5]);
    expect([codeOf(() => pool.createQueries(6)), pool.queries.length]).toEqual(['out-of-memory', 5]);
    expect(indices(pool.createQueries(4))).toEqual([0, 1, 2, 7]);
    all[0].dispose();
    expect(pool.createQuery().index).toBe(9);
  });

  test('gives results in the order asked, or of all live queries by index', async () => {
    const pool = occlusion(4);
    const [three, gone, none, five] = pool.createQueries(4);
    gone.dispose();
    measure(three, 3);
    measure(none, 0);
    measure(five, 5);
    expectSamples(await pool.getResults(), [3, 0, 5]);
    expectSamples(await pool.getResults([five, 0], new BigUint64Array(3).fill(9n)), [5, 3, 9]);
  });

  test('adds up the runs of a query within a frame, and starts again in the next', async () => {
    const pool = occlusion(1);
    const query = pool.createQuery();
    for (let frame = 0; frame < 40; frame++) inRecordingFrame(gpu.rhi, () => [0, 2, 4].map((n) => measure(query, n)));
    expectSamples(await pool.getResults(), [6]);
    inRecordingFrame(gpu.rhi, () => measure(query, 0));
    expectSamples(await pool.getResults(), [0]);
  });

  test('refuses no queries, foreign ones, and too little room', async () => {
    const pool = occlusion(2);
    expect((await failure(pool.getResults())).code).toBe('invalid-argument');
    const queries = pool.createQueries(2);
    for (const args of [[[occlusion(1).createQuery()]], [[2]], [queries, new BigUint64Array(1)]]) {
      expect((await failure(pool.getResults(...args))).code).toBe('invalid-argument');
    }
    pool.dispose();
    expect([(await failure(pool.getResults([0]))).code, codeOf(() => pool.createQuery())]).toEqual(
      Array(2).fill('invalid-operation'),
    );
  });

  test('holds a query to one begin and one end in one pass', () => {
    const query = occlusion(1).createQuery();
    inPass(query.pool, (pass) => {
      expect(codeOf(() => query.end(pass))).toBe('invalid-operation');
      expect(codeOf(() => query.begin(pass, { precise: true }))).toBe('unsupported');
      query.begin(pass);
      expect(codeOf(() => query.begin(pass))).toBe('invalid-operation');
      expect(codeOf(() => query.end({} as GPURenderPassEncoder))).toBe('invalid-argument');
      query.end(pass);
    });
    submit(gpu.rhi, (encoder) => expect(codeOf(() => query.writeTimestamp(encoder))).toBe('invalid-operation'));
  });

  test('takes timestamps in order, and does not begin them', async ({ skip }) => {
    skip(!gpu.rhi.devices[0].capabilities.timestamps);
    const pool = new QueryPool(gpu.rhi, { type: 'timestamp', count: 2 });
    const [before, after] = pool.createQueries(2);
    submit(gpu.rhi, (encoder) => before.writeTimestamp(encoder));
    await gpu.rhi.devices[0].idle();
    await new Promise((resolve) => setTimeout(resolve, 2));
    submit(gpu.rhi, (encoder) => after.writeTimestamp(encoder));
    const [first, second] = await pool.getResults();
    expect([first > 0n, second > first]).toEqual([true, true]);
    expect(codeOf(() => before.begin(undefined))).toBe('invalid-operation');
    expect(codeOf(() => before.begin(undefined, { precise: true }))).toBe('invalid-argument');
  });
});

describe('a query pool on several devices', () => {
  test('lays results out by device, and leaves the places of unselected devices alone', async () => {
    const pool = new MultiDeviceQueryPool(gpu.rhi, { type: 'occlusion', count: 3, deviceMask: 0b1101 });
    const [a, b] = pool.createQueries(2);
    for (const [query, device, pixels] of [
      [a, 0, 1],
      [b, 0, 2],
      [a, 2, 0],
      [b, 2, 4],
    ] as const)
      measure(query.deviceQuery(device), pixels);
    expect([pool.calculateResultsCount(), pool.calculateResultsCount(2)]).toEqual([9, 6]);
    expectSamples(await pool.getResults([b, a], new BigUint64Array(6).fill(7n)), [2, 1, 7, 7, 4, 0]);
    expectSamples(await pool.getResults(), [1, 2, 0, 0, 0, 0, 0, 4, 0]);
    expect((await failure(pool.getResults([a, b], new BigUint64Array(5)))).code).toBe('invalid-argument');
    expect(codeOf(() => pool.deviceQueryPool(1))).toBe('invalid-argument');
    a.dispose();
    expect((await failure(pool.getResults([a]))).code).toBe('invalid-argument');
  });

  test('makes queries on all of its devices or on none', () => {
    const pool = new MultiDeviceQueryPool(gpu.rhi, { type: 'occlusion', count: 2 });
    pool.deviceQueryPool(2).createQuery();
    expect(codeOf(() => pool.createQueries(2))).toBe('out-of-memory');
    expect(pool.pools.map(({ queries }) => queries.length)).toEqual([0, 0, 1]);
  });

  test('is undone if one device cannot have it, and keeps earlier results if one is lost', async () => {
    const plain = await createRhi({ optionalFeatures: false });
    const rhi = await createRhi({ device: [gpu.rhi.devices[0].native, plain.devices[0].native] });
    expect(codeOf(() => new MultiDeviceQueryPool(rhi, { type: 'timestamp', count: 1 }))).toBe('unsupported');
    expect(rhi.owned.size).toBe(0);

    const pool = new MultiDeviceQueryPool(rhi, { type: 'occlusion', count: 1 });
    measure(pool.createQuery().deviceQuery(0), 3);
    plain.dispose();
    const out = new BigUint64Array(2);
    expect((await failure(pool.getResults(undefined, out))).code).toBe('device-lost');
    expectSamples(out, [3, 0]);
    rhi.dispose();
  });
});
