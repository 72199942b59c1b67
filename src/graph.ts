export type { Access, AttachmentUsage, LoadOp } from './main/compiler/declarations.js';
export { dumpFrameGraph, type FrameGraphDump } from './main/dump.js';
export type { CompiledGraph } from './main/execution/compiled-graph.js';
export type { ExecuteContext, ExecuteGroup, JobPolicy } from './main/execution/execute-group.js';
export { FrameGraphExecuter } from './main/execution/frame-graph-executer.js';
export type { PartitionOptions } from './main/execution/partition.js';
export type { ScopeFormats, ScopeResources } from './main/execution/scope-resources.js';
export type { FrameOptions } from './main/frame-settings.js';
export type { AttachmentDatabase, History } from './main/graph/attachment-database.js';
export type { FrameGraph } from './main/graph/frame-graph.js';
export type { Scope } from './main/graph/scope.js';
export type { MainThreadContext } from './main/graph/scope-state.js';
export type { GraphBufferDescriptor, GraphImageDescriptor } from './main/graph/shapes.js';
export type { UseOptions } from './main/graph/use-options.js';
export { formatGraphviz } from './main/graphviz.js';
export { createRuntime, type Runtime, type RuntimeOptions } from './main/runtime.js';
export type { FrameStatistics, ScopeTime } from './main/statistics.js';
export {
  RenderAttachmentConfiguration,
  type RenderAttachmentLayout,
} from './rhi/attachments/render-attachment-layout.js';
export { RenderAttachmentLayoutBuilder } from './rhi/attachments/render-attachment-layout-builder.js';
export { TransientAttachmentPool } from './rhi/attachments/transient-attachment-pool.js';
export type { TransientAttachmentPoolOptions, TransientStatistics } from './rhi/attachments/transient-options.js';
export type { Buffer, BufferReadOptions, HeapLevel, HostAccess } from './rhi/buffers/buffer.js';
export { type BufferDescriptor, BufferPool, type BufferPoolOptions } from './rhi/buffers/buffer-pool.js';
export type { BufferView, BufferViewDescriptor } from './rhi/buffers/buffer-view.js';
export type { Capabilities } from './rhi/capabilities.js';
export type { Device, DeviceInfo } from './rhi/device.js';
export { Fence } from './rhi/fence.js';
export type { Image } from './rhi/images/image.js';
export { fullMipCount, type ImageDescriptor } from './rhi/images/image-descriptor.js';
export { ImagePool, type ImagePoolOptions } from './rhi/images/image-pool.js';
export type { ImageView, ImageViewDescriptor } from './rhi/images/image-view.js';
export { StreamingImagePool, type StreamingImagePoolOptions } from './rhi/images/streaming-image-pool.js';
export type { BindGroup, BindGroupEntry } from './rhi/pipelines/bind-group.js';
export type { BindGroupLayout, Sampler } from './rhi/pipelines/bind-group-layout.js';
export type { Pipeline } from './rhi/pipelines/pipeline.js';
export type { ComputePipelineDescriptor, RenderPipelineDescriptor } from './rhi/pipelines/pipeline-descriptor.js';
export { type MultiDeviceQuery, MultiDeviceQueryPool } from './rhi/queries/multi-device-query-pool.js';
export type { Query } from './rhi/queries/query.js';
export { QueryPool, type QueryPoolOptions } from './rhi/queries/query-pool.js';
export { createRhi, type Rhi, type RhiOptions } from './rhi/rhi.js';
export { SwapChain, type SwapChainOptions } from './rhi/swap-chain.js';
export { BufferUsage, ImageUsage, ShaderStage } from './rhi/usage.js';
export { wrapBuffer, wrapTexture } from './rhi/wrap.js';
export type { FrameArena } from './shared/arena.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { Heap, SharedArray, SharedArrayType } from './shared/heap.js';
export {
  IndirectBufferLayout,
  IndirectBufferSignature,
  type IndirectCommand,
  type IndirectSignatureData,
} from './shared/indirect/indirect-buffer-layout.js';
export { IndirectBufferWriter, type IndirectBufferWriterOptions } from './shared/indirect/indirect-buffer-writer.js';
export type { IndirectSequences } from './shared/indirect/indirect-sequences.js';
export type { WorkerEntry } from './workers/control-plane.js';
export { createJobPool, type JobPool, type ParallelForOptions } from './workers/job-pool.js';
export type { JobPoolOptions } from './workers/pool-options.js';
