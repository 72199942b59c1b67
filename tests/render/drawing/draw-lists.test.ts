import fc from 'fast-check';
import { Shader } from 'heddle';
import { describe, expect, test } from 'vitest';
import { DrawListTags } from '../../../src/render/drawing/draw-list-tags.js';
import { codeOf, failure } from '../../support/errors.js';
import { addPackets } from '../scene/jobs.js';
import { CLEAR, GREEN, plainPipeline, RED, useRenderer } from '../scene/support.js';

const stage = useRenderer({
  workers: 2,
  worker: new URL('../scene/worker.ts', import.meta.url),
  mainThreadTakesJobs: false,
});

const source = `
var<immediate> color: vec4f;
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.5, 1.0);
}
@fragment fn paint() -> @location(0) vec4f { return color; }`;
const shader = new Shader({ name: 'cover', source, drawList: 'forward' });

const packetOf = (scene, color, items = [{}]) =>
  scene.drawPackets.create({
    items: items.map((item) => ({ shader, ...item })),
    count: 3,
    rootConstants: new Float32Array(color.map((byte) => byte / 255)),
  });

function onRender(scene, render) {
  scene.enableFeatureProcessor(
    class {
      render = render;
    },
  );
}

describe('tags', () => {
  test('are counted, case-sensitive, and free again after the last release', () => {
    const tags = new DrawListTags();
    const [first, again, other] = ['depth', 'depth', 'Depth'].map((name) => tags.acquireTag(name));
    expect([again, other === first, tags.nameOf(other)]).toEqual([first, false, 'Depth']);
    tags.releaseTag(first);
    expect(tags.findTag('depth')).toBe(first);
    tags.releaseTag(first);
    expect([tags.findTag('depth'), codeOf(() => tags.releaseTag(first))]).toEqual([undefined, 'invalid-operation']);
  });

  test('need a name, and stop at 64', () => {
    const tags = new DrawListTags();
    for (let tag = 0; tag < 64; tag++) tags.acquireTag(`list ${tag}`);
    expect(['', 'one more'].map((name) => codeOf(() => tags.acquireTag(name)))).toEqual([
      'invalid-argument',
      'limit-exceeded',
    ]);
  });
});

const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const ORDERS = {
  key: (a, b) => compare(a.key, b.key) || a.packet - b.packet,
  keyThenDepth: (a, b) => compare(a.key, b.key) || a.depth - b.depth,
  keyThenReverseDepth: (a, b) => compare(a.key, b.key) || b.depth - a.depth,
  depthThenKey: (a, b) => a.depth - b.depth || compare(a.key, b.key),
  reverseDepthThenKey: (a, b) => b.depth - a.depth || compare(a.key, b.key),
};

test.each(Object.keys(ORDERS))(
  'a list that workers fill at once comes out in the order %s, ties as added',
  async (sort) => {
    const keys = [5n, -(2n ** 63n), 2n ** 63n - 1n, -1n, 2n ** 32n, 5n, 2n ** 31n];
    const scene = stage.scene(plainPipeline({ sort }));
    const packets = keys.map((sortKey) => packetOf(scene, RED, [{ sortKey }]).id);
    const depths = stage.renderer.runtime.jobs.heap.allocate(Float32Array, 600);
    depths.set(fc.sample(fc.integer({ min: -40, max: 40 }), { seed: 1, numRuns: 600 }).map((depth) => depth / 4));
    let list = null;
    let seen = null;
    onRender(scene, ({ views: [{ drawLists }], runtime, arena }) => {
      list = drawLists.getList('forward');
      return runtime.jobs.parallelFor(
        addPackets,
        600,
        { sink: drawLists.createSink(), packets, depths },
        { grain: 7, arena },
      );
    });
    scene.pipelines[0].root.runsWhen = () => {
      seen = [...list.instances];
      return true;
    };
    await stage.renderer.render(scene);
    const entries = [...depths].map((depth, item) => ({
      item,
      depth,
      packet: item % keys.length,
      key: keys[item % keys.length],
    }));
    expect(seen).toEqual(entries.sort(ORDERS[sort]).map(({ item }) => item));
  },
);

test("only enabled items of the pass's list whose mask matches the pipeline's are drawn", async () => {
  const scene = stage.scene(plainPipeline({ filterMask: 2 }));
  const unwanted = packetOf(scene, RED, [
    { drawList: 'elsewhere', sortKey: 1 },
    { filterMask: 5, sortKey: 1 },
  ]);
  const wanted = packetOf(scene, GREEN, [{ filterMask: 6, enabled: false }]);
  let mask = 0n;
  onRender(scene, ({ views: [{ drawLists }] }) => {
    for (const packet of [unwanted, wanted]) drawLists.addDrawPacket(packet, 0);
    mask = drawLists.mask;
  });
  expect((await stage.shoot(scene)).at(0)).toEqual(CLEAR);
  wanted.setItemEnabled(0, true);
  const { at, draws } = await stage.shoot(scene);
  expect([at(0), draws, mask, unwanted.drawListMask]).toEqual([GREEN, 1, wanted.drawListMask, 3n]);
});

test('an item with no list is left out with a warning, and too many items or a bad key are refused', () => {
  const scene = stage.scene();
  expect(packetOf(scene, RED, [{ shader: new Shader({ name: 'listless', source }) }])).toBeUndefined();
  expect(stage.warnings.splice(0)).toEqual([expect.stringContaining('"listless"')]);
  expect(codeOf(() => packetOf(scene, RED, new Array(17).fill({})))).toBe('limit-exceeded');
  expect(codeOf(() => packetOf(scene, RED, [{ sortKey: 2n ** 63n }]))).toBe('invalid-argument');
});

test('a packet that was disposed of fails the frame by name', async () => {
  const scene = stage.scene();
  const [packet] = [0, 1].map(() => packetOf(scene, RED));
  packet.dispose();
  onRender(scene, ({ views }) => views[0].drawLists.addDrawPacket(packet, 0));
  expect((await failure(stage.renderer.render(scene))).code).toBe('stale-handle');
});
