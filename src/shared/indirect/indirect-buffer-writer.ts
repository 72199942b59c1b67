import { UNSPECIFIED } from '../commands/command-table.js';
import { Owned } from '../disposable.js';
import { fail } from '../errors.js';
import type { BufferHandle } from '../handles.js';
import { checkOptions, type OptionNames } from '../options.js';
import { commandKey, type IndirectSignatureData } from './indirect-buffer-layout.js';
import { strideOf, wordsOf } from './indirect-sequences.js';

/** What a writer needs of a `Buffer`. */
export interface MappableBuffer {
  readonly isDisposed: boolean;
  readonly devices: readonly { readonly capabilities: { readonly indirectFirstInstance: boolean } }[];
  map(byteOffset: number, byteCount: number): Uint8Array;
  unmap(mapped: Uint8Array): void;
}

/** For `new IndirectBufferWriter`. Give `buffer`, `memory` or both. */
export interface IndirectBufferWriterOptions {
  /** `signature.data`. */
  signature: IndirectSignatureData;
  maxSequences: number;
  /** A multiple of 4. Default: the signature's, which is the least. */
  byteStride?: number;
  /** Gets all `maxSequences` sequences at each `flush`. */
  buffer?: MappableBuffer;
  /** Of sequence 0 in `buffer`. Default 0. */
  byteOffset?: number;
  /** Gets each write at once, with sequence 0 at its start. On the heap, jobs can write sequences side by side. */
  memory?: Uint8Array;
}

// biome-ignore format: a list of names
const NAMES: OptionNames<IndirectBufferWriterOptions> = {
  signature: 0, maxSequences: 0, byteStride: 0, buffer: 0, byteOffset: 0, memory: 0,
};

/**
 * Writes indirect sequences into memory, a buffer, or both. Writes go to the current sequence and do not advance it.
 * Any thread. One with a buffer belongs to the main thread.
 *
 * @example
 * ```ts
 * const writer = new IndirectBufferWriter({ signature, memory, maxSequences });
 * for (let i = range.first; i < range.end && writer.seek(i); i++) writer.draw(6, 1, 0, i);
 * ```
 */
export class IndirectBufferWriter extends Owned {
  private readonly words: Int32Array;
  private readonly strideWords: number;
  private readonly maxSequences: number;
  /** In words, by command. */
  private readonly offsets = new Map<string, number>();
  private readonly rootConstantBytes: number = 0;
  private readonly buffer: MappableBuffer | undefined;
  private readonly byteOffset: number;
  private readonly takesFirstInstance: boolean;
  private mapped: Uint8Array | undefined;
  private sequence = 0;
  private isDisposed = false;

  constructor(options: IndirectBufferWriterOptions) {
    super();
    checkOptions('an indirect writer', options, NAMES);
    const { signature, maxSequences, buffer, byteOffset = 0, memory } = options;
    const byteStride = strideOf(options);
    if (!Number.isInteger(maxSequences) || maxSequences < 1) {
      fail('invalid-argument', `maxSequences must be a whole number of at least 1, not ${maxSequences}`);
    }
    if (!buffer && !memory) fail('invalid-argument', 'an indirect writer needs a buffer, memory, or both');
    if (!buffer && byteOffset) fail('invalid-argument', 'byteOffset is for a buffer; give a subarray of the memory');
    const given = memory && wordsOf(memory, maxSequences, byteStride);
    this.mapped = buffer?.map(byteOffset, maxSequences * byteStride);
    // A map starts as zeros, so what was written before a flush is kept apart from it.
    this.words = given ?? new Int32Array((maxSequences * byteStride) / 4);
    this.strideWords = byteStride / 4;
    this.maxSequences = maxSequences;
    this.buffer = buffer;
    this.byteOffset = byteOffset;
    this.takesFirstInstance = buffer?.devices.every(({ capabilities }) => capabilities.indirectFirstInstance) ?? true;
    for (const command of signature.commands) {
      this.offsets.set(commandKey(command), command.offset / 4);
      if (command.type === 'rootConstants') this.rootConstantBytes = command.byteCount;
    }
  }

  get currentSequenceIndex(): number {
    return this.sequence;
  }

  /** False, without moving, if there is no such sequence. */
  seek(index: number): boolean {
    const exists = Number.isInteger(index) && index >= 0 && index < this.maxSequences;
    if (exists) this.sequence = index;
    return exists;
  }

  /** False, without moving, at the last sequence. */
  nextSequence(): boolean {
    return this.seek(this.sequence + 1);
  }

  draw(vertexCount: number, instanceCount = 1, firstVertex = 0, firstInstance = 0): this {
    this.checkFirstInstance(firstInstance);
    return this.put('draw', [vertexCount, instanceCount, firstVertex, firstInstance]);
  }

  drawIndexed(indexCount: number, instanceCount = 1, firstIndex = 0, baseVertex = 0, firstInstance = 0): this {
    this.checkFirstInstance(firstInstance);
    if ((baseVertex | 0) !== baseVertex) fail('invalid-argument', `drawIndexed: baseVertex cannot be ${baseVertex}`);
    return this.put('drawIndexed', [indexCount, instanceCount, firstIndex, baseVertex >>> 0, firstInstance]);
  }

  dispatch(x: number, y = 1, z = 1): this {
    return this.put('dispatch', [x, y, z]);
  }

  /** In bytes. The size defaults to the rest of the buffer. */
  setVertexView(slot: number, buffer: BufferHandle, offset = 0, size: number = UNSPECIFIED): this {
    return this.put(commandKey({ type: 'vertexBufferView', slot }), [buffer, offset, size]);
  }

  /** In bytes. The size defaults to the rest of the buffer. */
  setIndexView(buffer: BufferHandle, format: GPUIndexFormat, offset = 0, size: number = UNSPECIFIED): this {
    if (format !== 'uint16' && format !== 'uint32') fail('invalid-argument', `"${format}" is no index format`);
    return this.put('indexBufferView', [buffer, offset, size, format === 'uint16' ? 2 : 4]);
  }

  /** Exactly as many bytes as the layout reserves. */
  setRootConstants(data: ArrayBufferView): this {
    const at = this.place('rootConstants');
    if (data?.byteLength !== this.rootConstantBytes) {
      fail(
        'invalid-argument',
        `the layout has ${this.rootConstantBytes} bytes of root constants, not ${data?.byteLength}`,
      );
    }
    this.remap();
    const { buffer, byteOffset } = this.words;
    new Uint8Array(buffer, byteOffset + 4 * at).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    return this;
  }

  /** Publishes the sequences to the buffer, and unmaps it until the next write. */
  flush(): void {
    const { buffer, mapped, words } = this;
    this.mapped = undefined;
    if (!buffer || !mapped || buffer.isDisposed) return;
    mapped.set(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
    buffer.unmap(mapped);
  }

  /** Flushes first. */
  dispose(): void {
    this.flush();
    this.isDisposed = true;
  }

  private checkFirstInstance(firstInstance: number): void {
    if (firstInstance === 0 || this.takesFirstInstance) return;
    fail(
      'unsupported',
      'this device skips indirect draws with a first instance; check capabilities.indirectFirstInstance',
    );
  }

  private place(key: string): number {
    if (this.isDisposed) fail('invalid-operation', 'the indirect writer was disposed of');
    const offset = this.offsets.get(key) ?? fail('invalid-argument', `the indirect layout has no ${key}`);
    return this.sequence * this.strideWords + offset;
  }

  private remap(): void {
    this.mapped ??= this.buffer?.map(this.byteOffset, this.words.byteLength);
  }

  private put(key: string, values: number[]): this {
    const at = this.place(key);
    for (const value of values) {
      if (value >>> 0 !== value) fail('invalid-argument', `${key}: ${value} is no unsigned 32-bit number`);
    }
    this.remap();
    for (let index = 0; index < values.length; index++) this.words[at + index] = values[index];
    return this;
  }
}
