import { type CompiledGraph, dumpFrameGraph, Fence, FrameGraphExecuter, type Scope, SwapChain } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { play } from './fixtures/jobs.js';
import { importAll, SMALL, useBench, wordsOf } from './support.js';

const bench = useBench();
const IA = 'invalid-argument';
const IO = 'invalid-operation';

function executerWith(jobPolicy: 'serial' | 'parallel'): FrameGraphExecuter {
  const executer = new FrameGraphExecuter();
  executer.init({ commandListCostThresholdMin: 20 });
  executer.jobPolicy = jobPolicy;
  return executer;
}

/** Three groups: scopes a and b merged, c in two lists, and d. Each context appends its digit to the buffer's word. */
async function drive(execute: (graph: CompiledGraph) => Promise<void>) {
  const words = bench.buffer(4);
  const kernel = bench.kernel('words[0] = words[0] * 10u + u32(digit);', {
    code: 'var<immediate> digit: f32;',
    rootConstantBytes: 4,
  });
  const statistics = await bench.runtime.frame(
    (graph) => {
      importAll(graph, { words });
      Object.entries({ a: 1, b: 1, c: 30, d: 1 }).forEach(([id, items], index) => {
        graph.addScope(id, (scope) => {
          scope.useShaderAttachment('words', { access: 'readWrite' });
          scope.setEstimatedItemCount(items);
          scope.record(play, (resources) => ({
            setup: [...kernel.bind(resources, 'words'), ['setRootConstants', { floats: [index + 1] }]],
            finish: [['dispatchWorkgroups', 1]],
          }));
        });
      });
    },
    (graph) => execute(Object.assign(graph, { read: () => wordsOf(words) })),
  );
  return { statistics, digits: (await wordsOf(words))[0] };
}

async function recordGroup(executer: FrameGraphExecuter, index: number): Promise<void> {
  const group = executer.beginGroup(index);
  for (let at = 0; at < group.contextCount; at++) {
    await group.beginContext(at).record();
    group.endContext(at);
  }
  executer.endGroup(index);
}

describe('an executer', () => {
  test('starts serial and uninitialised, stays so if init fails, and can be initialised again', async () => {
    const executer = new FrameGraphExecuter();
    expect([executer.jobPolicy, executer.isInitialized]).toEqual(['serial', false]);
    expect(codeOf(() => executer.init({ commandListsPerScopeMax: 0 }))).toBe(IA);
    expect(executer.isInitialized).toBe(false);
    expect(await failure(drive((graph) => executer.execute(graph)))).toMatchObject({ code: IO });
    expect(codeOf(() => Object.assign(executer, { jobPolicy: 'eager' }))).toBe(IA);

    executer.init();
    expect(codeOf(() => executer.init())).toBe(IO);
    expect([
      codeOf(() => executer.begin({})),
      codeOf(() => executer.beginGroup(0)),
      codeOf(() => executer.end()),
    ]).toEqual([IA, IO, IO]);
    executer.shutdown();
    expect(executer.isInitialized).toBe(false);
    executer.init();
    expect((await drive((graph) => executer.execute(graph))).digits).toBe(1234);
  });

  test('submits in index order, whatever order groups and contexts end in', async () => {
    const executer = executerWith('parallel');
    const { digits, statistics } = await drive(async (graph) => {
      executer.begin(graph);
      await recordGroup(executer, 2);
      const split = executer.beginGroup(1);
      const contexts = [split.beginContext(1), split.beginContext(0)];
      expect(contexts[0]).toMatchObject({
        scopeId: 'c',
        commandListIndex: 1,
        commandListCount: 2,
        submitRange: { first: 15, end: 30 },
      });
      await Promise.all(contexts.map((context) => context.record()));
      split.endContext(1);
      split.endContext(0);
      expect(await graph.read()).toEqual([0]);
      await recordGroup(executer, 0);
      expect(await graph.read()).toEqual([12]);
      executer.endGroup(1);
      await executer.end();
      expect(executer.groupCount).toBe(0);
    });
    expect(digits).toBe(12334);
    expect(statistics).toMatchObject({ policy: 'parallel', groups: 3, contexts: 5, submits: 3, maxOpenGroups: 2 });
  });

  test('refuses every call out of turn, and goes on unharmed', async () => {
    const executer = executerWith('serial');
    const refused = (...actions: (() => unknown)[]) => expect(actions.map(codeOf)).toEqual(actions.map(() => IO));
    const { digits } = await drive(async (graph) => {
      executer.begin(graph);
      refused(
        () => executer.begin(graph),
        () => executerWith('serial').begin(graph),
      );
      refused(
        () => executer.beginGroup(1),
        () => executer.endGroup(0),
        () => executer.end(),
      );
      refused(() => Object.assign(executer, { jobPolicy: 'parallel' }));
      expect(codeOf(() => executer.beginGroup(3))).toBe(IA);

      const merged = executer.beginGroup(0);
      expect(merged).toMatchObject({ kind: 'merged', jobPolicy: 'serial', contextCount: 2, isComplete: false });
      refused(
        () => executer.beginGroup(0),
        () => executer.beginGroup(1),
        () => merged.endContext(0),
      );
      expect(codeOf(() => merged.beginContext(2))).toBe(IA);
      const context = merged.beginContext(0);
      const recording = context.record();
      refused(
        () => merged.beginContext(1),
        () => merged.endContext(0),
        () => executer.endGroup(0),
      );
      await recording;
      expect((await failure(context.record())).code).toBe(IO);
      merged.endContext(0);
      refused(
        () => merged.endContext(0),
        () => merged.beginContext(0),
      );
      await merged.beginContext(1).record();
      merged.endContext(1);
      expect(merged.isComplete).toBe(true);
      executer.endGroup(0);
      refused(
        () => merged.beginContext(0),
        () => executer.beginGroup(0),
        () => executer.endGroup(0),
      );

      await recordGroup(executer, 1);
      await recordGroup(executer, 2);
      await executer.end();
    });
    expect(digits).toBe(12334);
  });

  test('keeps a merged group serial under the parallel policy, and is free again after a frame left unfinished', async () => {
    const executer = executerWith('parallel');
    const unfinished = drive(async (graph) => {
      executer.begin(graph);
      expect([executer.beginGroup(0).jobPolicy, executer.beginGroup(1).jobPolicy]).toEqual(['serial', 'parallel']);
    });
    expect(await failure(unfinished)).toMatchObject({
      code: IO,
      message: expect.stringContaining('not executed to its end'),
    });
    expect((await drive((graph) => executer.execute(graph))).digits).toBe(12334);
  });
});

describe('the partition', () => {
  /** The groups, as "a+b" for a merged one and "a/3" for a split one. */
  async function groupsOf(scopes: Record<string, number | ((scope: Scope, graph) => unknown)>): Promise<string> {
    await bench.frame((graph) => {
      for (const [id, given] of Object.entries(scopes)) {
        graph.addScope(id, (scope) => {
          scope.record(play, {});
          if (typeof given === 'number') scope.setEstimatedItemCount(given);
          else given(scope, graph);
        });
      }
    });
    const { groups } = dumpFrameGraph(bench.runtime);
    return groups
      .map(({ kind, scopes, lists }) => (kind === 'split' ? `${scopes}/${lists}` : scopes.join('+')))
      .join(' ');
  }

  test('gives 1,000 items with 2 uses 5 lists at a cost of 1,016', async () => {
    const a = (scope: Scope, graph) => {
      importAll(graph, { x: bench.buffer(4), y: bench.buffer(4) });
      scope.useAttachments(['x', 'y'], 'shader');
      scope.setEstimatedItemCount(1000);
    };
    expect(await groupsOf({ a })).toBe('a/5');
    expect(dumpFrameGraph(bench.runtime).groups[0].cost).toBe(1016);
  });

  test('merges up to the threshold, splits from it on, and keeps to the most lists', async () => {
    expect(await groupsOf({ a: 100, b: 150, c: 1, d: 249, e: 250, f: 251, g: 0, h: 1e6 })).toBe(
      'a+b c+d e/1 f/2 g h/16',
    );
  });

  test('follows its options, with at least one list and no more than there are items', async () => {
    bench.runtime.configure({
      partition: { itemCost: 100, commandListCostThresholdMin: 10, commandListsPerScopeMax: 4 },
    });
    expect(await groupsOf({ a: 3, b: 50, c: 0, d: 0 })).toBe('a/3 b/4 c+d');
  });

  test('closes a group at a fence and at another queue, unless queues are off', async () => {
    const fence = new Fence(bench.rhi, { state: 'signaled' });
    const compute = (scope: Scope) => scope.setHardwareQueueClass('compute');
    const signal = (scope: Scope) => scope.signalFence(new Fence(bench.rhi));
    expect(await groupsOf({ a: 1, b: signal, c: 1, d: (scope) => scope.waitFence(fence), e: 1 })).toBe('a+b c d+e');
    const queues = { a: 1, b: 1, c: compute, d: (scope: Scope) => [compute(scope), scope.executeAfter('a')] };
    expect(await groupsOf(queues)).toBe('a b c d');
    bench.runtime.configure({ asyncQueues: false });
    expect(await groupsOf(queues)).toBe('a+b+c+d');
  });

  test('gives each subpass a group of its own', async () => {
    const b = (scope: Scope, graph) => scope.useColorAttachment(graph.attachments.createTransientImage('g', SMALL));
    const c = (scope: Scope, graph) => {
      scope.useSubpassInputAttachment('g');
      scope.useColorAttachment(graph.attachments.importImage('out', bench.image()));
    };
    expect(await groupsOf({ a: 1, b, c, d: 1 })).toBe('a b/1 c/1 d');
  });

  test('limits the swap chains that one group presents', async () => {
    bench.runtime.configure({ partition: { swapChainsPerCommandList: 2 } });
    const shows = (scope: Scope, graph) =>
      scope.useColorAttachment(graph.attachments.importSwapChain(scope.id, new SwapChain(bench.rhi, SMALL)));
    expect(await groupsOf({ a: shows, b: 1, c: shows, d: shows })).toBe('a+b+c d');
  });
});
