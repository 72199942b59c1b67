import type { BufferHandle, QueryPoolHandle } from '../handles.js';
import { type CommandName, UNSPECIFIED } from './command-table.js';
import { type BufferCopy, bufferCopyWords, extentWords, type TextureCopy, textureCopyWords } from './copy-arguments.js';
import { RenderEncoder } from './render-encoder.js';

/**
 * Records WebGPU's commands into a stream in shared memory, with handles in place of GPU objects, and drops calls that
 * would set what is set already. A scope with a colour or depth attachment takes the render commands; any other takes
 * dispatches and copies, in any order. Any thread, inside the record job that was given it.
 */
export class CommandEncoder extends RenderEncoder {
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
    this.submit();
    this.writer.write(name, values);
  }
}
