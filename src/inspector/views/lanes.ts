import { byStart, type Span, stackSpans, type TracedFrame } from '../../main/trace/span.js';

/** One labelled band of the timeline. */
export interface Lane {
  readonly label: string;
  /** Of a thread: the share of the frame in which it worked. */
  readonly load?: number;
  readonly rows: Span[][];
}

/** More groups than this that are open at once share rows. */
const MAX_GROUP_ROWS = 4;

const totalOf = (spans: readonly Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);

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
    lanes.push({ label: device ? `GPU ${device}` : 'GPU', rows: [gpu.filter(({ lane }) => lane === device)] });
  }
  return lanes;
}
