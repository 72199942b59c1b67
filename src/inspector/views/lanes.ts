import { byStart, type Span, stackSpans, type TracedFrame } from '../../main/trace/span.js';

/** One labelled band of the timeline. */
export interface Lane {
  readonly label: string;
  /** Of a thread: the share of the frame in which it worked. */
  readonly load?: number;
  readonly rows: Span[][];
  /** The time that fills its width, if that is not the frame's. */
  readonly own?: { readonly start: number; readonly end: number };
}

/** More groups than this that are open at once share rows. */
const MAX_GROUP_ROWS = 4;

const totalOf = (spans: readonly Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);

/** A GPU that ends later than this many frame lengths would leave the threads no room, so it gets a scale of its own. */
const MAX_GPU_OVERHANG = 2;

export function lanesOf(frame: TracedFrame, workers: number): Lane[] {
  const spans = frame.spans.filter(({ kind, end }) => kind !== 'frame' && end >= frame.start).sort(byStart);
  const ofKind = (wanted: Span['kind']): Span[] => spans.filter(({ kind }) => kind === wanted);
  const length = frame.end - frame.start || 1;
  const work = spans.filter(({ kind, lane }) => lane === 0 && kind !== 'stage' && kind !== 'group' && kind !== 'gpu');
  const lanes: Lane[] = [
    { label: 'Main', load: Math.max(0, 1 - totalOf(ofKind('wait')) / length), rows: [ofKind('stage'), work] },
  ];
  const jobs = ofKind('job');
  for (let thread = 1; thread <= workers; thread++) {
    const own = jobs.filter(({ lane }) => lane === thread);
    lanes.push({ label: `Worker ${thread}`, load: Math.min(1, totalOf(own) / length), rows: [own] });
  }
  const groups = ofKind('group');
  const rows: Span[][] = [[]];
  stackSpans(groups).forEach((row, index) => {
    rows[row % MAX_GROUP_ROWS] ??= [];
    rows[row % MAX_GROUP_ROWS].push(groups[index]);
  });
  lanes.push({ label: 'Groups', rows });
  const gpu = ofKind('gpu');
  for (const device of new Set(gpu.map(({ lane }) => lane))) {
    const row = gpu.filter(({ lane }) => lane === device);
    const own = { start: row[0].start, end: row[row.length - 1].end };
    const fits = own.end - frame.start <= MAX_GPU_OVERHANG * length;
    lanes.push({ label: device ? `GPU ${device}` : 'GPU', rows: [row], own: fits ? undefined : own });
  }
  return lanes;
}
