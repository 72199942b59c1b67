import type { Arena } from '../arena.js';
import { fail } from '../errors.js';
import type { BufferHandle, QueryPoolHandle } from '../handles.js';
import type { Range } from '../jobs.js';
import { BaseEncoder } from './base-encoder.js';
import { type CommandName, MAX_VERTEX_BUFFERS, Op, UNSPECIFIED } from './command-table.js';
import { FIRST_VERTEX_BUFFER_BIT, StreamFlag, Use } from './stream-layout.js';

const DRAW = Op.draw;
const DRAW_INDEXED = Op.drawIndexed;
/** The index buffer's row among the bound buffers. */
const INDEX_SLOT = MAX_VERTEX_BUFFERS;

/** The commands of a render pass. Any thread. */
export class RenderEncoder extends BaseEncoder {
  /** Handle, offset and size for each vertex buffer slot and the index buffer. */
  private readonly buffers = new Float64Array(3 * (INDEX_SLOT + 1));
  private bytesPerIndex = 0;
  private indexRow = 0;
  /** How many indices the draws so far have shown that the index buffer must hold; -1 if none is set. */
  private indicesChecked = -1;
  private isQueryOpen = false;

  /** @internal */
  override begin(arena: Arena, address: number, range: Range): void {
    super.begin(arena, address, range);
    this.buffers.fill(0);
    this.indicesChecked = -1;
    this.isQueryOpen = false;
  }

  /** @internal */
  override finish(): void {
    if (this.isQueryOpen) fail('invalid-operation', 'an occlusion query was begun and not ended in the same list');
    super.finish();
  }

  setVertexBuffer(slot: number, buffer: BufferHandle, offset = 0, size = UNSPECIFIED): void {
    if ((slot & (MAX_VERTEX_BUFFERS - 1)) !== slot) fail('invalid-argument', `there is no vertex buffer slot ${slot}`);
    if (this.isBound(slot, buffer, offset, size)) return;
    this.bind(slot, buffer, offset, size, 'setVertexBuffer', [slot, buffer, offset, size]);
    this.bound |= 1 << (FIRST_VERTEX_BUFFER_BIT + slot);
  }

  setIndexBuffer(buffer: BufferHandle, format: GPUIndexFormat, offset = 0, size = UNSPECIFIED): void {
    if (format !== 'uint16' && format !== 'uint32') fail('invalid-argument', `"${format}" is no index format`);
    const bytes = format === 'uint16' ? 2 : 4;
    if (bytes === this.bytesPerIndex && this.isBound(INDEX_SLOT, buffer, offset, size)) return;
    this.indexRow = this.bind(INDEX_SLOT, buffer, offset, size, 'setIndexBuffer', [buffer, bytes, offset, size]);
    this.bytesPerIndex = bytes;
    this.indicesChecked = 0;
  }

  draw(vertexCount: number, instanceCount = 1, firstVertex = 0, firstInstance = 0): void {
    if (!this.isRenderPass || !areCounts(vertexCount, instanceCount, firstVertex, firstInstance)) {
      this.refuseDraw('draw', [vertexCount, instanceCount, firstVertex, firstInstance]);
    }
    this.countDraw('draw', vertexCount, instanceCount);
    const at = this.writer.begin(DRAW, 5);
    const { words } = this.writer;
    words[at + 1] = vertexCount;
    words[at + 2] = instanceCount;
    words[at + 3] = firstVertex;
    words[at + 4] = firstInstance;
  }

  drawIndexed(indexCount: number, instanceCount = 1, firstIndex = 0, baseVertex = 0, firstInstance = 0): void {
    if (
      !this.isRenderPass ||
      !areCounts(indexCount, instanceCount, firstIndex, firstInstance) ||
      (baseVertex | 0) !== baseVertex
    ) {
      this.refuseDraw('drawIndexed', [indexCount, instanceCount, firstIndex, baseVertex, firstInstance]);
    }
    if (firstIndex + indexCount > this.indicesChecked) this.needIndices(firstIndex + indexCount);
    this.countDraw('drawIndexed', indexCount, instanceCount);
    const at = this.writer.begin(DRAW_INDEXED, 6);
    const { words } = this.writer;
    words[at + 1] = indexCount;
    words[at + 2] = instanceCount;
    words[at + 3] = firstIndex;
    words[at + 4] = baseVertex;
    words[at + 5] = firstInstance;
  }

  drawIndirect(buffer: BufferHandle, offset = 0): void {
    this.drawFrom('drawIndirect', buffer, offset, 16);
  }

  drawIndexedIndirect(buffer: BufferHandle, offset = 0): void {
    if (this.indicesChecked < 0) this.needIndices(0);
    this.drawFrom('drawIndexedIndirect', buffer, offset, 20);
  }

  setViewport(x: number, y: number, width: number, height: number, minDepth = 0, maxDepth = 1): void {
    this.write('setViewport', [x, y, width, height, minDepth, maxDepth]);
  }

  setScissorRect(x: number, y: number, width: number, height: number): void {
    this.write('setScissorRect', [x, y, width, height]);
  }

  /** Red, green, blue and alpha. */
  setBlendConstant(color: ArrayLike<number>): void {
    this.write('setBlendConstant', [color[0], color[1], color[2], color[3]]);
  }

  setStencilReference(reference: number): void {
    this.write('setStencilReference', [reference]);
  }

  /** The scope must use the pool, and the query must end in this list. */
  beginOcclusionQuery(pool: QueryPoolHandle, index: number): void {
    if (this.isQueryOpen) fail('invalid-operation', 'beginOcclusionQuery: a query is open already');
    this.writer.use(pool, 'query pool', index + 1);
    this.write('beginOcclusionQuery', [pool, index]);
    this.flags |= StreamFlag.unbundleable;
    this.isQueryOpen = true;
  }

  endOcclusionQuery(): void {
    if (!this.isQueryOpen) fail('invalid-operation', 'endOcclusionQuery: no query was begun in this list');
    this.write('endOcclusionQuery', []);
    this.isQueryOpen = false;
  }

  private isBound(slot: number, buffer: number, offset: number, size: number): boolean {
    const { buffers } = this;
    return buffers[3 * slot] === buffer && buffers[3 * slot + 1] === offset && buffers[3 * slot + 2] === size;
  }

  private bind(slot: number, buffer: number, offset: number, size: number, name: CommandName, words: number[]): number {
    const row = this.writer.use(buffer, 'buffer', size === UNSPECIFIED ? offset : offset + size);
    this.write(name, words);
    this.buffers[3 * slot] = buffer;
    this.buffers[3 * slot + 1] = offset;
    this.buffers[3 * slot + 2] = size;
    return row;
  }

  private needIndices(count: number): void {
    if (this.indicesChecked < 0) fail('invalid-operation', 'an indexed draw needs setIndexBuffer first');
    const bytes = count * this.bytesPerIndex;
    const size = this.buffers[3 * INDEX_SLOT + 2];
    if (bytes > size) fail('invalid-argument', `a draw needs ${bytes} bytes of indices, but only ${size} are bound`);
    const { uses } = this.writer;
    const need = this.indexRow + Use.need;
    uses[need] = Math.max(uses[need], this.buffers[3 * INDEX_SLOT + 1] + bytes);
    this.indicesChecked = count;
  }

  private countDraw(name: CommandName, vertices: number, instances: number): void {
    this.submitWithPipeline(name);
    const { uses } = this.writer;
    uses[this.pipelineRow + Use.vertices] += vertices * instances;
    uses[this.pipelineRow + Use.instances] += instances;
    this.drawCount++;
  }

  private drawFrom(name: CommandName, buffer: number, offset: number, argumentBytes: number): void {
    this.checkPlace(name);
    this.writer.use(buffer, 'buffer', offset + argumentBytes);
    this.countDraw(name, 0, 0);
    this.writer.write(name, [buffer, offset]);
  }

  private refuseDraw(name: CommandName, values: number[]): never {
    this.checkPlace(name);
    fail(
      'invalid-argument',
      `${name}(${values.join(', ')}): counts and offsets must be whole numbers from 0 to 2³¹ − 1`,
    );
  }
}

function areCounts(a: number, b: number, c: number, d: number): boolean {
  return (a | 0) === a && (b | 0) === b && (c | 0) === c && (d | 0) === d && (a | b | c | d) >= 0;
}
