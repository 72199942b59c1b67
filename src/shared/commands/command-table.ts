import type { HandleKind } from '../handles.js';

/** How an argument is stored in its word. `text` and `words` take the rest of the command. */
export type ArgumentType = HandleKind | 'uint' | 'int' | 'float' | 'text' | 'words';

/** `state` is render pass state, which a render bundle cannot hold. `any` goes in every kind of scope. */
export type CommandClass = 'render' | 'state' | 'compute' | 'copy' | 'any';

export interface CommandDefinition {
  readonly class: CommandClass;
  readonly arguments: Readonly<Record<string, ArgumentType>>;
}

const uints = <Name extends string>(...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, 'uint'])) as Record<Name, 'uint'>;
const bufferLayout = { buffer: 'buffer', ...uints('offset', 'bytesPerRow', 'rowsPerImage') } as const;
const region = (name: string) =>
  ({
    [name]: 'image',
    ...uints(...['MipLevel', 'X', 'Y', 'Z', 'Aspect'].map((part) => name + part)),
  }) as Record<string, ArgumentType>;
const extent = uints('width', 'height', 'depthOrArrayLayers');

/**
 * Every command. In a stream one is a header word, `opcode | length << 8` with the length in words, and then its
 * arguments in this order. Opcodes are positions in this table and captures store them, so add only at the end.
 */
export const COMMANDS = {
  drawIndexed: {
    class: 'render',
    arguments: { ...uints('indexCount', 'instanceCount', 'firstIndex'), baseVertex: 'int', firstInstance: 'uint' },
  },
  draw: { class: 'render', arguments: uints('vertexCount', 'instanceCount', 'firstVertex', 'firstInstance') },
  setBindGroup: { class: 'any', arguments: { index: 'uint', bindGroup: 'bind group', dynamicOffsets: 'words' } },
  setPipeline: { class: 'any', arguments: { pipeline: 'pipeline' } },
  setVertexBuffer: { class: 'render', arguments: { slot: 'uint', buffer: 'buffer', ...uints('offset', 'size') } },
  setIndexBuffer: { class: 'render', arguments: { buffer: 'buffer', ...uints('bytesPerIndex', 'offset', 'size') } },
  /** Binds the stream's constants, which lie apart from its commands, so that new values leave the stream the same. */
  setConstants: { class: 'any', arguments: uints('index', 'offset') },
  setImmediates: { class: 'any', arguments: { values: 'words' } },
  /** Root constants on a device without immediates. They lie with the stream's constants. */
  setRootOffset: { class: 'any', arguments: uints('offset') },
  drawIndirect: { class: 'render', arguments: { buffer: 'buffer', offset: 'uint' } },
  drawIndexedIndirect: { class: 'render', arguments: { buffer: 'buffer', offset: 'uint' } },
  setViewport: {
    class: 'state',
    arguments: { x: 'float', y: 'float', width: 'float', height: 'float', minDepth: 'float', maxDepth: 'float' },
  },
  setScissorRect: { class: 'state', arguments: uints('x', 'y', 'width', 'height') },
  setBlendConstant: { class: 'state', arguments: { r: 'float', g: 'float', b: 'float', a: 'float' } },
  setStencilReference: { class: 'state', arguments: uints('reference') },
  beginOcclusionQuery: { class: 'state', arguments: { pool: 'query pool', index: 'uint' } },
  endOcclusionQuery: { class: 'state', arguments: {} },
  dispatchWorkgroups: { class: 'compute', arguments: uints('x', 'y', 'z') },
  dispatchWorkgroupsIndirect: { class: 'compute', arguments: { buffer: 'buffer', offset: 'uint' } },
  copyBufferToBuffer: {
    class: 'copy',
    arguments: { source: 'buffer', sourceOffset: 'uint', destination: 'buffer', ...uints('destinationOffset', 'size') },
  },
  clearBuffer: { class: 'copy', arguments: { buffer: 'buffer', ...uints('offset', 'size') } },
  copyBufferToTexture: { class: 'copy', arguments: { ...bufferLayout, ...region('destination'), ...extent } },
  copyTextureToBuffer: { class: 'copy', arguments: { ...bufferLayout, ...region('source'), ...extent } },
  copyTextureToTexture: { class: 'copy', arguments: { ...region('source'), ...region('destination'), ...extent } },
  resolveQuerySet: {
    class: 'copy',
    arguments: { pool: 'query pool', ...uints('firstQuery', 'queryCount'), destination: 'buffer', offset: 'uint' },
  },
  pushDebugGroup: { class: 'any', arguments: { label: 'text' } },
  popDebugGroup: { class: 'any', arguments: {} },
  insertDebugMarker: { class: 'any', arguments: { label: 'text' } },
  beginPredication: { class: 'any', arguments: { buffer: 'buffer', ...uints('offset', 'skipsOnZero') } },
  endPredication: { class: 'any', arguments: {} },
} as const satisfies Record<string, CommandDefinition>;

export type CommandName = keyof typeof COMMANDS;

export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];

/** Opcodes by name. */
export const Op = Object.fromEntries(COMMAND_NAMES.map((name, opcode) => [name, opcode])) as Readonly<
  Record<CommandName, number>
>;

export const ASPECTS: readonly GPUTextureAspect[] = ['all', 'depth-only', 'stencil-only'];
/** A size, or a row pitch, that was not given. */
export const UNSPECIFIED = 0xffffffff;

export const MAX_CONSTANT_BYTES = 1024;
export const MAX_ROOT_CONSTANT_BYTES = 64;
/** The largest offset alignment that WebGPU lets a device ask of uniform buffers. */
export const CONSTANT_ALIGNMENT = 256;
export const MAX_BIND_GROUPS = 8;
export const MAX_VERTEX_BUFFERS = 16;
