import {
  BufferPool,
  createRhi,
  createRuntime,
  Fence,
  ImagePool,
  IndirectBufferWriter,
  MultiDeviceQueryPool,
  QueryPool,
  StreamingImagePool,
  SwapChain,
  TransientAttachmentPool,
  wrapBuffer,
  wrapTexture,
} from 'heddle/graph';
import { replayCapture, startTrace } from 'heddle/inspector';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { SMALL, useBench } from './support.js';

const bench = useBench({ backend: 'null' });
const QUERIES = { type: 'occlusion', count: 1 } as const;
const adding = (call: string, descriptor: object) => (typo: object) =>
  bench.frame(({ attachments }) => attachments[call]('a', { ...descriptor, ...typo }));

test.each<[string, string, (typo: never) => unknown]>([
  ['createRhi', 'workers', createRhi],
  ['createRuntime', 'canvas', createRuntime],
  ['configure', 'bundle', (typo) => bench.runtime.configure(typo)],
  ['a buffer pool', 'label', (typo) => new BufferPool(bench.rhi, typo)],
  ['a buffer', 'mappedAtCreation', (typo) => bench.buffer(4, typo)],
  ['a view of it', 'offset', (typo) => bench.buffer(4).view(typo)],
  ['a read of it', 'size', (typo) => bench.buffer(4).read(typo)],
  ['an image pool', 'budget', (typo) => new ImagePool(bench.rhi, typo)],
  ['a streaming pool', 'usage', (typo) => new StreamingImagePool(bench.rhi, typo)],
  ['a transient pool', 'budgetInBytes', (typo) => new TransientAttachmentPool(bench.rhi, typo)],
  ['its budgets', 'buffers', (budgets) => new TransientAttachmentPool(bench.rhi, { budgets })],
  ['an image', 'mipLevelCount', (typo) => bench.image(typo)],
  ['a write', 'origin', (typo) => bench.image().write(new Uint8Array(64), typo)],
  ['a read', 'mip', (typo) => bench.image().read(typo)],
  ['a swap chain', 'size', (typo) => new SwapChain(bench.rhi, typo)],
  ['a fence', 'label', (typo) => new Fence(bench.rhi, typo)],
  ['a wait', 'timeout', (typo) => new Fence(bench.rhi).waitOnCpu(typo)],
  ['a query pool', 'label', (typo: object) => new QueryPool(bench.rhi, { ...QUERIES, ...typo })],
  ['several of them', 'devices', (typo: object) => new MultiDeviceQueryPool(bench.rhi, { ...QUERIES, ...typo })],
  ['wrapBuffer', 'label', (typo) => wrapBuffer(bench.rhi, bench.buffer(4).native, typo)],
  ['wrapTexture', 'label', (typo) => wrapTexture(bench.rhi, bench.image().native, typo)],
  ['a render pipeline', 'layout', (typo) => bench.rhi.createRenderPipeline(typo)],
  ['a compute pipeline', 'vertex', (typo) => bench.rhi.createComputePipeline(typo)],
  ['an indirect writer', 'stride', (typo) => new IndirectBufferWriter(typo)],
  ['a transient image', 'reset', adding('createTransientImage', SMALL)],
  ['a transient buffer', 'name', adding('createTransientBuffer', { size: 4 })],
  ['a history image', 'samples', adding('createHistoryImage', SMALL)],
  ['a history buffer', 'name', adding('createHistoryBuffer', { size: 4 })],
  ['a use', 'clearValue', (typo) => bench.scope({ a: bench.image() }, (scope) => scope.useColorAttachment('a', typo))],
  ['a trace', 'maxFrames', (typo) => startTrace(bench.runtime, typo)],
  ['a replay', 'timeout', (typo) => replayCapture(new Uint8Array(), typo)],
])('%s refuses the option %s by name', async (_, name, call) => {
  const { code, message } = await failure(async () => call({ [name]: 1 } as never));
  expect([code, message]).toEqual(['invalid-argument', expect.stringContaining(`has no option '${name}'`)]);
});
