import type { SpanKind } from '../../workers/tracer.js';
import type { FrameStatistics } from '../statistics.js';

/** A stretch of time. Times are milliseconds on the clock of the main thread's `performance.now()`. */
export interface Span {
  readonly kind: SpanKind;
  readonly name: string;
  /** The thread, 0 for the main one. For a span on the GPU, the device. */
  readonly lane: number;
  readonly start: number;
  end: number;
  readonly detail?: string;
}

/** One frame, with whatever ran between the frame before and it. */
export interface TracedFrame {
  readonly index: number;
  readonly start: number;
  readonly end: number;
  readonly spans: Span[];
  /** Undefined if it failed or drew nothing. */
  readonly statistics: FrameStatistics | undefined;
  /** Resolves once the GPU's spans are among the others, or are known not to come. */
  readonly settled: Promise<void>;
}

/** For each span, the first row in which it overlaps no other. They must come in order of their starts. */
export function stackSpans(spans: readonly Span[]): number[] {
  const ends: number[] = [];
  return spans.map(({ start, end }) => {
    const free = ends.findIndex((last) => last <= start);
    const row = free < 0 ? ends.length : free;
    ends[row] = end;
    return row;
  });
}

/** By start, and a span before those inside it. */
export const byStart = (a: Span, b: Span): number => a.start - b.start || b.end - a.end;
