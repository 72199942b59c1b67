import type { LoadOp } from '../../main/compiler/declarations.js';
import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Image } from '../../rhi/images/image.js';

/**
 * Names a slot or attachment as `Pass.Attachment`. `Pass` is `This`, `Parent`, `PipelineGlobal`, a sibling or a child.
 * `PipelineGlobal.Output` is the pipeline's output.
 */
export type AttachmentRef = string;

/** Whether a pass reads what is in a slot, writes it, or both. */
export type SlotType = 'input' | 'output' | 'inputOutput';

/** How a pass's scope uses what is in a slot. */
export type SlotUsage = 'color' | 'depthStencil' | 'shader' | 'copy' | 'resolve' | 'inputAssembly' | 'indirect';

/** A named input or output of a pass. */
export interface PassSlot {
  name: string;
  type: SlotType;
  /** Without one the attachment is only passed along, as a parent's are. */
  usage?: SlotUsage;
  /** The name under which the attachment goes into the pass's shader resource group. */
  shaderInputName?: string;
  /** The colour, or the depth, to clear to before the pass. */
  clear?: readonly number[] | number;
  /** For a colour or depth target. Default `'load'`, or `'clear'` with a clear value. */
  loadOp?: LoadOp;
  storeOp?: GPUStoreOp;
  /** These three apply where the attachment has a stencil aspect. */
  stencilClear?: number;
  stencilLoadOp?: LoadOp;
  stencilStoreOp?: GPUStoreOp;
  /** The part of an image that the pass uses, such as one mip level or one array layer. */
  view?: GPUTextureViewDescriptor;
  /** The pass also runs when nothing is in the slot. */
  optional?: boolean;
}

/** A transient attachment lives within a frame. An imported one keeps its content until its shape changes. */
export type PassLifetime = 'transient' | 'imported';

/** An image that a pass owns. */
export interface PassImage {
  name: string;
  /** Default `'transient'`. */
  lifetime?: PassLifetime;
  /** An image of your own to import. It then decides the size and format. */
  image?: Image;
  /** Default `'rgba16float'`. */
  format?: GPUTextureFormat;
  width?: number;
  height?: number;
  arraySize?: number;
  /** `'pipeline'` follows the pipeline's `samples`. */
  sampleCount?: number | 'pipeline';
  mipLevels?: number | 'full';
  /** Gives the width and height. Without it they are `width` and `height`, or else those of the pipeline's output. */
  sizeSource?: AttachmentRef;
  /** Scale the width and height, which are then rounded down to no less than 1. */
  sizeMultipliers?: readonly [number, number];
  formatSource?: AttachmentRef;
  multisampleSource?: AttachmentRef;
}

/** A buffer that a pass owns. */
export interface PassBuffer {
  name: string;
  /** Default `'transient'`. */
  lifetime?: PassLifetime;
  /** A buffer of your own to import. It then decides the size. */
  buffer?: Buffer;
  /** In bytes. */
  size?: number;
}

/** What every class of pass is made from. */
export interface PassOptions {
  /** Unique among its siblings, and without a dot. */
  name: string;
  /** Default true. */
  enabled?: boolean;
  slots?: readonly PassSlot[];
  images?: readonly PassImage[];
  buffers?: readonly PassBuffer[];
  /** What is in each slot, by the slot's name. */
  connections?: Readonly<Record<string, AttachmentRef>>;
  /** For an output slot, the input slot that it forwards while the pass is disabled. */
  fallbacks?: Readonly<Record<string, string>>;
  /** Slots that any pass may name as `PipelineGlobal.NAME`, by that name. */
  globals?: Readonly<Record<string, string>>;
  /** Siblings that run before this pass, whatever their place among the children. */
  executeAfter?: readonly string[];
  /** Siblings that run after this pass. */
  executeBefore?: readonly string[];
  /** Asked each frame once the draw lists are sorted. On false the pass and its subtree are left out of that frame. */
  runsWhen?: () => boolean;
}
