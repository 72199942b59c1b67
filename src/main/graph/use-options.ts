import type { OptionNames } from '../../shared/options.js';
import type { Access, LoadOp } from '../compiler/declarations.js';

/** A part of a buffer, in bytes. */
export interface ByteRange {
  /** Default 0. */
  offset?: number;
  /** Default: the rest of the buffer. */
  size?: number;
}

/** Which part of an image a scope uses. */
export interface ImageUseOptions {
  /** The part of an image. Default: all of it; for a render target, its first mip and layer. */
  view?: GPUTextureViewDescriptor;
}

/** For `useColorAttachment`. */
export interface ColorAttachmentOptions extends ImageUseOptions {
  /** The colour to clear to. Implies `loadOp: 'clear'`. */
  clear?: GPUColor | readonly number[];
  /** Default `'load'`, which gives zero at a transient's first use. */
  loadOp?: LoadOp;
  /** Default `'store'`. A transient that nothing reads later is discarded all the same. */
  storeOp?: GPUStoreOp;
  /** The slice of a 3D image. Default 0. */
  depthSlice?: number;
}

/** For `useDepthStencilAttachment`. The operations default as a colour attachment's do. */
export interface DepthStencilAttachmentOptions extends ImageUseOptions {
  /** Default `'readWrite'`. */
  access?: Access;
  /** The depth to clear to. Implies `loadOp: 'clear'`. */
  clear?: number;
  loadOp?: LoadOp;
  storeOp?: GPUStoreOp;
  /** The stencil value to clear to. Implies `stencilLoadOp: 'clear'`. */
  stencilClear?: number;
  stencilLoadOp?: LoadOp;
  stencilStoreOp?: GPUStoreOp;
}

/** For `useResolveAttachment`. */
export interface ResolveAttachmentOptions extends ImageUseOptions {
  /** The id of the multisampled colour attachment, which this scope must already use. */
  source: string;
}

/** For `useShaderAttachment` and `useCopyAttachment`. */
export interface AccessOptions extends ImageUseOptions {
  /** Default `'read'`. */
  access?: Access;
  /** The part of a buffer. Default: all of it. */
  range?: ByteRange;
  /** A promise to write all of that part before reading any. It is then not zeroed, and earlier writers may be culled. */
  overwrites?: boolean;
}

/** The options of any use. */
export interface UseOptions
  extends AccessOptions,
    Omit<ColorAttachmentOptions, 'clear'>,
    Omit<DepthStencilAttachmentOptions, 'clear'>,
    Partial<ResolveAttachmentOptions> {
  clear?: ColorAttachmentOptions['clear'] | number;
}

// biome-ignore format: a list of names
export const USE_NAMES: OptionNames<UseOptions> = {
  access: 0, view: 0, range: 0, overwrites: 0, clear: 0, loadOp: 0, storeOp: 0, stencilClear: 0, stencilLoadOp: 0,
  stencilStoreOp: 0, depthSlice: 0, source: 0,
};

/** For `useQueryPool`. */
export interface QueryPoolUseOptions {
  /** The first query index. Default 0. */
  first?: number;
  /** The last, included. Default: the pool's last. */
  last?: number;
  /** `'local'`, the default, orders the scope after the pool's previous local user; `'global'` does not. */
  type?: 'local' | 'global';
  /** Default `'write'`, to run queries. `'read'` is for resolving them. */
  access?: Access;
}
