export { serveJobs } from './builtin/serve-jobs.js';
export { type DrawListSink, DrawListWriter } from './render/drawing/jobs/draw-list-writer.js';
export type { ObjectArrays } from './render/scene/jobs/columns.js';
export type { Arena } from './shared/arena.js';
export type { BaseEncoder } from './shared/commands/base-encoder.js';
export type { CommandEncoder } from './shared/commands/command-encoder.js';
export type { BufferCopy, TextureCopy } from './shared/commands/copy-arguments.js';
export type { RenderEncoder } from './shared/commands/render-encoder.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type {
  BindGroupHandle,
  BufferHandle,
  Handle,
  ImageHandle,
  PipelineHandle,
  QueryPoolHandle,
} from './shared/handles.js';
export type { HeapView } from './shared/heap-view.js';
export type { IndirectSignatureData } from './shared/indirect/indirect-buffer-layout.js';
export { IndirectBufferWriter } from './shared/indirect/indirect-buffer-writer.js';
export type { IndirectSequences } from './shared/indirect/indirect-sequences.js';
export {
  type JobContext,
  type JobData,
  type Range,
  type RangeJob,
  type RecordJob,
  rangeJob,
  recordJob,
} from './shared/jobs.js';
