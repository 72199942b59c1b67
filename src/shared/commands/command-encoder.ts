import type { Arena } from '../arena.js';
import { fail } from '../errors.js';
import type { BufferHandle, QueryPoolHandle } from '../handles.js';
import { executeSequences, type IndirectSequences } from '../indirect/indirect-sequences.js';
import type { Range } from '../jobs.js';
import { type CommandName, UNSPECIFIED } from './command-table.js';
import { type BufferCopy, bufferCopyWords, extentWords, type TextureCopy, textureCopyWords } from './copy-arguments.js';
import { RenderEncoder } from './render-encoder.js';
import { StreamFlag } from './stream-layout.js';

/**
 * Records WebGPU's commands into a stream in shared memory, with handles in place of GPU objects, and drops calls that
 * would set what is set already. A scope with a colour or depth attachment takes the render commands; any other takes
 * dispatches and copies, in any order. Any thread. It is valid inside the record job that was given it.
 */
export class CommandEncoder extends RenderEncoder {
  private isPredicating = false;

  /** @internal */
  override begin(arena: Arena, address: number, range: Range): void {
    super.begin(arena, address, range);
    this.isPredicating = false;
  }

  /** @internal */
  override finish(): void {
    if (this.isPredicating) fail('invalid-operation', 'predication was begun and not ended in the same list');
    super.finish();
  }

  /** Runs that range of sequences. Each counts as one item, and what the last one set stays set. */
  executeIndirect(sequences: IndirectSequences, range: Range): void {
    executeSequences(this, sequences, range);
  }

  /**
   * Until `endPredication`, the GPU skips draws and dispatches if the 32-bit word at `offset` is zero, or with
   * `'nonZero'` if it is not. The scope must use the buffer as `'predication'`.
   */
  beginPredication(buffer: BufferHandle, offset = 0, skipWhen: 'zero' | 'nonZero' = 'zero'): void {
    if (this.isPredicating) fail('invalid-operation', 'beginPredication: predication does not nest');
    if (offset % 4 || (skipWhen !== 'zero' && skipWhen !== 'nonZero')) {
      fail(
        'invalid-argument',
        `beginPredication takes a multiple of 4 and 'zero' or 'nonZero', not ${offset} and ${skipWhen}`,
      );
    }
    this.writer.use(buffer, 'buffer', offset + 4);
    this.write('beginPredication', [buffer, offset, Number(skipWhen === 'zero')]);
    this.flags |= StreamFlag.predicated;
    this.isPredicating = true;
  }

  endPredication(): void {
    if (!this.isPredicating) fail('invalid-operation', 'endPredication: none was begun in this list');
    this.write('endPredication', []);
    this.isPredicating = false;
  }

  dispatchWorkgroups(x: number, y = 1, z = 1): void {
    this.dispatch('dispatchWorkgroups', [x, y, z]);
  }

  dispatchWorkgroupsIndirect(buffer: BufferHandle, offset = 0): void {
    this.writer.use(buffer, 'buffer', offset + 12);
    this.dispatch('dispatchWorkgroupsIndirect', [buffer, offset]);
  }

  copyBufferToBuffer(
    source: BufferHandle,
    sourceOffset: number,
    destination: BufferHandle,
    destinationOffset: number,
    size: number,
  ): void {
    this.writer.use(source, 'buffer', sourceOffset + size);
    this.writer.use(destination, 'buffer', destinationOffset + size);
    this.copy('copyBufferToBuffer', [source, sourceOffset, destination, destinationOffset, size]);
  }

  clearBuffer(buffer: BufferHandle, offset = 0, size = UNSPECIFIED): void {
    this.writer.use(buffer, 'buffer', size === UNSPECIFIED ? offset : offset + size);
    this.copy('clearBuffer', [buffer, offset, size]);
  }

  /** `size` is width, height and depth or layers. */
  copyBufferToTexture(source: BufferCopy, destination: TextureCopy, size: readonly number[]): void {
    this.copyTexels('copyBufferToTexture', source, destination, size);
  }

  copyTextureToBuffer(source: TextureCopy, destination: BufferCopy, size: readonly number[]): void {
    this.copyTexels('copyTextureToBuffer', destination, source, size);
  }

  copyTextureToTexture(source: TextureCopy, destination: TextureCopy, size: readonly number[]): void {
    this.writer.use(source.texture, 'image');
    this.writer.use(destination.texture, 'image');
    const words = [...textureCopyWords(source), ...textureCopyWords(destination), ...extentWords(size)];
    this.copy('copyTextureToTexture', words);
  }

  resolveQuerySet(pool: QueryPoolHandle, first: number, count: number, destination: BufferHandle, offset = 0): void {
    this.writer.use(pool, 'query pool', first + count);
    this.writer.use(destination, 'buffer', offset + 8 * count);
    this.copy('resolveQuerySet', [pool, first, count, destination, offset]);
  }

  private dispatch(name: CommandName, values: readonly number[]): void {
    this.checkPlace(name);
    this.submitWithPipeline(name);
    this.writer.write(name, values);
  }

  private copyTexels(name: CommandName, buffer: BufferCopy, texture: TextureCopy, size: readonly number[]): void {
    this.writer.use(buffer.buffer, 'buffer', buffer.offset);
    this.writer.use(texture.texture, 'image');
    this.copy(name, [...bufferCopyWords(buffer), ...textureCopyWords(texture), ...extentWords(size)]);
  }

  private copy(name: CommandName, values: readonly number[]): void {
    this.checkPlace(name);
    if (this.isPredicating) fail('unsupported', `${name} cannot be predicated in WebGPU; copy in a compute shader`);
    this.submit();
    this.writer.write(name, values);
  }
}
