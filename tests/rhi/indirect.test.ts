import {
  BufferPool,
  BufferUsage,
  createRuntime,
  ImagePool,
  ImageUsage,
  IndirectBufferLayout,
  IndirectBufferSignature,
  IndirectBufferWriter,
  QueryPool,
  ShaderStage,
} from 'heddle/graph';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { alternate, execute, script, writePoints } from './fixtures/jobs.js';

const WIDTH = 64;
const ROOT = { type: 'rootConstants', byteCount: 4 } as const;
const { STORAGE, INDIRECT, VERTEX, INDEX } = BufferUsage;
const PAINT = `
  var<immediate> red: u32;
  fn pixel(x: u32) -> vec4f { return vec4f((f32(x) + 0.5) / ${WIDTH / 2} - 1, 0, 0, 1); }
  @vertex fn byIndex(@builtin(vertex_index) x: u32, @builtin(instance_index) shift: u32) -> @builtin(position) vec4f { return pixel(x + shift); }
  @vertex fn byVertex(@location(0) x: u32) -> @builtin(position) vec4f { return pixel(x); }
  @fragment fn paint() -> @location(0) u32 { return red; }`;
const COUNT = `
  @group(0) @binding(0) var<storage, read_write> total: atomic<u32>;
  @compute @workgroup_size(1) fn count() { atomicAdd(&total, 1); }`;

const signatureOf = (...commands) =>
  new IndirectBufferSignature(
    commands.reduce((layout, command) => layout.addIndirectCommand(command), new IndirectBufferLayout()).finalize(),
  ).data;

describe.each([
  ['two workers', { workers: 2, mainThreadTakesJobs: false }],
  ['no workers or optional features', { workers: 0, optionalFeatures: false }],
])('with %s', (_, options) => {
  let runtime = null;
  let target = null;
  let points = null;
  let pulled = null;
  const warnings = [];

  beforeAll(async () => {
    runtime = await createRuntime({
      ...options,
      worker: new URL('./fixtures/worker.ts', import.meta.url),
      partition: { commandListCostThresholdMin: 24 },
      onWarning: (message) => warnings.push(message),
    });
    const { rhi } = runtime;
    target = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage({
      width: WIDTH,
      format: 'r8uint',
    });
    const buffers = [{ arrayStride: 4, attributes: [{ shaderLocation: 0, offset: 0, format: 'uint32' }] }];
    [points, pulled] = [{ entryPoint: 'byIndex' }, { entryPoint: 'byVertex', buffers }].map(
      (vertex) =>
        rhi.createRenderPipeline({
          code: PAINT,
          rootConstantBytes: 4,
          vertex,
          primitive: { topology: 'point-list' },
          fragment: { targets: [{ format: 'r8uint' }] },
        }).handle,
    );
  });
  afterAll(async () => {
    await runtime.dispose();
    expect(warnings).toEqual([]);
  });

  const bufferOf = (data: ArrayBufferView) =>
    new BufferPool(runtime.rhi, { usage: STORAGE | INDIRECT | VERTEX | INDEX }).createBuffer(
      { size: data.byteLength },
      data,
    );
  const hasFirstInstance = () => runtime.rhi.devices[0].capabilities.indirectFirstInstance;
  const row = (reds: Record<number, number>) => Array.from({ length: WIDTH }, (_, x) => reds[x] ?? 0);

  /** One frame of one scope that draws to the target. `uses` pairs buffers with their usage. */
  async function draw(job, data, { items = 1, uses = [], declare = (_) => {} } = {}) {
    const stats = await runtime.frame((graph) =>
      graph.addScope('draw', (scope) => {
        scope.useColorAttachment(graph.attachments.importImage('target', target), { clear: [0, 0, 0, 0] });
        for (const [buffer, usage] of uses)
          scope.useAttachment(graph.attachments.importBuffer(`${buffer.handle}`, buffer), usage);
        scope.setEstimatedItemCount(items);
        declare(scope);
        scope.record(job, data);
      }),
    );
    return { stats, reds: [...(await target.read())] };
  }

  /** A pipeline that counts its workgroups in `total`. */
  function counter(total) {
    const { rhi } = runtime;
    const layout = rhi.bindGroupLayout([{ binding: 0, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } }]);
    const pipeline = rhi.createComputePipeline({ code: COUNT, layouts: [layout] }).handle;
    return { pipeline, group: rhi.createBindGroup(layout, [{ binding: 0, resource: total }]).handle };
  }

  describe('indirect sequences', () => {
    test('that jobs wrote side by side draw the same from memory and from a buffer, in a split scope', async () => {
      const signature = signatureOf(ROOT, { type: 'draw' });
      const memory = runtime.jobs.heap.allocate(Uint8Array, WIDTH * signature.byteStride);
      await runtime.jobs.parallelFor(writePoints, WIDTH - 1, { signature, memory, maxSequences: WIDTH }, { grain: 8 });
      const expected = row(Array.from({ length: WIDTH - 1 }, (_, x) => 255 - x));
      const direct = await draw(execute, { pipeline: points, sequences: { signature, memory } }, { items: WIDTH });
      expect([direct.reds, direct.stats.contexts > 1]).toEqual([expected, true]);

      const buffer = bufferOf(memory);
      buffer.write(4, Uint32Array.of(0));
      const sequences = { signature, memory, buffer: buffer.handle };
      const { reds } = await draw(
        execute,
        { pipeline: points, sequences },
        { items: WIDTH, uses: [[buffer, 'indirect']] },
      );
      expect(reds).toEqual([0, ...expected.slice(1)]);
    });

    test('switch vertex and index views, at an offset and a wider stride', async () => {
      const signature = signatureOf(
        { type: 'drawIndexed' },
        { type: 'indexBufferView' },
        { type: 'vertexBufferView', slot: 0 },
        ROOT,
      );
      const [vertices, indices] = [Uint32Array.of(10, 11, 20, 21), Uint16Array.of(2, 0, 0, 0)].map(bufferOf);
      const buffer = bufferOf(new Uint8Array(136));
      const place = { signature, memory: runtime.jobs.heap.allocate(Uint8Array, 128), byteOffset: 8, byteStride: 64 };
      const writer = new IndirectBufferWriter({ ...place, buffer, maxSequences: 2 });
      writer
        .setVertexView(0, vertices.handle)
        .setIndexView(indices.handle, 'uint16')
        .setRootConstants(Uint32Array.of(1));
      writer.drawIndexed(1, 1, 0, -1).nextSequence();
      writer
        .setVertexView(0, vertices.handle, 8)
        .setIndexView(indices.handle, 'uint32', 4)
        .setRootConstants(Uint32Array.of(2));
      writer.drawIndexed(1).dispose();
      const uses = [
        [buffer, 'indirect'],
        [vertices, 'inputAssembly'],
        [indices, 'inputAssembly'],
      ];
      const { reds } = await draw(
        execute,
        { pipeline: pulled, sequences: { ...place, buffer: buffer.handle } },
        { items: 2, uses },
      );
      expect(reds).toEqual(row({ 11: 1, 20: 2 }));
    });

    test('reach a buffer at each flush, which keeps what earlier ones wrote, and then dispatch', async () => {
      const signature = signatureOf({ type: 'dispatch' });
      const [buffer, total] = [new Uint32Array(6), new Uint32Array(1)].map(bufferOf);
      expect(codeOf(() => new IndirectBufferWriter({ signature, buffer, byteOffset: 4, maxSequences: 2 }))).toBe(
        'invalid-argument',
      );
      const writer = new IndirectBufferWriter({ signature, buffer, maxSequences: 2 }).dispatch(2, 3);
      expect((await buffer.read()).some(Boolean)).toBe(false);
      writer.flush();
      writer.nextSequence();
      writer.dispatch(5).flush();
      await runtime.frame((graph) =>
        graph.addScope('count', (scope) => {
          scope.useAttachment(graph.attachments.importBuffer('arguments', buffer), 'indirect');
          scope.useShaderAttachment(graph.attachments.importBuffer('total', total), { access: 'readWrite' });
          scope.setEstimatedItemCount(2);
          scope.record(execute, { ...counter(total), sequences: { signature, buffer: buffer.handle } });
        }),
      );
      expect((await total.read())[0]).toBe(11);
    });

    test('that overrun, or need what only the CPU can read, fail the frame', async () => {
      const buffer = bufferOf(new Uint8Array(40));
      const run = (signature, items) => {
        const calls = [
          ['setPipeline', points],
          ['setRootConstants', 1],
          ['executeIndirect', { signature, buffer: buffer.handle }, { first: 0, end: items }],
        ];
        return failure(draw(script, calls, { uses: [[buffer, 'indirect']] }));
      };
      expect((await run(signatureOf({ type: 'draw' }), 3)).message).toContain('reaches byte 48');
      expect((await run(signatureOf(ROOT, { type: 'draw' }), 1)).code).toBe('unsupported');
    });

    test('with a first instance are written only where the device draws them', () => {
      const writer = new IndirectBufferWriter({
        signature: signatureOf({ type: 'draw' }),
        buffer: bufferOf(new Uint8Array(16)),
        maxSequences: 1,
      });
      expect(codeOf(() => writer.draw(1, 1, 0, 1))).toBe(hasFirstInstance() ? undefined : 'unsupported');
      writer.dispose();
    });
  });

  describe('predication', () => {
    test('follows the buffer from frame to frame in a split scope, though the stream and its bundle stay', async () => {
      const flags = bufferOf(new Uint32Array(2));
      let bundleHits = 0;
      for (const values of [
        [1, 0],
        [0, 7],
        [1, 1],
        [0, 0],
        [0, 256],
      ]) {
        flags.write(0, Uint32Array.from(values));
        const { reds, stats } = await draw(
          alternate,
          { pipeline: points, flags: flags.handle },
          { items: WIDTH, uses: [[flags, 'predication']] },
        );
        expect(reds).toEqual(Array.from({ length: WIDTH }, (_, x) => Number(values[x % 2] > 0)));
        bundleHits = stats.bundleHits;
      }
      expect(bundleHits).toBeGreaterThan(1);
    });

    test('shows in an occlusion query that several contexts add to', async () => {
      const flags = bufferOf(Uint32Array.of(1, 0));
      const pool = new QueryPool(runtime.rhi, { type: 'occlusion', count: 1 });
      const query = pool.createQuery();
      const declare = (scope) => scope.useQueryPool(pool);
      await draw(
        alternate,
        { pipeline: points, flags: flags.handle, queries: pool.handle },
        { items: WIDTH, uses: [[flags, 'predication']], declare },
      );
      const [samples] = await pool.getResults([query]);
      expect(runtime.rhi.devices[0].info.isSoftware ? samples === 32n : samples > 0n).toBe(true);
    });

    test('takes a predicate that a compute scope wrote in the same frame, for every kind of work', async () => {
      const [flag, total, args, indices] = [
        Uint32Array.of(0),
        Uint32Array.of(0),
        Uint32Array.of(1, 1, 3, 0, 0, 0, 4, 1, 1),
        Uint32Array.of(2, 0, 0, 4),
      ].map(bufferOf);
      const bind = ({ pipeline, group }) => [
        ['setPipeline', pipeline],
        ['setBindGroup', 0, group],
      ];
      const either = (whenSet, whenZero) => [
        ['beginPredication', flag.handle],
        ...whenSet,
        ['endPredication'],
        ['beginPredication', flag.handle, 0, 'nonZero'],
        ...whenZero,
        ['endPredication'],
      ];
      const frame = async (increase: number) => {
        await runtime.frame((graph) => {
          const [flagId, totalId, argsId, indicesId] = [flag, total, args, indices].map((buffer, i) =>
            graph.attachments.importBuffer(`${i}`, buffer),
          );
          graph.addScope('decide', (scope) => {
            scope.useShaderAttachment(flagId, { access: 'readWrite' });
            scope.record(script, [...bind(counter(flag)), ...Array(increase).fill(['dispatchWorkgroups', 1])]);
          });
          graph.addScope('count', (scope) => {
            scope.useAttachment(flagId, 'predication');
            scope.useAttachment(argsId, 'indirect');
            scope.useShaderAttachment(totalId, { access: 'readWrite' });
            scope.record(script, [
              ...bind(counter(total)),
              ...either([['dispatchWorkgroups', 10]], [['dispatchWorkgroupsIndirect', args.handle, 24]]),
            ]);
          });
          graph.addScope('draw', (scope) => {
            scope.useColorAttachment(graph.attachments.importImage('target', target), { clear: [0, 0, 0, 0] });
            scope.useAttachment(flagId, 'predication');
            scope.useAttachment(argsId, 'indirect');
            scope.useInputAssemblyAttachment(indicesId);
            scope.record(script, [
              ['setPipeline', points],
              ['setRootConstants', 9],
              ['setIndexBuffer', indices.handle, 'uint32'],
              ['draw', 1],
              ...either(
                [
                  ['draw', 1, 1, 1],
                  ['drawIndexedIndirect', args.handle],
                ],
                [
                  ['drawIndexed', 1],
                  ['drawIndirect', args.handle],
                ],
              ),
              ['draw', 1, 1, 5],
            ]);
          });
        });
        return [[...(await target.read()).subarray(0, 6)], (await total.read())[0]];
      };
      expect(await frame(0)).toEqual([[9, 0, 9, 9, 0, 9], 4]);
      expect(await frame(1)).toEqual([[9, 9, 0, 0, 9, 9], 14]);
    });

    test('refuses misuse, and the next frame works', async () => {
      const flag = bufferOf(Uint32Array.of(1));
      const [begin, end] = [['beginPredication', flag.handle], ['endPredication']];
      const run = (calls, usage = 'predication') =>
        draw(script, [['setPipeline', points], ['setRootConstants', 1], ...calls], { uses: [[flag, usage]] });
      for (const [calls, code, usage] of [
        [[begin], 'invalid-operation'],
        [[end], 'invalid-operation'],
        [[begin, begin, end], 'invalid-operation'],
        [[[...begin, 2], end], 'invalid-argument'],
        [[[...begin, 4], ['draw', 1], end], 'invalid-argument'],
        [[begin, ['draw', 1], end], 'invalid-operation', 'indirect'],
      ]) {
        expect((await failure(run(calls, usage))).code).toBe(code);
      }
      const shifted = run([begin, end, begin, ['draw', 1, 1, 0, 3], end]);
      if (hasFirstInstance()) expect((await shifted).reds).toEqual(row({ 3: 1 }));
      else expect((await failure(shifted)).code).toBe('unsupported');
      expect((await run([begin, end, ['draw', 1]])).reds).toEqual(row({ 0: 1 }));
    });
  });
});
