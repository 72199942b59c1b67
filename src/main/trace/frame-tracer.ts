import type { Task } from '../../workers/task-queue.js';
import type { SpanKind, Tracer } from '../../workers/tracer.js';
import { addProbe } from '../frame-probe.js';
import type { Runtime } from '../runtime.js';
import type { FrameStatistics, ScopeTime } from '../statistics.js';
import type { Span, TracedFrame } from './span.js';

/** An app may run jobs for ever without drawing a frame. */
const MAX_SPANS_PER_FRAME = 100_000;
/** A wait spins, sleeps and spins again. Pieces this close together are one wait. */
const WAIT_GAP_MS = 0.05;
const NAMES_IN_DETAIL = 12;

type Listener = (frame: TracedFrame) => void;

function listed(names: readonly string[]): string {
  const rest = names.length - NAMES_IN_DETAIL;
  return names.slice(0, NAMES_IN_DETAIL).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Gathers spans into frames, for all that listen to one runtime. */
class FrameTracer implements Tracer {
  readonly listeners = new Set<Listener>();
  statistics: FrameStatistics | undefined;
  private spans: Span[] = [];
  private depth = 0;
  private frames = 0;
  private openStage: Span | undefined;
  private readonly since = performance.now();
  /** By device, where its last span ended. */
  private readonly gpuEnds: number[] = [];

  readonly onTask = ({ requests, thread: lane, startTime, endTime }: Task): void => {
    const [start, end] = [startTime - performance.timeOrigin, endTime - performance.timeOrigin];
    // A task that was running when tracing began has no start of its own.
    if (start < this.since - 1 || end < start) return;
    const [{ job, range }] = requests;
    const names = requests.flatMap(({ label }) => label?.replace(/^scope "(.*)"$/s, '$1') ?? []);
    const name = job.kind === 'record' ? `record ${names.length === 1 ? names[0] : `${names.length} scopes`}` : job.id;
    const detail = names.length > 1 ? listed(names) : `items ${range.first} to ${range.end - 1}`;
    this.add({ kind: 'job', name, lane, start, end, detail });
  };

  begin(kind: SpanKind, name: string, contexts?: readonly { readonly scopeId: string }[]): () => void {
    const start = performance.now();
    if (kind === 'frame') {
      this.depth++;
      return () => {
        if (--this.depth === 0) this.endFrame(start);
      };
    }
    const detail = contexts && listed([...new Set(contexts.map(({ scopeId }) => scopeId))]);
    return () => {
      const last = this.spans.at(-1);
      const goesOn = kind === 'wait' && last?.kind === kind && last.name === name && start - last.end < WAIT_GAP_MS;
      if (goesOn) last.end = performance.now();
      else this.add({ kind, name, lane: 0, start, end: performance.now(), detail });
    };
  }

  stage(name: string): void {
    if (this.depth === 0) return;
    const now = performance.now();
    if (this.openStage) this.openStage.end = now;
    this.openStage = { kind: 'stage', name, lane: 0, start: now, end: now };
    this.add(this.openStage);
  }

  /** Hands over what has run since the last frame ended. */
  flush(listener: Listener): void {
    const now = performance.now();
    const spans = [...this.spans];
    listener({ index: -1, start: now, end: now, spans, statistics: undefined, settled: Promise.resolve() });
  }

  private add(span: Span): void {
    if (this.spans.length < MAX_SPANS_PER_FRAME) this.spans.push(span);
  }

  private endFrame(start: number): void {
    const { spans, statistics } = this;
    const end = performance.now();
    const index = statistics ? ++this.frames : -1;
    if (this.openStage) this.openStage.end = end;
    spans.push({ kind: 'frame', name: statistics ? `frame ${index}` : 'no picture', lane: 0, start, end });
    this.spans = [];
    this.openStage = this.statistics = undefined;
    const settled = Promise.resolve(statistics?.gpuTimes).then(
      (times) => times && this.addGpuSpans(spans, times),
      () => {},
    );
    for (const listener of this.listeners) listener({ index, start, end, spans, statistics, settled });
  }

  /** WebGPU does not relate its clock to the CPU's, so the work is placed as early as it can have begun. */
  private addGpuSpans(spans: Span[], times: readonly ScopeTime[]): void {
    const submitted = spans.find(({ kind }) => kind === 'submit')?.start ?? 0;
    const origins: number[] = [];
    for (const { scope: name, device: lane, startMs, durationMs } of times) {
      origins[lane] ??= Math.max(submitted, this.gpuEnds[lane] ?? 0);
      const start = origins[lane] + Math.max(startMs, 0);
      spans.push({ kind: 'gpu', name, lane, start, end: start + durationMs });
      this.gpuEnds[lane] = start + durationMs;
    }
  }
}

/**
 * Calls the listener as each frame ends. The returned function stops that, after one last call with what has run since.
 * GPU time is left out on a device without timestamps.
 */
export function traceFrames(runtime: Runtime, gpuTiming: boolean, listener: Listener): () => void {
  const { jobs } = runtime;
  const tracer = jobs.tracer instanceof FrameTracer ? jobs.tracer : new FrameTracer();
  const removeProbe = addProbe(runtime, {
    get settings() {
      return gpuTiming && runtime.rhi.hasTimestamps ? { gpuTiming } : undefined;
    },
    afterFrame: (statistics) => {
      tracer.statistics = statistics;
    },
  });
  tracer.listeners.add(listener);
  jobs.trace(tracer);
  return () => {
    if (!tracer.listeners.delete(listener)) return;
    tracer.flush(listener);
    removeProbe();
    if (tracer.listeners.size === 0) jobs.trace(undefined);
  };
}
