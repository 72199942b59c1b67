import { BufferPool, BufferUsage, QueryPool, ShaderStage } from 'heddle/graph';
import { captureFrame } from 'heddle/inspector';
import { packContainer, unpackContainer } from '../../src/main/capture/container.js';
import { play } from '../main/fixtures/jobs.js';
import { type Bench, importAll, SMALL } from '../main/support.js';

export async function captured(bench: Bench, declare) {
  const [file] = await Promise.all([captureFrame(bench.runtime), bench.frame(declare)]);
  return file;
}

/** The file with a change to its manifest or data, and a checksum that fits. */
export function edited(file, edit) {
  const { manifest, data } = unpackContainer(file.slice(), 'file');
  edit(manifest, data);
  return packContainer(manifest, [data]);
}

export const pixelsOf = ({ data }) =>
  Array.from({ length: data.length / 4 }, (_, at) => String(data.slice(4 * at, 4 * at + 4)));

/** What `everyCommand` draws. */
export const EVERY_COMMAND = [
  ...['10,20,30,255', '40,20,30,255', '70,20,30,255', '100,20,30,255'],
  ...['130,20,30,255', '0,0,0,0', '160,20,30,255', '190,20,30,255'],
  ...['4,0,0,0', '6,0,0,0', '0,0,0,0', '1,2,3,255'],
  ...['10,20,30,255', '40,20,30,255', '0,0,0,0', '0,0,0,0'],
];

/** A frame in which each command that a stream can hold decides a pixel, or is needed for the frame to be valid. */
export function everyCommand(bench: Bench) {
  const { rhi } = bench;
  const target = bench.image({ name: 'target' });
  const uniform = rhi.bindGroupLayout([
    { binding: 0, visibility: ShaderStage.FRAGMENT, buffer: { hasDynamicOffset: true } },
  ]);
  const blues = bench.buffer(new Float32Array(68).fill(30, 64));
  const blue = rhi.createBindGroup(uniform, [{ binding: 0, resource: { buffer: blues, size: 16 } }]);
  const constant = { operation: 'add', srcFactor: 'constant', dstFactor: 'zero' } as const;
  const pipeline = rhi.createRenderPipeline({
    name: 'pixel',
    code: `
      var<immediate> red: f32;
      @group(0) @binding(0) var<uniform> greens: array<vec4f, 20>;
      @group(1) @binding(0) var<uniform> blue: vec4f;
      @vertex fn place(@location(0) at: vec2f) -> @builtin(position) vec4f { return vec4f(at, 0.5, 1.0); }
      @fragment fn paint() -> @location(0) vec4f { return vec4f(red, greens[19].w, blue.x, 255.0) / 255.0; }`,
    layouts: [rhi.constantsLayout, uniform],
    rootConstantBytes: 4,
    vertex: { buffers: [{ arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x2' }] }] },
    fragment: { targets: [{ format: 'rgba8unorm', blend: { color: constant, alpha: constant } }] },
    depthStencil: {
      format: 'depth24plus-stencil8',
      depthWriteEnabled: true,
      depthCompare: 'less',
      stencilFront: { compare: 'equal' },
    },
  });
  const vertices = bench.buffer(Float32Array.of(9, 9, -1, -1, 3, -1, -1, 3)).handle;
  const indices = bench.buffer(Uint16Array.of(7, 7, 1, 2, 3, 0)).handle;
  const args = bench.buffer([3, 1, 0, 0, 3, 1, 0, -1, 0, 3, 1, 1]).handle;
  const flags = bench.buffer([0, 1]);
  const words = new BufferPool(rhi, { usage: BufferUsage.STORAGE }).createBuffer(
    { size: 16 },
    Uint32Array.of(1, 3, 9, 0xff030201),
  );
  const queries = new QueryPool(rhi, { type: 'occlusion', count: 1 });
  const adder = bench.kernel('if id.x == 0 { words[0] += 1; words[1] += 1; } else if id.x == 2 { words[2] = 7; }');
  const at = (pixel, red) => [
    ['setScissorRect', pixel % 4, pixel >> 2, 1, 1],
    ['setRootConstants', { floats: [red] }],
  ];
  const draws = [
    ['pushDebugGroup', 'pixels'],
    ['setPipeline', pipeline.handle],
    ['setVertexBuffer', 0, vertices, 8],
    ['setIndexBuffer', indices, 'uint16', 4],
    ['setConstants', 0, { floats: new Array(80).fill(0).fill(20, 79) }],
    ['setBindGroup', 1, blue.handle, [256]],
    ['setBlendConstant', [1, 1, 1, 1]],
    ['setStencilReference', 5],
    ...[...at(0, 10), ['draw', 3]],
    ...[...at(1, 40), ['drawIndexed', 3, 1, 0, -1]],
    ...[...at(2, 70), ['drawIndirect', args, 0]],
    ...[...at(3, 100), ['drawIndexedIndirect', args, 16]],
    ...[...at(4, 130), ['beginPredication', flags.handle, 4], ['draw', 3], ['endPredication']],
    ...[...at(5, 255), ['beginPredication', flags.handle, 4, 'nonZero'], ['draw', 3], ['endPredication']],
    ...[...at(6, 160), ['beginOcclusionQuery', queries.handle, 0], ['draw', 3], ['endOcclusionQuery']],
    ...[...at(0, 190), ['setScissorRect', 0, 0, 4, 4], ['setViewport', 3, 1, 1, 1], ['draw', 3]],
    ['insertDebugMarker', 'done'],
    ['popDebugGroup'],
  ];

  const declare = (graph) => {
    importAll(graph, { target, flags, words });
    const { attachments } = graph;
    attachments.createTransientImage('drawn', SMALL);
    attachments.createTransientImage('depth', { ...SMALL, format: 'depth24plus-stencil8' });
    attachments.createTransientImage('unseen', SMALL);
    attachments.createTransientBuffer('staging', { size: 512, usage: BufferUsage.QUERY_RESOLVE });
    graph.addScope('idle', (scope) => scope.useColorAttachment('unseen'));
    graph.addScope('draw', (scope) => {
      scope.useColorAttachment('drawn');
      scope.useDepthStencilAttachment('depth', { clear: 1, stencilClear: 5 });
      scope.useAttachment('flags', 'predication');
      scope.useQueryPool(queries);
      scope.record(play, { each: draws });
    });
    graph.addScope('add', (scope) => {
      scope.useShaderAttachment('words', { access: 'readWrite' });
      scope.record(play, (resources) => ({
        setup: adder.bind(resources, 'words'),
        each: [
          ['dispatchWorkgroups', 1],
          ['dispatchWorkgroups', 1],
          ['dispatchWorkgroupsIndirect', args, 36],
        ],
      }));
    });
    graph.addScope('copy', (scope) => {
      for (const id of ['drawn', 'words']) scope.useCopyAttachment(id);
      scope.useCopyAttachment('staging', { access: 'readWrite' });
      scope.useCopyAttachment('target', { access: 'write' });
      scope.useQueryPool(queries, { access: 'read' });
      scope.record(play, (resources) => {
        const [drawn, buffer] = [{ texture: resources.image('drawn').handle }, resources.buffer('staging').handle];
        const row = (y) => ({ texture: target.handle, origin: [0, y] });
        const each = [
          ['copyTextureToTexture', drawn, row(0), [4, 2]],
          ['copyBufferToBuffer', words.handle, 0, buffer, 0, 16],
          ['clearBuffer', buffer, 8, 4],
          ['copyBufferToTexture', { buffer }, row(2), [4]],
          ['copyTextureToBuffer', drawn, { buffer, offset: 64 }, [2]],
          ['copyBufferToTexture', { buffer, offset: 64 }, row(3), [2]],
          ['resolveQuerySet', queries.handle, 0, 1, buffer, 256],
        ];
        return { each };
      });
    });
  };
  return { target, declare };
}
