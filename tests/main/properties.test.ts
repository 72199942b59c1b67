import fc from 'fast-check';
import { dumpFrameGraph, type FrameGraph } from 'heddle/graph';
import { expect, test } from 'vitest';
import { partition, resolvePartitionOptions, submitRange } from '../../src/main/execution/partition.js';
import { play } from './fixtures/jobs.js';
import { ALL_OFF, importAll, useBench, wordsOf } from './support.js';

const bench = useBench();
const SEED = 20_261_221;
const WORDS = 8;
const IDS = ['kept', 't0', 't1', 't2', 't3', 't4', 't5'];

/** A scope copies a run of words between two buffers, or else adds to a run, and may be put after any other scope. */
const scopes = fc.array(
  fc
    .record({
      from: fc.constantFrom(undefined, ...IDS),
      to: fc.constantFrom('kept', 'kept', ...IDS),
      source: fc.nat(WORDS - 1),
      target: fc.nat(WORDS - 1),
      length: fc.integer({ min: 1, max: WORDS }),
      after: fc.option(fc.nat(), { freq: 2, nil: undefined }),
      queueClass: fc.constantFrom('graphics', 'compute'),
    })
    .map((scope) => ({
      ...scope,
      from: scope.from === scope.to ? undefined : scope.from,
      length: Math.min(scope.length, WORDS - Math.max(scope.source, scope.target)),
    })),
  { minLength: 1, maxLength: 24, size: 'max' },
);

const meets = (a, b) => a.id === b.id && a.first < b.first + b.length && b.first < a.first + a.length;
const written = ({ to, target, length }) => ({ id: to, first: target, length });
const read = ({ from, source, length }) => ({ id: from, first: source, length });
const clash = (a, b) => meets(written(a), written(b)) || meets(written(a), read(b)) || meets(read(a), written(b));

/** Makes a case valid: no read of what nothing wrote, and no edge that closes a cycle. Finds each scope's edges by brute force. */
function tidy(given) {
  const list = given.map((scope) => ({ ...scope }));
  list.forEach((scope, index) => {
    const earlier = list.slice(0, index);
    if (scope.from !== 'kept' && !earlier.some((other) => meets(written(other), read(scope)))) scope.from = undefined;
    scope.follows = earlier.flatMap((other, at) => (clash(other, scope) ? [at] : []));
  });
  const reaches = (from: number, to: number, seen = new Set()) =>
    from === to || (!seen.has(from) && seen.add(from) && list[from].follows.some((next) => reaches(next, to, seen)));
  list.forEach((scope, index) => {
    if (scope.after === undefined || reaches(scope.after % list.length, index)) scope.after = undefined;
    else {
      scope.after %= list.length;
      scope.follows.push(scope.after);
    }
  });
  return list;
}

function valuesOnCpu(list): number[] {
  const memory = Object.fromEntries(IDS.map((id) => [id, new Uint32Array(WORDS)]));
  list.forEach(({ from, to, source, target, length }, index) => {
    if (from) memory[to].set(memory[from].subarray(source, source + length), target);
    else for (let at = target; at < target + length; at++) memory[to][at] = memory[to][at] * 3 + index + 1;
  });
  return [...memory.kept];
}

test('a random graph respects every dependency, never aliases lifetimes that meet, and computes what the CPU does', async () => {
  const kernel = bench.kernel('let at = u32(given.x) + id.x; words[at] = words[at] * 3u + u32(given.y);', {
    code: 'var<immediate> given: vec2f;',
    rootConstantBytes: 8,
  });
  const declare = (list, kept) => (graph: FrameGraph) => {
    importAll(graph, { kept });
    list.forEach(({ from, to, source, target, length, after, queueClass }, index) => {
      if (!graph.attachments.isAttachmentValid(to)) graph.attachments.createTransientBuffer(to, { size: 4 * WORDS });
      graph.addScope(`${index}`, (scope) => {
        const range = { offset: 4 * target, size: 4 * length };
        if (after !== undefined) scope.executeAfter(`${after}`);
        scope.setHardwareQueueClass(queueClass);
        if (from) {
          scope.useCopyAttachment(from, { range: { ...range, offset: 4 * source } });
          scope.useCopyAttachment(to, { access: 'write', range, overwrites: true });
        } else scope.useShaderAttachment(to, { access: 'readWrite', range });
        scope.record(play, (resources) => {
          const handle = (id: string) => resources.buffer(id).handle;
          if (from)
            return { each: [['copyBufferToBuffer', handle(from), 4 * source, handle(to), 4 * target, 4 * length]] };
          const setup = [...kernel.bind(resources, to), ['setRootConstants', { floats: [target, index + 1] }]];
          return { setup, each: [['dispatchWorkgroups', length]] };
        });
      });
    });
  };

  const seen = { aliased: 0, culled: 0, reordered: 0 };
  const defaults = bench.runtime.settings;
  const property = fc.asyncProperty(scopes.map(tidy), fc.nat(3), async (list, mode) => {
    bench.runtime.configure(mode === 0 ? ALL_OFF : defaults);
    const kept = bench.buffer(4 * WORDS);
    await bench.frame(declare(list, kept));
    const dump = dumpFrameGraph(bench.runtime);
    const order = dump.scopes.filter(({ culled }) => !culled).map(({ id }) => Number(id));
    order.forEach((index, step) => {
      for (const earlier of list[index].follows) expect(order.indexOf(earlier)).toBeLessThan(step);
    });

    const stepsUsing = (id: string) =>
      order.flatMap((at, step) => (list[at].to === id || list[at].from === id ? [step] : []));
    for (const a of dump.attachments) {
      for (const b of dump.attachments.filter(({ id, slot }) => id < a.id && slot !== undefined && slot === a.slot)) {
        const [x, y] = [stepsUsing(a.id), stepsUsing(b.id)];
        expect(x.at(-1) < y[0] || y.at(-1) < x[0]).toBe(true);
        seen.aliased++;
      }
    }
    expect(await wordsOf(kept)).toEqual(valuesOnCpu(list));
    if (order.length < list.length) seen.culled++;
    if (order.some((index, step) => index < order[step - 1])) seen.reordered++;
  });
  await fc.assert(property, { seed: SEED, numRuns: 200 });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
  expect(bench.warnings.splice(0).filter((warning) => warning !== 'no scope uses the attachment "kept"')).toEqual([]);
});

test('a partition covers every item of every scope once, in order', () => {
  const step = fc.record({
    itemCount: fc.oneof(fc.nat(300), fc.nat(2 ** 31 - 1)),
    useCount: fc.nat(40),
    device: fc.constantFrom(0, 0, 0, 1),
    isDivisible: fc.boolean(),
    queueClass: fc.constantFrom('graphics', 'graphics', 'copy'),
    isSubpass: fc.constantFrom(false, false, false, true),
    waits: fc.constantFrom(false, false, true),
    signals: fc.constantFrom(false, false, true),
    presents: fc.nat(1),
  });
  const options = fc.record({
    itemCost: fc.nat(4),
    attachmentCost: fc.nat(20),
    commandListCostThresholdMin: fc.integer({ min: 1, max: 2000 }),
    commandListsPerScopeMax: fc.integer({ min: 1, max: 40 }),
  });
  const property = fc.property(fc.array(step, { maxLength: 20 }), options, (steps, given) => {
    let nextStep = 0;
    for (const { first, end, lists } of partition(steps, steps, resolvePartitionOptions(given))) {
      expect([first, end > first, lists === 1 || end === first + 1]).toEqual([nextStep, true, true]);
      for (; nextStep < end; nextStep++) {
        const { itemCount, isDivisible, device, queueClass, waits } = steps[nextStep];
        const ranges = Array.from({ length: lists }, (_, list) => submitRange(itemCount, list, lists));
        expect([...ranges.map(({ first }) => first), itemCount]).toEqual([0, ...ranges.map(({ end }) => end)]);
        expect(lists).toBeLessThanOrEqual(isDivisible ? Math.min(given.commandListsPerScopeMax, itemCount || 1) : 1);
        if (nextStep === first) continue;
        expect(steps[nextStep - 1]).toMatchObject({ device, queueClass, signals: false });
        expect(waits).toBe(false);
      }
    }
    expect(nextStep).toBe(steps.length);
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});
