import { MAX_BIND_GROUPS, Op } from '../../shared/commands/command-table.js';
import { SLOT_MASK } from '../../shared/handles.js';
import { textAt } from '../../shared/names.js';
import type { NativeObject, Referent } from '../handle-table.js';
import type { Pipeline } from '../pipelines/pipeline.js';

export type BindingEncoder = GPURenderPassEncoder | GPURenderBundleEncoder | GPUComputePassEncoder;

/** Dawn's binding reads a typed array's whole buffer, and crashes on a shared one, so values pass through this. */
const scratch = /* @__PURE__ */ new Uint32Array(16);

/** A checked stream, ready to be replayed, and the commands that render and compute passes have in common. */
export class ReplayState {
  /** By handle slot. Only the slots that the current stream uses are valid. */
  readonly natives: NativeObject[] = [];
  readonly referents: Referent[] = [];
  words: Int32Array = new Int32Array(0);
  floats: Float32Array = new Float32Array(0);
  start = 0;
  end = 0;
  constants: GPUBindGroup | undefined;
  /** Where the commands that set the pipeline, each bind group and the root constants last stood; 0 if nowhere. */
  pipelineAt = 0;
  readonly groupAt = new Int32Array(MAX_BIND_GROUPS);
  rootAt = 0;
  /** Whether root constants go through a bind group, which every change of binding must then keep right. */
  emulatesRoot = false;
  private borrowedGroup = -1;

  rewind(): void {
    this.pipelineAt = this.rootAt = 0;
    this.groupAt.fill(0);
    this.emulatesRoot = false;
    this.borrowedGroup = -1;
  }

  /** Lets go of the objects of earlier streams, whose slots may rest for a long time. */
  forget(): void {
    for (const slots of [this.natives, this.referents] as unknown[][]) slots.fill(undefined);
  }

  native<Native extends NativeObject>(at: number): Native {
    return this.natives[this.words[at] & SLOT_MASK] as Native;
  }

  /** Notes a command that sets a binding, and makes its call if there is an encoder. False for any other command. */
  bind(encoder: BindingEncoder | undefined, at: number): boolean {
    const opcode = this.words[at] & 0xff;
    if (opcode === Op.setPipeline) this.pipelineAt = at;
    else if (opcode === Op.setBindGroup || opcode === Op.setConstants) this.groupAt[this.words[at + 1]] = at;
    else if (opcode === Op.setImmediates || opcode === Op.setRootOffset) this.rootAt = at;
    else return false;
    this.emulatesRoot ||= opcode === Op.setRootOffset;
    if (encoder) {
      this.call(encoder, at);
      if (this.emulatesRoot) this.bindRoot(encoder);
    }
    return true;
  }

  /** Sets on a new pass all that has been noted. */
  restore(encoder: BindingEncoder): void {
    for (const at of [this.pipelineAt, ...this.groupAt, this.rootAt]) if (at !== 0) this.call(encoder, at);
    if (this.emulatesRoot) this.bindRoot(encoder);
  }

  /** Makes the call of a debug command. False for any other command. */
  debug(encoder: GPUDebugCommandsMixin, at: number): boolean {
    const opcode = this.words[at] & 0xff;
    if (opcode === Op.pushDebugGroup) encoder.pushDebugGroup(textAt(this.words, at + 1));
    else if (opcode === Op.insertDebugMarker) encoder.insertDebugMarker(textAt(this.words, at + 1));
    else if (opcode === Op.popDebugGroup) encoder.popDebugGroup();
    else return false;
    return true;
  }

  private call(encoder: BindingEncoder, at: number): void {
    const { words } = this;
    const opcode = words[at] & 0xff;
    const length = words[at] >>> 8;
    if (opcode === Op.setPipeline) (encoder as GPURenderPassEncoder).setPipeline(this.native(at + 1));
    else if (opcode === Op.setConstants) encoder.setBindGroup(words[at + 1], this.constants, [words[at + 2]]);
    else if (opcode === Op.setBindGroup) {
      const offsets = Array.from(words.subarray(at + 3, at + length), (offset) => offset >>> 0);
      encoder.setBindGroup(words[at + 1], this.native<GPUBindGroup>(at + 2), offsets);
    } else if (opcode === Op.setImmediates) {
      for (let word = 1; word < length; word++) scratch[word - 1] = words[at + word];
      encoder.setImmediates(0, scratch);
    }
  }

  /** The root constants take the group after the pipeline's own, which the stream may have set for another pipeline. */
  private bindRoot(encoder: BindingEncoder): void {
    if (this.pipelineAt === 0) return;
    const group = (this.referents[this.words[this.pipelineAt + 1] & SLOT_MASK] as Pipeline).rootConstantsGroup;
    const borrowed = this.borrowedGroup;
    if (borrowed >= 0 && borrowed !== group && this.groupAt[borrowed] !== 0) this.call(encoder, this.groupAt[borrowed]);
    if (group >= 0) encoder.setBindGroup(group, this.constants, [this.words[this.rootAt + 1]]);
    this.borrowedGroup = group;
  }
}
