import {
  type Access,
  type AttachmentUsage,
  type LoadOp,
  STENCIL_ASPECT,
  type Subresources,
  type UseDeclaration,
} from '../compiler/declarations.js';
import type { UseOptions } from './use-options.js';

/**
 * A use with its defaults filled in, and with the values that may change from frame to frame under one plan.
 * A class, because V8 takes to allocating an object literal in the old generation once a large graph's have survived.
 */
export class Use implements UseDeclaration {
  readonly firstMip: number;
  readonly endMip: number;
  readonly first: number;
  readonly end: number;
  readonly loadOp: LoadOp;
  readonly storeOp: GPUStoreOp;
  readonly device: number = -1;
  /** Copies, since the caller may use its options again. */
  readonly clear: UseOptions['clear'];
  readonly view: GPUTextureViewDescriptor | undefined;

  constructor(
    readonly attachment: number,
    readonly usage: AttachmentUsage,
    readonly access: Access,
    part: Subresources,
    readonly aspects: number,
    readonly viewFormat: GPUTextureFormat | undefined,
    readonly source: number,
    options: UseOptions,
  ) {
    const isStencil = usage === 'depthStencil' && aspects === STENCIL_ASPECT;
    const clear = isStencil ? options.stencilClear : options.clear;
    const implied = clear !== undefined ? 'clear' : usage === 'resolve' || options.overwrites ? 'dontCare' : 'load';
    this.firstMip = part.firstMip;
    this.endMip = part.endMip;
    this.first = part.first;
    this.end = part.end;
    this.loadOp = (isStencil ? options.stencilLoadOp : options.loadOp) ?? implied;
    this.storeOp = (isStencil ? options.stencilStoreOp : options.storeOp) ?? 'store';
    this.clear = clear && typeof clear === 'object' ? channelsOf(clear) : clear;
    this.view = options.view && { ...options.view };
  }
}

function channelsOf(color: GPUColor | readonly number[]): number[] {
  return Symbol.iterator in color ? [...color] : [color.r, color.g, color.b, color.a];
}
