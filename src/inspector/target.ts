import type { Runtime } from '../main/runtime.js';
import type { Renderer } from '../render/renderer.js';
import { fail } from '../shared/errors.js';

/** What the tools look into. */
export type InspectorTarget = Renderer | Runtime;

export function runtimeOf(target: InspectorTarget): Runtime {
  const runtime = (target as Renderer | undefined)?.runtime ?? (target as Runtime | undefined);
  if (!runtime?.runner) fail('invalid-argument', 'expected a renderer or a runtime; await the call that creates it');
  if (runtime.rhi.isDisposed) fail('disposed', 'the runtime was disposed of');
  return runtime;
}

/** Has a `FrameLoop` that is at rest draw once more. */
export function askForFrame(target: InspectorTarget): void {
  if ('loops' in target) for (const loop of target.loops) loop.wake();
}
