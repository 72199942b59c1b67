import type { CommandEncoder } from '../commands/command-encoder.js';
import { fail } from '../errors.js';
import type { BufferHandle } from '../handles.js';
import type { Range } from '../jobs.js';
import { type IndirectSignatureData, isWork } from './indirect-buffer-layout.js';

/** Where sequences lie. Plain data, for a job's data. */
export interface IndirectSequences {
  /** `signature.data`. */
  readonly signature: IndirectSignatureData;
  /** Default: the signature's. */
  readonly byteStride?: number;
  /** With it, the GPU reads each draw's or dispatch's arguments from here as it runs. */
  readonly buffer?: BufferHandle;
  /** Of sequence 0 in `buffer`. Default 0. */
  readonly byteOffset?: number;
  /** Sequence 0 is at its start. Views and root constants are read from here, and without a `buffer` so is the rest. */
  readonly memory?: Uint8Array;
}

/** Checks the signature and the stride, and returns the stride. */
export function strideOf({
  signature,
  byteStride = signature?.byteStride,
}: Pick<IndirectSequences, 'signature' | 'byteStride'>): number {
  if (!signature?.commands) fail('invalid-argument', 'indirect sequences need the `data` of a signature');
  if (byteStride >= signature.byteStride && byteStride % 4 === 0) return byteStride;
  return fail('invalid-argument', `the stride must be a multiple of 4 from ${signature.byteStride}, not ${byteStride}`);
}

/** The words of the first `count` sequences. */
export function wordsOf(memory: Uint8Array, count: number, byteStride: number): Int32Array {
  if (!ArrayBuffer.isView(memory) || memory.byteOffset % 4) {
    fail('invalid-argument', 'the memory of indirect sequences must be a typed array that starts on a multiple of 4');
  }
  if (count * byteStride > memory.byteLength) {
    fail('invalid-argument', `${count} sequences of ${byteStride} bytes overrun memory of ${memory.byteLength}`);
  }
  return new Int32Array(memory.buffer, memory.byteOffset, (count * byteStride) / 4);
}

/** WebGPU has no multi-draw and cannot bind indirectly, so a sequence becomes the ordinary commands that it stands for. */
export function executeSequences(commands: CommandEncoder, sequences: IndirectSequences, { first, end }: Range): void {
  const { signature, buffer, byteOffset = 0, memory } = sequences;
  const stride = strideOf(sequences);
  if (!(Number.isInteger(first) && Number.isInteger(end) && first >= 0 && end >= first)) {
    fail('invalid-argument', `executeIndirect: ${first} to ${end} is no range of sequences`);
  }
  if (!buffer && !memory) fail('invalid-argument', 'executeIndirect needs a buffer, memory, or both');
  if (byteOffset % 4) fail('invalid-argument', `executeIndirect: the offset ${byteOffset} is no multiple of 4`);
  const settings = signature.commands.filter((command) => !isWork(command));
  const [work] = signature.commands.filter((command) => isWork(command));
  if (settings.length && !memory) {
    fail('unsupported', `WebGPU cannot read ${settings[0].type} from a buffer; give the memory that the CPU wrote too`);
  }
  const words = memory ? wordsOf(memory, end, stride) : new Int32Array(0);

  for (let start = first * stride; start < end * stride; start += stride) {
    const at = (start + work.offset) / 4;
    // A sequence that nobody wrote is all zeros, and names no buffer.
    if (!buffer && words[at] === 0) continue;
    for (const setting of settings) {
      const from = (start + setting.offset) / 4;
      const view = words[from] as BufferHandle;
      if (setting.type === 'rootConstants')
        commands.setRootConstants(words.subarray(from, from + setting.byteCount / 4));
      else if (view === 0) continue;
      else if (setting.type === 'vertexBufferView') {
        commands.setVertexBuffer(setting.slot, view, words[from + 1] >>> 0, words[from + 2] >>> 0);
      } else {
        commands.setIndexBuffer(
          view,
          words[from + 3] === 2 ? 'uint16' : 'uint32',
          words[from + 1] >>> 0,
          words[from + 2] >>> 0,
        );
      }
    }
    if (buffer) {
      const offset = byteOffset + 4 * at;
      if (work.type === 'draw') commands.drawIndirect(buffer, offset);
      else if (work.type === 'drawIndexed') commands.drawIndexedIndirect(buffer, offset);
      else commands.dispatchWorkgroupsIndirect(buffer, offset);
    } else if (work.type === 'draw') commands.draw(words[at], words[at + 1], words[at + 2], words[at + 3]);
    else if (work.type === 'dispatch') commands.dispatchWorkgroups(words[at], words[at + 1], words[at + 2]);
    else commands.drawIndexed(words[at], words[at + 1], words[at + 2], words[at + 3], words[at + 4]);
  }
}
