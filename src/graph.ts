export type { Access, AttachmentLifetime, AttachmentUsage, LoadOp } from './main/compiler/declarations.js';
export type { CompileOptions } from './main/compiler/plan.js';
export { type AttachmentDump, dumpFrameGraph, type FrameGraphDump, type ScopeDump, type UseDump } from './main/dump.js';
export type { CompiledGraph } from './main/execution/compiled-graph.js';
export type { ExecuteContext, ExecuteGroup, JobPolicy } from './main/execution/execute-group.js';
export { FrameGraphExecuter } from './main/execution/frame-graph-executer.js';
export type { PartitionOptions } from './main/execution/partition.js';
export type { ScopeFormats, ScopeResources } from './main/execution/scope-resources.js';
export type { FrameOptions, FrameSettings } from './main/frame-settings.js';
export type { AttachmentDatabase, AttachmentInfo, History, HistoryOptions } from './main/graph/attachment-database.js';
export type { DeviceCopy, FrameGraph } from './main/graph/frame-graph.js';
export type { Scope } from './main/graph/scope.js';
export type { MainThreadContext } from './main/graph/scope-state.js';
export type { ScopeUses } from './main/graph/scope-uses.js';
export type { GraphBufferDescriptor, GraphImageDescriptor } from './main/graph/shapes.js';
export type {
  AccessOptions,
  ByteRange,
  ColorAttachmentOptions,
  DepthStencilAttachmentOptions,
  ImageUseOptions,
  QueryPoolUseOptions,
  ResolveAttachmentOptions,
  UseOptions,
} from './main/graph/use-options.js';
export { formatGraphviz } from './main/graphviz.js';
export { createRuntime, type Runtime, type RuntimeOptions } from './main/runtime.js';
export type { FrameStatistics, ScopeTime } from './main/statistics.js';
export {
  type AttachmentStage,
  type LoadStoreAction,
  RenderAttachmentConfiguration,
  type RenderAttachmentDescriptor,
  type RenderAttachmentLayout,
  type SubpassLayout,
} from './rhi/attachments/render-attachment-layout.js';
export {
  RenderAttachmentLayoutBuilder,
  type RenderAttachmentOptions,
  type SubpassBuilder,
} from './rhi/attachments/render-attachment-layout-builder.js';
export { TransientAttachmentPool } from './rhi/attachments/transient-attachment-pool.js';
export type {
  TransientAttachmentPoolOptions,
  TransientAttachmentStatistics,
  TransientHeapType,
  TransientStatistics,
} from './rhi/attachments/transient-options.js';
export type { Buffer, BufferReadOptions, HeapLevel, HostAccess } from './rhi/buffers/buffer.js';
export { type BufferDescriptor, BufferPool, type BufferPoolOptions } from './rhi/buffers/buffer-pool.js';
export type { BufferView, BufferViewDescriptor } from './rhi/buffers/buffer-view.js';
export type { Capabilities } from './rhi/capabilities.js';
export { createRhi, type RhiOptions } from './rhi/create-rhi.js';
export type { Device, DeviceInfo } from './rhi/device.js';
export { Fence, type FenceOptions, type FenceState } from './rhi/fence.js';
export type { Backend } from './rhi/host.js';
export type { ImageAspect } from './rhi/images/formats.js';
export type { Image, SubresourceLayouts } from './rhi/images/image.js';
export {
  fullMipCount,
  type ImageDescriptor,
  type ImageShape,
  type QueueClass,
  type SubresourceLayout,
} from './rhi/images/image-descriptor.js';
export { ImagePool, type ImagePoolOptions } from './rhi/images/image-pool.js';
export type { ImageReadOptions, ImageRegion, ImageWriteOptions } from './rhi/images/image-transfer.js';
export type { ImageView, ImageViewDescriptor } from './rhi/images/image-view.js';
export { StreamingImagePool, type StreamingImagePoolOptions } from './rhi/images/streaming-image-pool.js';
export type { BindGroup, BindGroupEntry, BindingResource } from './rhi/pipelines/bind-group.js';
export type { BindGroupLayout, Sampler } from './rhi/pipelines/bind-group-layout.js';
export type { Pipeline } from './rhi/pipelines/pipeline.js';
export type { ShaderDiagnostic } from './rhi/pipelines/pipeline-cache.js';
export type {
  ComputePipelineDescriptor,
  PipelineDescriptorBase,
  PipelineStage,
  RenderPipelineDescriptor,
} from './rhi/pipelines/pipeline-descriptor.js';
export {
  type MultiDeviceQuery,
  MultiDeviceQueryPool,
  type MultiDeviceQueryPoolOptions,
} from './rhi/queries/multi-device-query-pool.js';
export type { Query } from './rhi/queries/query.js';
export { QueryPool, type QueryPoolOptions, type QueryType } from './rhi/queries/query-pool.js';
export type { Resource } from './rhi/resource.js';
export type { MemoryUsage, PoolOptions, ResourcePool } from './rhi/resource-pool.js';
export type { Rhi } from './rhi/rhi.js';
export { SwapChain, type SwapChainOptions } from './rhi/swap-chain.js';
export { BufferUsage, ImageUsage, ShaderStage } from './rhi/usage.js';
export { type WrapOptions, wrapBuffer, wrapTexture } from './rhi/wrap.js';
export type { FrameArena } from './shared/arena.js';
export type { Owned } from './shared/disposable.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { Heap, SharedArray, SharedArrayType } from './shared/heap.js';
export {
  IndirectBufferLayout,
  IndirectBufferSignature,
  type IndirectCommand,
  type IndirectSignatureData,
} from './shared/indirect/indirect-buffer-layout.js';
export {
  IndirectBufferWriter,
  type IndirectBufferWriterOptions,
  type MappableBuffer,
} from './shared/indirect/indirect-buffer-writer.js';
export type { IndirectSequences } from './shared/indirect/indirect-sequences.js';
export type { WorkerEntry } from './workers/control-plane.js';
export { createJobPool, type JobPool } from './workers/job-pool.js';
export type { JobPoolOptions } from './workers/pool-options.js';
export type { ParallelForOptions } from './workers/ranges.js';
