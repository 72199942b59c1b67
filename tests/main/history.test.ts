import { dumpFrameGraph, type FrameGraph } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { clears, copy, copyImage, importAll, pixelOf, SMALL, useBench, wordsOf } from './support.js';

const bench = useBench();
const slotOf = (id: string) => dumpFrameGraph(bench.runtime).attachments.find((found) => found.id === id).slot;

describe('a history', () => {
  /** Adds one to a history beside a transient of the same shape, and returns what it then holds. */
  function counter(id: string) {
    const [out, add] = [bench.image(), bench.effect('texel + 1.0 / 255.0')];
    return async ({ reset = false, ...options } = {}, more?: (graph: FrameGraph) => void) => {
      let wasReset: boolean;
      await bench.frame((graph) => {
        importAll(graph, { out });
        const { current, previous, isReset } = graph.attachments.createHistoryImage(id, {
          ...SMALL,
          ...options,
          reset,
        });
        wasReset = isReset;
        graph.attachments.createTransientImage('twin', { ...SMALL, ...options });
        graph.addScope('add', add(previous, current));
        graph.addScope('output', copyImage(current, 'out'));
        graph.addScope('scribble', (scope) => [clears('twin', [1, 1, 1, 1])(scope), scope.keep()]);
        more?.(graph);
      });
      return `${(await pixelOf(out))[0]}${wasReset ? ' reset' : ''}`;
    };
  }

  test('reads 1, 2, 3, starts again after a resize or when asked, and is never aliased', async () => {
    const count = counter('count');
    expect([await count(), await count(), await count()]).toEqual(['1 reset', '2', '3']);
    expect([slotOf('count'), slotOf('count.previous')]).toEqual([undefined, undefined]);
    expect([await count({ width: 5 }), await count({ width: 5 }), await count({ width: 5, reset: true })]).toEqual([
      '1 reset',
      '2',
      '1 reset',
    ]);
  });

  test('is left as it was by a failed frame, even one that wrote or resized it', async () => {
    const count = counter('steady');
    const breaks = (graph: FrameGraph) =>
      graph.addScope('breaks', (scope) => {
        scope.setHardwareQueueClass('copy');
        scope.recordOnMainThread(() => expect.fail('on purpose'));
      });
    await count();
    for (const options of [{}, { width: 6 }, { reset: true }]) await failure(count(options, breaks));
    expect(await count()).toBe('2');
  });

  test('survives a new kind of use, and frames that do not write or declare it, up to a limit', async () => {
    const count = counter('lasting');
    await count();
    expect(
      await count({}, (graph) =>
        graph.addScope('stores', (scope) => scope.useShaderAttachment('lasting', { access: 'write' })),
      ),
    ).toBe('2');
    await bench.frame((graph) => {
      const { previous } = graph.attachments.createHistoryImage('lasting', SMALL);
      graph.addScope('looks', (scope) => scope.useShaderAttachment(previous));
    });
    for (let frame = 0; frame < 40; frame++) await bench.frame(() => {});
    expect(await count()).toBe('3');
    for (let frame = 0; frame < 280; frame++) await bench.frame(() => {});
    expect(await count()).toBe('1 reset');
  });

  test('works for buffers, and its past cannot be written', async () => {
    const [out, double] = [bench.buffer(4), bench.kernel('words[0] = words[0] * 2u + 1u;')];
    for (let frame = 0; frame < 4; frame++) {
      await bench.frame((graph) => {
        importAll(graph, { out });
        const { current, previous } = graph.attachments.createHistoryBuffer('bits', { size: 4 });
        expect(() => graph.addScope('rewrite', double.scope(previous))).toThrow(/can only be read/);
        graph.addScope('carry', copy(previous, current));
        graph.addScope('double', double.scope(current));
        graph.addScope('output', copy(current, 'out'));
      });
    }
    expect(await wordsOf(out)).toEqual([15]);
  });
});
