import { SwapChain } from 'heddle/graph';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { clears, GREEN, pixelOf, RED, SMALL, useBench } from './support.js';

const bench = useBench();

test('a swap chain moves on after a frame that uses it and succeeds, and only then', async () => {
  const swapChain = new SwapChain(bench.rhi, { ...SMALL, imageCount: 3 });
  const show = (color: number[], callback = () => {}) =>
    bench.frame((graph) =>
      graph.addScope('show', (scope) => {
        clears(graph.attachments.importSwapChain('screen', swapChain), color)(scope);
        scope.recordOnMainThread(callback);
      }),
    );
  await show([1, 0, 0, 1]);
  await failure(show([0, 0, 1, 1], () => expect.fail('on purpose')));
  await bench.frame((graph) => graph.attachments.importSwapChain('screen', swapChain));
  expect(bench.warnings.splice(0)).toHaveLength(1);
  expect([swapChain.currentImageIndex, await pixelOf(swapChain.presentedImage)]).toEqual([1, RED]);
  await show([0, 1, 0, 1]);
  expect([swapChain.currentImageIndex, await pixelOf(swapChain.presentedImage)]).toEqual([2, GREEN]);
});
