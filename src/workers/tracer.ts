import type { Task } from './task-queue.js';

/** What a span of a trace stands for. */
export type SpanKind = 'frame' | 'stage' | 'job' | 'wait' | 'replay' | 'submit' | 'group' | 'gpu';

/** What the main thread tells of its time. A job pool has one only while something is tracing. */
export interface Tracer {
  /** Gets each task that ended well, with its times. */
  readonly onTask: (task: Task) => void;
  /** Returns the function that ends the span. A frame that begins inside another is part of it. */
  begin(kind: SpanKind, name: string, contexts?: readonly { readonly scopeId: string }[]): () => void;
  /** Begins a stage, which lasts until the next one or the end of the frame. */
  stage(name: string): void;
}
