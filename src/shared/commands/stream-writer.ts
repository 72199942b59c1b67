import type { Arena } from '../arena.js';
import { fail } from '../errors.js';
import { HANDLE_KINDS, type HandleKind, SLOT_MASK } from '../handles.js';
import { alignUp } from '../heap-view.js';
import { COMMANDS, CONSTANT_ALIGNMENT, type CommandName, Op } from './command-table.js';
import { Header, StreamFlag, USE_LENGTH, Use } from './stream-layout.js';

export const MAX_STREAM_WORDS = 1 << 26;

const ARGUMENTS = Object.values(COMMANDS).map((command) => Object.entries<string>(command.arguments));
const floatBits = new Float32Array(1);
const floatWord = new Int32Array(floatBits.buffer);

function grown<Array extends Int32Array | Float64Array | Uint8Array>(array: Array, least: number): Array {
  if (least > MAX_STREAM_WORDS * (array instanceof Uint8Array ? 4 : 1)) {
    fail('limit-exceeded', `a command stream is over ${MAX_STREAM_WORDS * 4} bytes; split its scope into more items`);
  }
  const larger = new (array.constructor as new (length: number) => Array)(2 ** Math.ceil(Math.log2(least)));
  larger.set(array);
  return larger;
}

/**
 * The words, handle uses and constants of one recording. They grow in this thread's own memory and reach the heap in
 * one piece at the end, and then only if they differ from the previous recording.
 */
export class StreamWriter {
  words = new Int32Array(1024);
  length = 0;
  commandCount = 0;
  uses = new Float64Array(64 * USE_LENGTH);
  private useLength = 0;
  /** Where each slot's row in `uses` may be. An entry counts only if the row holds that handle, so none is cleared. */
  private useBySlot = new Int32Array(256);
  private constants = new Uint8Array(1024);
  private constantBytes = 0;

  reset(): void {
    this.length = this.commandCount = this.useLength = this.constantBytes = 0;
  }

  /** Adds a command of `length` words, header included, and returns where it starts. `words` may be new afterwards. */
  begin(opcode: number, length: number): number {
    const at = this.length;
    if (at + length > this.words.length) this.words = grown(this.words, at + length);
    this.words[at] = opcode | (length << 8);
    this.length = at + length;
    this.commandCount++;
    return at;
  }

  /** Checks the values against the command's definition and adds it. */
  write(name: CommandName, values: readonly number[]): void {
    const types = ARGUMENTS[Op[name]];
    const at = this.begin(Op[name], 1 + values.length);
    for (let index = 0; index < values.length; index++) {
      const [argument, type] = types[Math.min(index, types.length - 1)];
      let value = values[index];
      const isValid = type === 'float' ? Number.isFinite(value) : (type === 'int' ? value | 0 : value >>> 0) === value;
      if (!isValid) {
        this.length = at;
        this.commandCount--;
        fail('invalid-argument', `${name}: ${argument} cannot be ${String(value)}`);
      }
      if (type === 'float') {
        floatBits[0] = value;
        value = floatWord[0];
      }
      this.words[at + 1 + index] = value;
    }
  }

  /** Notes that the stream refers to a handle, and returns where its row in `uses` starts. */
  use(handle: number, kind: HandleKind, need = 0): number {
    if (typeof handle !== 'number' || (handle | 0) !== handle || handle <= 0) {
      fail('invalid-argument', `expected the .handle of a ${kind}, not ${String(handle)}`);
    }
    const slot = handle & SLOT_MASK;
    const kindIndex = kind === 'bind group' ? 2 : HANDLE_KINDS.indexOf(kind);
    if (slot >= this.useBySlot.length) this.useBySlot = grown(this.useBySlot, slot + 1);
    let row = this.useBySlot[slot];
    if (row < this.useLength && this.uses[row + Use.handle] === handle && this.uses[row + Use.kind] === kindIndex) {
      if (need > this.uses[row + Use.need] && kind !== 'pipeline') this.uses[row + Use.need] = need;
      return row;
    }
    row = this.useBySlot[slot] = this.useLength;
    this.useLength += USE_LENGTH;
    if (this.useLength > this.uses.length) this.uses = grown(this.uses, this.useLength);
    const { uses } = this;
    uses[row + Use.handle] = handle;
    uses[row + Use.kind] = kindIndex;
    uses[row + Use.need] = need;
    uses[row + Use.vertices] = uses[row + Use.instances] = 0;
    return row;
  }

  /** Copies the data among the stream's constants, padded with zeros, and returns its offset there. */
  addConstants(data: ArrayBufferView): number {
    const offset = this.constantBytes;
    this.constantBytes += alignUp(Math.max(data.byteLength, 1), CONSTANT_ALIGNMENT);
    if (this.constantBytes > this.constants.length) this.constants = grown(this.constants, this.constantBytes);
    this.constants.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), offset);
    this.constants.fill(0, offset + data.byteLength, this.constantBytes);
    return offset;
  }

  /** Puts the recording on the heap and fills in the header at that address. */
  publish(arena: Arena, address: number, flags: number, drawCount: number): void {
    const { heap } = arena;
    const { length, useLength, constantBytes } = this;
    const header = address >> 2;
    const memo = heap.i32[header + Header.memo];
    const isSame = length === heap.i32[header + Header.memoLength] && this.equals(heap.i32, memo >> 2);
    const words = length <= heap.i32[header + Header.memoCapacity] ? memo : arena.allocate(length * 4);
    const uses = arena.allocate(useLength * 8 + constantBytes);
    const constants = uses + useLength * 8;

    const { i32, f64 } = heap;
    if (!isSame) i32.set(this.words.subarray(0, length), words >> 2);
    for (let index = 0; index < useLength; index++) f64[(uses >> 3) + index] = this.uses[index];
    if (constantBytes > 0) heap.bytes.set(this.constants.subarray(0, constantBytes), constants);
    i32[header + Header.words] = words;
    i32[header + Header.length] = length;
    i32[header + Header.uses] = uses;
    i32[header + Header.useCount] = useLength / USE_LENGTH;
    i32[header + Header.constants] = constants;
    i32[header + Header.constantBytes] = constantBytes;
    i32[header + Header.commandCount] = this.commandCount;
    i32[header + Header.drawCount] = drawCount;
    i32[header + Header.flags] = flags | StreamFlag.finished | (isSame ? StreamFlag.same : 0);
  }

  private equals(other: Int32Array, start: number): boolean {
    const { words, length } = this;
    for (let index = 0; index < length; index++) if (words[index] !== other[start + index]) return false;
    return true;
  }
}
