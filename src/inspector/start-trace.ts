import { type ChromeTrace, toChromeTrace } from '../main/trace/chrome-trace.js';
import { traceFrames } from '../main/trace/frame-tracer.js';
import type { TracedFrame } from '../main/trace/span.js';
import { checkInteger } from '../rhi/checks.js';
import { checkOptions } from '../shared/options.js';
import { type InspectorTarget, runtimeOf } from './target.js';

/** For `startTrace`. */
export interface TraceOptions {
  /** Time each scope on the GPU, if it has timestamps. That turns pass merging off meanwhile. Default true. */
  gpuTiming?: boolean;
  /** The oldest frames are dropped to stay below this. Default 500,000. */
  maxSpans?: number;
}

/** A trace that is being taken. Main thread only. */
export interface Trace {
  /** Resolves once the GPU's times are in. A second call gives the same. */
  stop(): Promise<ChromeTrace>;
}

/**
 * Notes what every thread and the GPU do from now on. Main thread only.
 *
 * @example
 * ```ts
 * const trace = startTrace(renderer);
 * await renderer.render(scene);
 * await writeFile('trace.json', JSON.stringify(await trace.stop()));
 * ```
 */
export function startTrace(target: InspectorTarget, options: TraceOptions = {}): Trace {
  const runtime = runtimeOf(target);
  checkOptions('startTrace', options, { gpuTiming: 0, maxSpans: 0 });
  const { gpuTiming = true, maxSpans = 500_000 } = options;
  checkInteger('maxSpans', maxSpans, 1);
  const kept: { frame: TracedFrame; size: number }[] = [];
  let spans = 0;
  let dropped = 0;
  const stopTracing = traceFrames(runtime, gpuTiming, (frame) => {
    if (frame.spans.length === 0) return;
    // The GPU's spans, one for each scope, are yet to come.
    const size = frame.spans.length + (frame.statistics?.gpuTimes ? frame.statistics.scopes : 0);
    kept.push({ frame, size });
    for (spans += size; spans > maxSpans && kept.length > 1; dropped++) spans -= kept.shift()?.size ?? 0;
  });
  return {
    async stop() {
      stopTracing();
      const frames = kept.map(({ frame }) => frame);
      await Promise.all(frames.map(({ settled }) => settled));
      return toChromeTrace(frames, runtime.jobs.workers, dropped);
    },
  };
}
