import { Op, UNSPECIFIED } from '../../shared/commands/command-table.js';
import { SLOT_MASK } from '../../shared/handles.js';
import type { Referent } from '../handle-table.js';
import type { ReplayState } from './replay-state.js';

/** The render pass that a stream is replayed into. */
export interface PassTarget {
  readonly colorFormats: readonly (GPUTextureFormat | null)[];
  readonly depthStencilFormat?: GPUTextureFormat;
  readonly sampleCount: number;
  readonly depthReadOnly?: boolean;
  readonly stencilReadOnly?: boolean;
  readonly width: number;
  readonly height: number;
  /** The index in the pass's query set for one context's part of a query. Default: the query's own index. */
  occlusionQuery?(pool: Referent, index: number): number;
}

type RenderEncoder = GPURenderPassEncoder | GPURenderBundleEncoder;

const DRAW_INDEXED = Op.drawIndexed;
const DRAW = Op.draw;
const PLAIN_BIND_GROUP = Op.setBindGroup | (3 << 8);

export const sizeAt = (words: Int32Array, at: number): number | undefined =>
  words[at] >>> 0 === UNSPECIFIED ? undefined : words[at] >>> 0;

/** Makes the stream's calls. Without a `target` the encoder is a bundle's, and pass state is left out. */
export function replayRender(state: ReplayState, encoder: RenderEncoder, target: PassTarget | undefined): void {
  const { words, natives, groupAt, end } = state;
  state.rewind();
  for (let at = state.start; at < end; ) {
    const header = words[at];
    const opcode = header & 0xff;
    if (opcode === DRAW_INDEXED) {
      encoder.drawIndexed(words[at + 1], words[at + 2], words[at + 3], words[at + 4], words[at + 5]);
    } else if (opcode === DRAW) encoder.draw(words[at + 1], words[at + 2], words[at + 3], words[at + 4]);
    else if (header === PLAIN_BIND_GROUP && !state.emulatesRoot) {
      groupAt[words[at + 1]] = at;
      encoder.setBindGroup(words[at + 1], natives[words[at + 2] & SLOT_MASK] as GPUBindGroup);
    } else if (!state.bind(encoder, at) && !useBuffer(state, encoder, at) && !state.debug(encoder, at) && target) {
      setPassState(state, encoder as GPURenderPassEncoder, target, at);
    }
    at += header >>> 8;
  }
}

/** Makes only the calls that a bundle of the stream left out. They all come before its first draw. */
export function replayPassState(state: ReplayState, pass: GPURenderPassEncoder, target: PassTarget): void {
  const { words, end } = state;
  for (let at = state.start; at < end; at += words[at] >>> 8) {
    const opcode = words[at] & 0xff;
    if (opcode === DRAW_INDEXED || opcode === DRAW) return;
    setPassState(state, pass, target, at);
  }
}

/** Puts back what a stream may have changed, so that the next one starts as in a pass of its own. */
export function resetPassState(pass: GPURenderPassEncoder, { width, height }: PassTarget): void {
  pass.setViewport(0, 0, width, height, 0, 1);
  pass.setScissorRect(0, 0, width, height);
  pass.setBlendConstant([0, 0, 0, 0]);
  pass.setStencilReference(0);
}

function useBuffer(state: ReplayState, encoder: RenderEncoder, at: number): boolean {
  const { words } = state;
  switch (words[at] & 0xff) {
    case Op.setVertexBuffer:
      encoder.setVertexBuffer(
        words[at + 1],
        state.native<GPUBuffer>(at + 2),
        words[at + 3] >>> 0,
        sizeAt(words, at + 4),
      );
      return true;
    case Op.setIndexBuffer: {
      const format = words[at + 2] === 2 ? 'uint16' : 'uint32';
      encoder.setIndexBuffer(state.native(at + 1), format, words[at + 3] >>> 0, sizeAt(words, at + 4));
      return true;
    }
    case Op.drawIndirect:
      encoder.drawIndirect(state.native(at + 1), words[at + 2] >>> 0);
      return true;
    case Op.drawIndexedIndirect:
      encoder.drawIndexedIndirect(state.native(at + 1), words[at + 2] >>> 0);
      return true;
    default:
      return false;
  }
}

function setPassState(state: ReplayState, pass: GPURenderPassEncoder, target: PassTarget, at: number): void {
  const { words, floats } = state;
  switch (words[at] & 0xff) {
    case Op.setViewport:
      pass.setViewport(floats[at + 1], floats[at + 2], floats[at + 3], floats[at + 4], floats[at + 5], floats[at + 6]);
      break;
    case Op.setScissorRect:
      pass.setScissorRect(words[at + 1] >>> 0, words[at + 2] >>> 0, words[at + 3] >>> 0, words[at + 4] >>> 0);
      break;
    case Op.setBlendConstant:
      pass.setBlendConstant([floats[at + 1], floats[at + 2], floats[at + 3], floats[at + 4]]);
      break;
    case Op.setStencilReference:
      pass.setStencilReference(words[at + 1] >>> 0);
      break;
    case Op.beginOcclusionQuery: {
      const index = words[at + 2];
      pass.beginOcclusionQuery(target.occlusionQuery?.(state.referents[words[at + 1] & SLOT_MASK], index) ?? index);
      break;
    }
    case Op.endOcclusionQuery:
      pass.endOcclusionQuery();
  }
}
