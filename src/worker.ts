export { serveJobs } from './builtin/serve-jobs.js';
export type { CommandEncoder } from './shared/commands/command-encoder.js';
export type { BufferCopy, TextureCopy } from './shared/commands/copy-arguments.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { BindGroupHandle, BufferHandle, ImageHandle, PipelineHandle, QueryPoolHandle } from './shared/handles.js';
export type { IndirectSignatureData } from './shared/indirect/indirect-buffer-layout.js';
export { IndirectBufferWriter } from './shared/indirect/indirect-buffer-writer.js';
export type { IndirectSequences } from './shared/indirect/indirect-sequences.js';
export { type JobContext, type Range, type RangeJob, type RecordJob, rangeJob, recordJob } from './shared/jobs.js';
