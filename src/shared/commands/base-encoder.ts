import type { Arena } from '../arena.js';
import { fail } from '../errors.js';
import type { BindGroupHandle, PipelineHandle } from '../handles.js';
import type { Range } from '../jobs.js';
import {
  COMMANDS,
  type CommandName,
  MAX_BIND_GROUPS,
  MAX_CONSTANT_BYTES,
  MAX_ROOT_CONSTANT_BYTES,
  Op,
} from './command-table.js';
import { Header, ROOT_CONSTANTS_BIT, StreamFlag, Use } from './stream-layout.js';
import { StreamWriter } from './stream-writer.js';

const SET_BIND_GROUP = Op.setBindGroup;
const SET_PIPELINE = Op.setPipeline;
const MAX_LABEL_LENGTH = 256;
const UNLIMITED = 2 ** 30 - 1;

/** The commands that every kind of scope takes: items, pipelines and bindings. Any thread. */
export class BaseEncoder {
  /** @internal */
  protected readonly writer = new StreamWriter();
  /** @internal */
  protected isRenderPass = false;
  /** @internal */
  protected flags = 0;
  /** @internal */
  protected drawCount = 0;
  /** @internal Which bind groups, vertex buffers and root constants are set. */
  protected bound = 0;
  /** @internal The current pipeline's row among the uses, or -1. */
  protected pipelineRow = -1;
  /** @internal How many more draws, dispatches or copies may follow. */
  protected submitsLeft = 0;
  private arena: Arena | undefined;
  private address = 0;
  private range: Range = { first: 0, end: 0 };
  private itemsLeft = 0;
  private hasImmediates = false;
  private pipeline = 0;
  private readonly bindGroups = new Int32Array(MAX_BIND_GROUPS);
  private readonly dynamicOffsets: (readonly number[] | undefined)[] = [];
  private debugDepth = 0;

  /** @internal Starts recording the stream whose header is at that address. */
  begin(arena: Arena, address: number, range: Range): void {
    const { i32 } = arena.heap;
    this.arena = arena;
    this.address = address;
    this.range = range;
    this.isRenderPass = i32[(address >> 2) + Header.isRenderPass] !== 0;
    this.hasImmediates = i32[(address >> 2) + Header.hasImmediates] !== 0;
    this.submitsLeft = this.itemsLeft = Math.min(range.end - range.first || UNLIMITED, UNLIMITED);
    this.flags = this.drawCount = this.bound = this.pipeline = this.debugDepth = 0;
    this.pipelineRow = -1;
    this.bindGroups.fill(0);
    this.writer.reset();
  }

  /** @internal Publishes the stream. */
  finish(): void {
    const arena = this.arena ?? fail('invalid-operation', 'the command list has ended');
    if (this.debugDepth > 0) fail('invalid-operation', 'a debug group was pushed and not popped');
    this.writer.publish(arena, this.address, this.flags, this.drawCount);
    this.arena = undefined;
    this.submitsLeft = 0;
  }

  /**
   * Says that the commands up to the next call belong to that item, which may then hold any number of draws,
   * dispatches or copies. Without this call each of them counts as one item.
   */
  beginItem(index: number): void {
    const { first, end } = this.range;
    if (end > first && !(index >= first && index < end)) {
      fail('invalid-argument', `item ${index} is outside this list's range, ${first} to ${end - 1}`);
    }
    if (--this.itemsLeft < 0) this.refuseSubmit();
    this.submitsLeft = UNLIMITED;
  }

  setPipeline(pipeline: PipelineHandle): void {
    if (pipeline === this.pipeline && this.pipelineRow >= 0) return;
    const { writer } = this;
    this.pipelineRow = writer.use(pipeline, 'pipeline', -1);
    this.pipeline = pipeline;
    const at = writer.begin(SET_PIPELINE, 2);
    writer.words[at + 1] = pipeline;
  }

  setBindGroup(index: number, bindGroup: BindGroupHandle, dynamicOffsets?: readonly number[]): void {
    const { writer, bindGroups } = this;
    if (bindGroups[index] === bindGroup && bindGroup > 0 && sameOffsets(this.dynamicOffsets[index], dynamicOffsets)) {
      return;
    }
    checkGroupIndex(index);
    writer.use(bindGroup, 'bind group');
    if (dynamicOffsets === undefined) {
      const at = writer.begin(SET_BIND_GROUP, 3);
      writer.words[at + 1] = index;
      writer.words[at + 2] = bindGroup;
    } else writer.write('setBindGroup', [index, bindGroup, ...dynamicOffsets]);
    bindGroups[index] = bindGroup;
    this.dynamicOffsets[index] = dynamicOffsets?.slice();
    this.bound |= 1 << index;
  }

  /**
   * Binds up to 1,024 bytes as the uniform at binding 0 of that group, whose layout must be the device's
   * `constantsLayout`. Values that change from frame to frame do not spoil the stream's render bundle.
   */
  setConstants(index: number, data: ArrayBufferView): void {
    checkGroupIndex(index);
    checkConstants('setConstants', data, MAX_CONSTANT_BYTES);
    this.writer.write('setConstants', [index, this.writer.addConstants(data)]);
    this.bindGroups[index] = 0;
    this.bound |= 1 << index;
  }

  /** Sets the shader's `var<immediate>`, up to 64 bytes. It draws the same on a device without immediates. */
  setRootConstants(data: ArrayBufferView): void {
    checkConstants('setRootConstants', data, MAX_ROOT_CONSTANT_BYTES);
    const { writer } = this;
    if (this.hasImmediates) {
      // All 64 bytes are set, so that what a shorter call leaves out reads as zero here too.
      const at = writer.begin(Op.setImmediates, 1 + MAX_ROOT_CONSTANT_BYTES / 4);
      const bytes = new Uint8Array(writer.words.buffer, 4 * (at + 1), MAX_ROOT_CONSTANT_BYTES);
      bytes.fill(0).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    } else writer.write('setRootOffset', [writer.addConstants(data)]);
    this.bound |= 1 << ROOT_CONSTANTS_BIT;
  }

  pushDebugGroup(label: string): void {
    this.write('pushDebugGroup', labelWords(label));
    this.debugDepth++;
  }

  popDebugGroup(): void {
    if (this.debugDepth === 0) fail('invalid-operation', 'popDebugGroup: no debug group is open');
    this.write('popDebugGroup', []);
    this.debugDepth--;
  }

  insertDebugMarker(label: string): void {
    this.write('insertDebugMarker', labelWords(label));
  }

  /** @internal Adds a command that is off the hot path, with every check that its definition implies. */
  protected write(name: CommandName, values: readonly number[]): void {
    this.checkPlace(name);
    this.writer.write(name, values);
    if (COMMANDS[name].class === 'state') {
      this.flags |= StreamFlag.setsPassState | (this.drawCount > 0 ? StreamFlag.unbundleable : 0);
    }
  }

  /** @internal */
  protected checkPlace(name: CommandName): void {
    const place = COMMANDS[name].class;
    if (place === 'any' || (place === 'render' || place === 'state') === this.isRenderPass) return;
    const needs = this.isRenderPass ? 'without' : 'with';
    fail('invalid-operation', `${name} needs a scope ${needs} a colour or depth attachment`);
  }

  /** @internal Counts a draw or dispatch, and notes what was bound at its pipeline's first. Later ones have at least as much. */
  protected submitWithPipeline(name: CommandName): void {
    const row = this.pipelineRow;
    if (row < 0) fail('invalid-operation', `${name}: no pipeline is set; every command list starts with none`);
    this.submit();
    const { uses } = this.writer;
    if (uses[row + Use.need] < 0) uses[row + Use.need] = this.bound;
  }

  /** @internal */
  protected submit(): void {
    if (--this.submitsLeft < 0) this.refuseSubmit();
  }

  private refuseSubmit(): never {
    if (!this.arena) fail('invalid-operation', 'the command list has ended');
    const size = this.range.end - this.range.first;
    fail(
      'invalid-operation',
      `more items were submitted than the ${size} of this list's range; raise setEstimatedItemCount, or group draws with beginItem`,
    );
  }
}

function sameOffsets(a: readonly number[] | undefined, b: readonly number[] | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  return a.length === b.length && a.every((offset, index) => offset === b[index]);
}

function checkGroupIndex(index: number): void {
  if ((index & (MAX_BIND_GROUPS - 1)) !== index) fail('invalid-argument', `there is no bind group ${index}`);
}

function checkConstants(name: string, data: ArrayBufferView, limit: number): void {
  if (!ArrayBuffer.isView(data)) fail('invalid-argument', `${name} takes a typed array`);
  if (data.byteLength > limit) fail('limit-exceeded', `${name} takes up to ${limit} bytes, not ${data.byteLength}`);
}

function labelWords(label: string): number[] {
  const length = Math.min(label.length, MAX_LABEL_LENGTH);
  return [length, ...Array.from({ length }, (_, unit) => label.charCodeAt(unit))];
}
