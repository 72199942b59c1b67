import { createRuntime } from '../../../dist/browser/graph.js';

export * from '../../../dist/browser/inspector.js';
export { createFullScene } from './full-scene.js';

export const MARKUP = '<img src=x onerror="globalThis.ran=1">';

/** A runtime whose frame has a culled scope, two transients that share memory, and markup for names. */
export async function createGraph() {
  const runtime = await createRuntime({ workers: 1, capture: true });
  const shape = { width: 4, height: 4, format: 'rgba8unorm' };
  const frame = (callback) =>
    runtime.frame((graph) => {
      const clears = { first: [1, 0, 0, 1], [MARKUP]: [0, 0, 1, 1], unseen: [0, 0, 0, 0] };
      for (const [id, clear] of Object.entries(clears)) {
        graph.attachments.createTransientImage(id, shape);
        graph.addScope(id, (scope) => {
          scope.useColorAttachment(id, { clear });
          if (id !== 'unseen') scope.keep();
          if (id === MARKUP) scope.executeAfter('first');
          if (id === MARKUP && callback) scope.recordOnMainThread(callback);
        });
      }
    });
  return { runtime, frame };
}
