import { dumpFrameGraph, Fence, type FrameGraph, formatGraphviz, QueryPool, type Scope } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { play } from './fixtures/jobs.js';
import { SMALL, useBench } from './support.js';

const bench = useBench({ backend: 'null' });
type Declare = (scope: Scope) => unknown;
const WRITE = { access: 'write' } as const;
const CLEAR = { clear: [0, 0, 0, 0] };
const mip = (baseMipLevel: number) => ({ view: { baseMipLevel, mipLevelCount: 1 } });

/** Runs the scopes, and gives the dump. `out` and `store` are imported; other ids are transients named by their kind. */
async function planOf(scopes: Record<string, Declare>) {
  const descriptors = {
    depth: { ...SMALL, format: 'depth24plus-stencil8' },
    multi: { ...SMALL, sampleCount: 4 },
    mips: { ...SMALL, mipLevels: 3, arraySize: 2 },
    large: { ...SMALL, width: 8 },
  };
  const register = ({ attachments }: FrameGraph, id: string) => {
    if (attachments.isAttachmentValid(id)) return;
    if (id === 'out') attachments.importImage(id, bench.image());
    else if (id === 'store') attachments.importBuffer(id, bench.buffer(64));
    else if (id.startsWith('bytes')) attachments.createTransientBuffer(id, { size: 64 });
    else attachments.createTransientImage(id, descriptors[id] ?? SMALL);
  };
  const statistics = await bench.frame((graph) => {
    for (const [id, declare] of Object.entries(scopes)) {
      graph.addScope(id, (scope) => {
        const { useAttachment } = scope;
        scope.useAttachment = (...use) => {
          register(graph, use[0]);
          useAttachment.apply(scope, use);
        };
        declare(scope);
      });
    }
  });
  const dump = dumpFrameGraph(bench.runtime);
  const byId = (list) => Object.fromEntries(list.map((item) => [item.id, item]));
  const order = dump.scopes.filter(({ culled }) => !culled).map(({ id }) => id);
  return { dump, order, statistics, scopes: byId(dump.scopes), attachments: byId(dump.attachments) };
}

const draws =
  (id: string, options = {}) =>
  (scope: Scope) =>
    scope.useColorAttachment(id, options);
const reads =
  (id: string, options = {}) =>
  (scope: Scope) =>
    scope.useShaderAttachment(id, options);
const writes = (id: string, options = {}) => reads(id, { ...WRITE, ...options });
const all =
  (...parts: Declare[]) =>
  (scope: Scope) =>
    parts.map((part) => part(scope));
const after = (id: string) => (scope: Scope) => scope.executeAfter(id);
const keep = (scope: Scope) => scope.keep();
const nothing = () => {};

describe('order', () => {
  test('is that of declaration among scopes that are free to go, and an edge may name a later scope', async () => {
    const { order } = await planOf({
      a: all(after('c'), after('c'), after('a')),
      b: nothing,
      c: nothing,
      d: nothing,
      e: (scope) => scope.executeBefore('d'),
    });
    expect(order).toEqual(['b', 'c', 'a', 'e', 'd']);
  });

  test('is still that of declaration among many scopes that one frees together', async () => {
    const ids = [...'abcdefghijkl'];
    const scopes = Object.fromEntries(ids.map((id) => [id, after(id === 'b' ? 'h' : 'last')]));
    expect((await planOf({ ...scopes, last: nothing })).order).toEqual(['last', ...'acdefghbijkl']);
  });

  test('puts reads after writes and writes after both, but not reads after reads', async () => {
    const { scopes } = await planOf({
      w: writes('store'),
      r1: reads('store'),
      r2: reads('store'),
      w2: writes('store'),
    });
    expect([scopes.r1.after, scopes.r2.after, scopes.w2.after]).toEqual([['w'], ['w'], ['w', 'r1', 'r2']]);
  });

  test('goes by mip, layer, aspect and byte range', async () => {
    const { scopes } = await planOf({
      mip0: draws('mips'),
      mip1: draws('mips', mip(1)),
      layer1: draws('mips', { view: { baseArrayLayer: 1 } }),
      depth: (scope) => scope.useDepthStencilAttachment('depth', { view: { aspect: 'depth-only' } }),
      stencil: (scope) => scope.useDepthStencilAttachment('depth', { view: { aspect: 'stencil-only' } }),
      head: writes('bytes', { range: { size: 16 } }),
      tail: writes('bytes', { range: { offset: 16 } }),
      some: all(reads('mips', mip(0)), reads('depth', { view: { aspect: 'stencil-only' } })),
      across: reads('bytes', { range: { offset: 15, size: 2 } }),
      within: reads('bytes', { range: { offset: 16, size: 2 } }),
    });
    for (const id of ['mip1', 'layer1', 'stencil', 'tail']) expect(scopes[id].after).toEqual([]);
    expect(scopes.some.after).toEqual(['mip0', 'layer1', 'stencil']);
    expect([scopes.across.after, scopes.within.after]).toEqual([['head', 'tail'], ['tail']]);
  });

  test('follows local users of a query pool and the signaller of a fence, but not global users', async () => {
    const [pool, fence] = [new QueryPool(bench.rhi, { type: 'occlusion', count: 1 }), new Fence(bench.rhi)];
    const { scopes } = await planOf({
      first: (scope) => [scope.useQueryPool(pool), scope.signalFence(fence)],
      global: (scope) => scope.useQueryPool(pool, { type: 'global' }),
      second: (scope) => scope.useQueryPool(pool),
      waiter: (scope) => scope.waitFence(fence),
    });
    expect([scopes.global.after, scopes.second.after, scopes.waiter.after]).toEqual([[], ['first'], ['first']]);
  });

  test('fails on an id that is never declared, and on a cycle, whose edges it names', async () => {
    expect(await failure(planOf({ a: after('ghost') }))).toMatchObject({
      code: 'invalid-argument',
      message: 'scope "a" calls executeAfter("ghost"), but no scope has that id',
    });
    const error = await failure(
      planOf({ bystander: after('b'), a: all(writes('store'), after('b')), b: reads('store') }),
    );
    expect(error.code).toBe('invalid-argument');
    expect(error.message).toMatch(/cycle: "b" → "a" \(executeAfter\), "a" → "b" \(store\);/);
    expect((await planOf({ a: nothing })).order).toEqual(['a']);
  });
});

describe('culling', () => {
  test('keeps a scope that writes an import, signals, queries, has no output or asks to stay', async () => {
    const pool = new QueryPool(bench.rhi, { type: 'occlusion', count: 1 });
    const { order, scopes, attachments, statistics } = await planOf({
      imported: writes('store'),
      signals: all(draws('a'), (scope) => scope.signalFence(new Fence(bench.rhi))),
      queries: all(draws('b'), (scope) => scope.useQueryPool(pool)),
      silent: nothing,
      asks: all(draws('c'), keep),
      unread: draws('d'),
    });
    expect(order).toEqual(['imported', 'signals', 'queries', 'silent', 'asks']);
    expect(scopes.unread.culled).toBe('no scope that runs reads what it writes to "d"');
    expect([attachments.d.slot, statistics.culledScopes]).toEqual([undefined, 1]);
  });

  test('drops whole chains and writes that are replaced, but not writes that are built on', async () => {
    const graph = {
      dead: draws('a'),
      deadToo: all(reads('a'), draws('b')),
      replaced: draws('c'),
      base: draws('c', CLEAR),
      builtOn: draws('c'),
      otherMip: draws('mips', mip(1)),
      mip: draws('mips'),
      end: all(reads('c'), reads('mips', mip(0)), draws('out'), after('deadToo')),
    };
    expect((await planOf(graph)).order).toEqual(['base', 'builtOn', 'mip', 'end']);
    bench.runtime.configure({ culling: false });
    expect((await planOf(graph)).order).toEqual(Object.keys(graph));
  });

  test('keeps the order that ran through a culled scope, and never asks it for its data', async () => {
    const { order } = await planOf({
      last: after('culled'),
      culled: all(draws('a'), after('first'), (scope) => scope.record(play, () => expect.fail('asked'))),
      first: nothing,
    });
    expect(order).toEqual(['first', 'last']);
  });
});

describe('aliasing', () => {
  const chain = { a: draws('a'), b: all(reads('a'), draws('b')), c: all(reads('b'), draws('c')), end: reads('c') };

  test('shares a slot between disjoint lifetimes, and not between those that meet in a scope', async () => {
    const { attachments } = await planOf(chain);
    expect(attachments.b).toMatchObject({ firstScope: 'b', lastScope: 'c' });
    expect([attachments.a.slot, attachments.b.slot, attachments.c.slot]).toEqual([0, 1, 0]);
  });

  test('does not happen between different shapes, or when it is off', async () => {
    const shapes = await planOf({
      a: all(draws('a'), keep),
      large: all(draws('large'), keep),
      bytes: all(writes('bytes'), keep),
    });
    expect(shapes.dump.attachments.map(({ slot }) => slot)).toEqual([0, 1, 2]);
    bench.runtime.configure({ aliasing: false });
    expect((await planOf(chain)).dump.attachments.map(({ slot }) => slot)).toEqual([0, 1, 2]);
  });
});

describe('loads and stores', () => {
  const ops = (scope) => scope.uses.filter(({ loadOp }) => loadOp).map(({ loadOp, storeOp }) => `${loadOp} ${storeOp}`);
  const depth = (scope: Scope) => scope.useDepthStencilAttachment('depth');
  const graph = {
    first: all(draws('a'), depth),
    second: all(draws('a'), depth),
    last: all(reads('a'), reads('depth', { view: { aspect: 'depth-only' } }), draws('out')),
  };

  test("clear at a transient's first use, discard each aspect at its last, and leave imports alone", async () => {
    const { scopes } = await planOf(graph);
    expect(ops(scopes.first)).toEqual(['clear store', 'clear store', 'clear store']);
    expect(ops(scopes.second)).toEqual(['load store', 'load store', 'load discard']);
    expect(ops(scopes.last)).toEqual(['load store']);
  });

  test('store everything when discarding is off, unless the scope says otherwise', async () => {
    bench.runtime.configure({ discarding: false });
    expect(ops((await planOf(graph)).scopes.second)).toEqual(['load store', 'load store', 'load store']);
    const { scopes } = await planOf({ a: draws('out', { loadOp: 'dontCare', storeOp: 'discard' }) });
    expect(ops(scopes.a)).toEqual(['clear discard']);
  });

  test('zero a storage transient, unless its scope overwrites all that is read', async () => {
    const { scopes } = await planOf({
      some: writes('bytes1'),
      whole: writes('bytes2', { overwrites: true }),
      half: writes('bytes3', { overwrites: true, range: { size: 32 } }),
      end: all(reads('bytes1'), reads('bytes2'), reads('bytes3')),
    });
    expect([scopes.some.zeroes, scopes.whole.zeroes, scopes.half.zeroes]).toEqual([['bytes1'], [], ['bytes3']]);
  });
});

describe('merging', () => {
  const target = draws('out');
  const passesOf = async (first: Declare, second: Declare) => {
    const { scopes } = await planOf({ setUp: all(draws('a'), writes('store'), keep), first, second });
    return scopes.second.pass === 'first' ? 1 : 2;
  };
  const resolves = (id: string) => (scope: Scope) => scope.useResolveAttachment(id, { source: 'multi' });
  const depth = (access: string) => (scope: Scope) => scope.useDepthStencilAttachment('depth', { access });

  test('joins scopes with the same targets, when both read the same or the last resolves', async () => {
    expect(await passesOf(all(draws('out', CLEAR), reads('a')), all(target, reads('a')))).toBe(1);
    expect(await passesOf(draws('multi'), all(draws('multi'), resolves('out')))).toBe(1);
  });

  test.each<[string, Declare, Declare]>([
    ['the second clears', target, draws('out', CLEAR)],
    ['the first discards', draws('out', { storeOp: 'discard' }), target],
    ['the targets differ', target, all(target, draws('b'))],
    ['the mips differ', all(draws('mips'), keep), all(draws('mips', mip(1)), keep)],
    ['one only reads depth', all(target, depth('readWrite')), all(target, depth('read'))],
    ['the first resolves', all(draws('multi'), resolves('out')), all(draws('multi'), keep)],
    [
      'the first reads where the second resolves',
      all(draws('multi'), reads('a')),
      all(draws('multi'), resolves('a'), keep),
    ],
    ['the second reads what the first wrote', all(target, writes('store')), all(target, reads('store'))],
    ['the second writes what the first read', all(target, reads('store')), all(target, writes('store'))],
    [
      'the second writes memory that the first read under another id',
      all(target, reads('a')),
      all(target, writes('b', { overwrites: true })),
    ],
    ['something must be zeroed between them', target, all(target, writes('bytes'))],
    ['the first signals a fence', all(target, (scope) => scope.signalFence(new Fence(bench.rhi))), target],
    [
      'the second waits for one',
      target,
      all(target, (scope) => scope.waitFence(new Fence(bench.rhi, { state: 'signaled' }))),
    ],
    ['one is a callback', all(target, (scope) => scope.recordOnMainThread(nothing)), target],
    ['one is predicated', target, all(target, (scope) => scope.useAttachment('store', 'predication'))],
  ])('does not happen when %s', async (_, first, second) => {
    expect(await passesOf(first, second)).toBe(2);
  });

  test('does not happen when it is off, or when scopes are timed', async () => {
    for (const options of [{ mergePasses: false }, { mergePasses: true, gpuTiming: true }]) {
      bench.runtime.configure(options);
      expect(await passesOf(target, target)).toBe(2);
    }
  });
});

describe('the plan', () => {
  const base = { a: draws('out', CLEAR), b: all(reads('out'), writes('store')) };
  const isReused = async (change = {}) => (await planOf({ ...base, ...change })).statistics.isPlanReused;

  test('is reused across other resources, clear values, item counts and jobs, and by graphs that take turns', async () => {
    await isReused();
    await planOf({ another: nothing });
    const a = (scope: Scope) => [
      draws('out', { clear: [1, 1, 1, 1] })(scope),
      scope.setEstimatedItemCount(5000),
      scope.record(play, {}),
    ];
    expect(await isReused({ a })).toBe(true);
    expect(dumpFrameGraph(bench.runtime).groups[0].lists).toBe(16);
    bench.runtime.configure({ planCache: false });
    expect(await isReused()).toBe(false);
  });

  test('is made again after any other change', async () => {
    const changes = [
      { a: draws('out') },
      { a: draws('out', { ...CLEAR, storeOp: 'discard' }) },
      { b: all(reads('out'), reads('store')) },
      { b: all(reads('out'), writes('store', { range: { offset: 4 } })) },
      { b: all(reads('out'), writes('store', { range: { size: 4 } })) },
      { b: all(reads('out'), (scope) => scope.useCopyAttachment('store', WRITE)) },
      { b: all(base.b, keep) },
      { b: all(base.b, after('a')) },
      { b: all(base.b, (scope) => scope.setHardwareQueueClass('compute')) },
      { b: all(base.b, (scope) => scope.signalFence(new Fence(bench.rhi))) },
      { b: all(base.b, (scope) => scope.recordOnMainThread(nothing)) },
      { c: nothing },
    ];
    for (const change of changes) {
      await isReused();
      expect([await isReused(change), await isReused(change)]).toEqual([false, true]);
    }
  });
});

describe('a dump', () => {
  test('survives JSON, and shows groups and culled scopes in Graphviz', async () => {
    const { dump } = await planOf({ unread: draws('a'), drawn: draws('out') });
    expect(JSON.parse(JSON.stringify(dump))).toEqual(dump);
    expect(dump.groups).toEqual([{ kind: 'merged', scopes: ['drawn'], lists: 1, cost: 9 }]);
    const text = formatGraphviz(dump);
    expect(text).toContain(
      's1 [shape=box label="unread\\nculled: no scope that runs reads what it writes to \\"a\\"" style=dashed',
    );
    expect(text).toContain('s0 -> a1 [label="color"]');
    expect(text).toContain('subgraph cluster_0 { label="group 0"; s0 }');
  });

  test('of a later version is refused by name', async () => {
    const { dump } = await planOf({});
    const { code, message } = await failure(() => formatGraphviz({ ...dump, version: 2 as never }));
    expect([code, message]).toEqual(['unsupported', expect.stringContaining('version 2')]);
  });

  test('keeps ids as text in Graphviz', async () => {
    const text = formatGraphviz((await planOf({ 'a"]; x [\\N\n&lt;\\': nothing })).dump);
    expect(text).toContain(String.raw`label="a\"]; x [\\N &amp;lt;\\\n1 items"`);
  });
});
