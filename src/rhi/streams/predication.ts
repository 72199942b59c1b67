import { Op } from '../../shared/commands/command-table.js';
import { fail } from '../../shared/errors.js';
import { SLOT_MASK } from '../../shared/handles.js';
import type { Buffer } from '../buffers/buffer.js';
import { BufferPool } from '../buffers/buffer-pool.js';
import type { Device } from '../device.js';
import type { BindGroup } from '../pipelines/bind-group.js';
import type { Pipeline } from '../pipelines/pipeline.js';
import type { Rhi } from '../rhi.js';
import { BufferUsage, ShaderStage } from '../usage.js';
import code from './predication.wgsl';
import type { ReplayState } from './replay-state.js';

/** The words of `Record` in predication.wgsl. */
const RECORD_WORDS = 8;
const LEADER = 5;
const SKIPS_ON_ZERO = 6;
const PREDICATE = 7;
const WORKGROUP_SIZE = 64;

/** The indirect command that stands in for a draw or dispatch, and how many words of arguments it reads. */
function standIn(opcode: number): [opcode: number, words: number] | undefined {
  if (opcode === Op.draw || opcode === Op.drawIndirect) return [Op.drawIndirect, 4];
  if (opcode === Op.drawIndexed || opcode === Op.drawIndexedIndirect) return [Op.drawIndexedIndirect, 5];
  if (opcode === Op.dispatchWorkgroups || opcode === Op.dispatchWorkgroupsIndirect) {
    return [Op.dispatchWorkgroupsIndirect, 3];
  }
}

/** Bytes that only the GPU has, on their way into a record. */
interface Fetch {
  source: GPUBuffer;
  offset: number;
  word: number;
  wordCount: number;
}

/**
 * Predication for one stream, which WebGPU lacks. Each predicated draw or dispatch becomes an indirect one, and a
 * compute pass ahead of them empties those to be skipped. The CPU never waits for the predicate.
 */
export class Predication {
  private readonly pool: BufferPool;
  private readonly pipeline: Pipeline;
  private records: { buffer: Buffer; group: BindGroup } | undefined;
  /** The stream with its stand-ins, from word 1, since replay takes position 0 to mean none. */
  private words: Int32Array | undefined;

  constructor(
    private readonly rhi: Rhi,
    private readonly device: Device,
    private readonly name: string,
  ) {
    const deviceMask = 1 << device.index;
    const layout = rhi.bindGroupLayout([{ binding: 0, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } }]);
    this.pool = new BufferPool(rhi, { name, usage: BufferUsage.STORAGE | BufferUsage.INDIRECT, deviceMask });
    this.pipeline = rhi.createComputePipeline({ name: 'predication', code, layouts: [layout], deviceMask });
  }

  /** Encodes the pass that decides. Nothing in the stream can write what it reads, as the scope declares it read-only. */
  decide(stream: Int32Array, encoder: GPUCommandEncoder): void {
    const words = [0];
    const records: number[] = [];
    const fetches: Fetch[] = [];
    const handlesAt: number[] = [];
    let span: { at: number; leader: number } | undefined;
    for (let at = 0; at < stream.length; at += stream[at] >>> 8) {
      const opcode = stream[at] & 0xff;
      const [indirect, wordCount = 0] = (span && standIn(opcode)) ?? [];
      const record = records.length;
      if (opcode === Op.beginPredication) span = { at, leader: record };
      else if (opcode === Op.endPredication) span = undefined;
      else if (!span || indirect === undefined) words.push(...stream.subarray(at, at + (stream[at] >>> 8)));
      else {
        records.push(0, 0, 0, 0, 0, 0, 0, 0);
        records[record + LEADER] = span.leader / RECORD_WORDS;
        records[record + SKIPS_ON_ZERO] = stream[span.at + 3];
        if (record === span.leader) fetches.push(this.fetch(stream, span.at, record + PREDICATE, 1));
        if (opcode === indirect) fetches.push(this.fetch(stream, at, record, wordCount));
        else {
          if (opcode !== Op.dispatchWorkgroups) this.checkFirstInstance(stream[at + wordCount]);
          for (let word = 0; word < wordCount; word++) records[record + word] = stream[at + 1 + word];
        }
        handlesAt.push(words.push(indirect | (3 << 8), 0, 4 * record) - 2);
      }
    }

    const { buffer, group } = this.recordsOf(4 * Math.max(records.length, RECORD_WORDS));
    for (const at of handlesAt) words[at] = buffer.handle;
    this.words = Int32Array.from(words);
    buffer.write(0, Int32Array.from(records));
    for (const { source, offset, word, wordCount } of fetches) {
      encoder.copyBufferToBuffer(source, offset, buffer.native, 4 * word, 4 * wordCount);
    }
    const pass = encoder.beginComputePass({ label: this.name });
    pass.setPipeline(this.pipeline.nativeOn(this.device.index) as GPUComputePipeline);
    pass.setBindGroup(0, group.nativeOn(this.device.index));
    pass.dispatchWorkgroups(Math.ceil(handlesAt.length / WORKGROUP_SIZE) || 1);
    pass.end();
    this.device.calls += fetches.length + 5;
  }

  /** Points replay at the stand-ins of the last `decide`, once. Returns the buffer that they read. */
  substitute(state: ReplayState): GPUBuffer | undefined {
    const { words, records } = this;
    if (!words || !records) return undefined;
    this.words = undefined;
    state.words = words;
    state.floats = new Float32Array(words.buffer);
    state.start = 1;
    state.end = words.length;
    state.natives[records.buffer.handle & SLOT_MASK] = records.buffer.native;
    return records.buffer.native;
  }

  /** Drops a decision that a failed frame never used. */
  forget(): void {
    this.words = undefined;
  }

  dispose(): void {
    this.records?.group.dispose();
    this.pipeline.dispose();
    this.pool.dispose();
  }

  /** For a command whose first arguments are a buffer and an offset. */
  private fetch(stream: Int32Array, at: number, word: number, wordCount: number): Fetch {
    const buffer = this.rhi.handles.get(stream[at + 1], 'buffer') as Buffer;
    const offset = stream[at + 2] >>> 0;
    buffer.checkUse(offset + 4 * wordCount);
    buffer.checkUsage(BufferUsage.COPY_SRC);
    return { source: buffer.nativeOn(this.device.index), offset, word, wordCount };
  }

  private checkFirstInstance(firstInstance: number): void {
    if (firstInstance === 0 || this.device.features.has('indirect-first-instance')) return;
    fail(
      'unsupported',
      'a predicated draw cannot have a first instance here; check capabilities.indirectFirstInstance',
    );
  }

  private recordsOf(byteCount: number): { buffer: Buffer; group: BindGroup } {
    if (this.records && this.records.buffer.size >= byteCount) return this.records;
    const buffer = this.pool.createBuffer({ name: this.name, size: 2 ** Math.ceil(Math.log2(byteCount)) });
    this.records?.group.dispose();
    this.records?.buffer.dispose();
    const group = this.rhi.createBindGroup(this.pipeline.layouts[0], [{ binding: 0, resource: buffer }], this.name);
    this.records = { buffer, group };
    return this.records;
  }
}
