import { byStart, type Span, stackSpans, type TracedFrame } from './span.js';

/** One event of Chrome's trace format. Times are microseconds. */
export interface TraceEvent {
  name: string;
  /** `X` is a span, `C` a counter, and `M` names or orders a lane. */
  ph: 'X' | 'C' | 'M';
  pid: number;
  tid: number;
  cat?: string;
  ts?: number;
  dur?: number;
  args?: Record<string, string | number>;
}

/** A trace in Chrome's format, fit for `JSON.stringify`. Perfetto opens it. */
export interface ChromeTrace {
  traceEvents: TraceEvent[];
  displayTimeUnit: 'ms';
  /** The version of Heddle's part of the format, and how many frames `maxSpans` left out. */
  otherData: { version: 1; droppedFrames: number };
}

// Lanes that are no threads are numbered after the most threads that there can be.
const FIRST_GPU_LANE = 1000;
const FIRST_GROUP_LANE = 2000;
const COUNTERS = ['draws', 'triangles', 'gpuCalls', 'bundleHits', 'uploadedBytes', 'transientBytes'] as const;

/** Whole microseconds, since sums of fractions can make neighbours overlap. */
const microseconds = (ms: number): number => Math.round(ms * 1000);

/** The format wants a lane's spans to nest, so one that outlasts the span that it began in is cut there. */
function eventsOfLane(spans: readonly Span[], tid: number, origin: number): TraceEvent[] {
  const openEnds: number[] = [];
  return spans.map(({ kind, name, start, end, detail }) => {
    const ts = microseconds(start - origin);
    while ((openEnds.at(-1) ?? Infinity) <= ts) openEnds.pop();
    const last = Math.min(microseconds(end - origin), openEnds.at(-1) ?? Infinity);
    openEnds.push(last);
    const shown = kind === 'wait' ? `wait for ${name}` : kind === 'replay' ? `replay ${name}` : name;
    return { name: shown, cat: kind, ph: 'X', pid: 1, tid, ts, dur: last - ts, ...(detail && { args: { detail } }) };
  });
}

function nameOfLane(tid: number): string {
  if (tid >= FIRST_GROUP_LANE) return 'execute groups';
  if (tid >= FIRST_GPU_LANE) return `GPU ${tid - FIRST_GPU_LANE}`;
  return tid === 1 ? 'main thread' : `worker ${tid - 1}`;
}

export function toChromeTrace(frames: readonly TracedFrame[], workers: number, droppedFrames = 0): ChromeTrace {
  const spans = frames.flatMap((frame) => frame.spans).sort(byStart);
  const origin = spans[0]?.start ?? 0;
  const groupRows = stackSpans(spans.filter(({ kind }) => kind === 'group')).reverse();
  const lanes = new Map(Array.from({ length: workers + 1 }, (_, thread): [number, Span[]] => [thread + 1, []]));
  for (const span of spans) {
    const { kind, lane } = span;
    const tid =
      kind === 'group' ? FIRST_GROUP_LANE + (groupRows.pop() ?? 0) : lane + (kind === 'gpu' ? FIRST_GPU_LANE : 1);
    if (!lanes.get(tid)?.push(span)) lanes.set(tid, [span]);
  }
  const laneEvents = [...lanes].flatMap(([tid, members]): TraceEvent[] => [
    { name: 'thread_name', ph: 'M', pid: 1, tid, args: { name: nameOfLane(tid) } },
    { name: 'thread_sort_index', ph: 'M', pid: 1, tid, args: { sort_index: tid } },
    ...eventsOfLane(members, tid, origin),
  ]);
  const counterEvents = frames.flatMap(({ statistics, start }) => {
    if (!statistics) return [];
    const ts = microseconds(start - origin);
    return COUNTERS.map(
      (name): TraceEvent => ({ name, ph: 'C', pid: 1, tid: 1, ts, args: { value: statistics[name] } }),
    );
  });
  const process: TraceEvent = { name: 'process_name', ph: 'M', pid: 1, tid: 1, args: { name: 'Heddle' } };
  return {
    traceEvents: [process, ...laneEvents, ...counterEvents],
    displayTimeUnit: 'ms',
    otherData: { version: 1, droppedFrames },
  };
}
