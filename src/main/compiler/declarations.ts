// What the compiler knows of a frame: plain data, with no GPU object, job, clear value or item count in it.
import type { QueueClass } from '../../rhi/images/image-descriptor.js';

/** What a scope does to an attachment. */
export type Access = 'read' | 'write' | 'readWrite';

/** The role of an attachment in a scope. */
export type AttachmentUsage =
  | 'color'
  | 'depthStencil'
  | 'resolve'
  | 'subpassInput'
  | 'shader'
  | 'copy'
  | 'inputAssembly'
  | 'indirect'
  | 'predication'
  | 'shadingRate';

/** WebGPU's load operations, and `'dontCare'`, which loads zero. */
export type LoadOp = GPULoadOp | 'dontCare';

/** Who owns an attachment. `'history'` is written this frame, and is the next frame's `'previous'`. */
export type AttachmentLifetime = 'transient' | 'imported' | 'swapChain' | 'history' | 'previous';

/** Stands for any list that is empty, so that most scopes allocate none and compare by identity. */
export const NONE: readonly never[] = [];

/** The list with one more item. It grows in place, unless it is {@link NONE}. */
export function appended<Item>(list: readonly Item[], item: Item): readonly Item[] {
  if (list === NONE) return [item];
  (list as Item[]).push(item);
  return list;
}

/** The bit for colour, depth or a buffer's bytes. */
export const MAIN_ASPECT = 1;
export const STENCIL_ASPECT = 2;

/** The shape of an attachment. A buffer is one mip with one aspect, and has no format. */
export interface Shape {
  readonly format: GPUTextureFormat | undefined;
  readonly dimension: GPUTextureDimension;
  readonly width: number;
  readonly height: number;
  /** Array layers, the depth of a 3D image, or the bytes of a buffer. */
  readonly extent: number;
  readonly mipLevels: number;
  readonly sampleCount: number;
  readonly isCubemap: boolean;
  readonly aspects: number;
  /** All that an import allows; for the graph's own, what is wanted beyond the declared uses. */
  readonly usage: number;
}

export interface AttachmentDeclaration {
  readonly id: string;
  readonly lifetime: AttachmentLifetime;
  readonly shape: Shape;
  /** The devices that hold an import. */
  readonly deviceMask: number;
  /** The queue classes that may use it. Undefined means all. */
  readonly sharedQueues: readonly QueueClass[] | undefined;
}

/** A box of subresources. `first` and `end` count along {@link Shape.extent}. */
export interface Subresources {
  readonly firstMip: number;
  readonly endMip: number;
  readonly first: number;
  readonly end: number;
  readonly aspects: number;
}

export interface UseDeclaration extends Subresources {
  readonly attachment: number;
  readonly usage: AttachmentUsage;
  readonly access: Access;
  readonly viewFormat: GPUTextureFormat | undefined;
  /** Anything but `'load'` means that the scope replaces all of it. */
  readonly loadOp: LoadOp;
  readonly storeOp: GPUStoreOp;
  /** For a resolve, the index among the scope's uses of its source. Otherwise -1. */
  readonly source: number;
  /** In a copy between devices, the device of this end. Otherwise -1: the scope's. */
  readonly device: number;
}

export interface ScopeDeclaration {
  readonly id: string;
  /** A depth-stencil use is listed once for each aspect, since each has load and store operations of its own. */
  readonly uses: readonly UseDeclaration[];
  readonly after: readonly string[];
  readonly before: readonly string[];
  /** Fences and query pools are numbered in the order that the frame first names them. */
  readonly signals: readonly number[];
  readonly waits: readonly number[];
  readonly localQueryPools: readonly number[];
  readonly usesQueries: boolean;
  readonly queueClass: QueueClass;
  readonly device: number;
  readonly isKept: boolean;
  /** How its commands are made. Only streams are known to leave a pass fit for the next scope. */
  readonly work: 'stream' | 'callback' | 'deviceCopy';
}

export interface GraphDeclaration {
  readonly attachments: readonly AttachmentDeclaration[];
  readonly scopes: readonly ScopeDeclaration[];
}

export const writes = (use: UseDeclaration): boolean => use.access !== 'read';

/** Whether what was there before the scope can show in its result. */
export const observes = (use: UseDeclaration): boolean => use.access === 'read' || use.loadOp === 'load';

export const isDrawnTo = (use: UseDeclaration): boolean => use.usage === 'color' || use.usage === 'depthStencil';

export const isTarget = (use: UseDeclaration): boolean => isDrawnTo(use) || use.usage === 'resolve';

/** Its predicates are read ahead of its pass, so the pass is its own and begins only when all of it is recorded. */
export const isPredicated = ({ uses }: ScopeDeclaration): boolean => uses.some(({ usage }) => usage === 'predication');

export const deviceOf = (scope: ScopeDeclaration, use: UseDeclaration): number =>
  use.device < 0 ? scope.device : use.device;

/** Whether the attachment has no contents when the frame begins. */
export const startsEmpty = ({ lifetime }: AttachmentDeclaration): boolean =>
  lifetime === 'transient' || lifetime === 'history';

export const mipSize = (size: number, mip: number): number => Math.max(1, size >> mip);

/** Whether the part has every mip, and every layer or byte. */
export const spansAll = (part: Subresources, shape: Shape): boolean =>
  part.end - part.first === shape.extent && part.endMip - part.firstMip === shape.mipLevels;

export function overlap(a: Subresources, b: Subresources): boolean {
  const sharesMips = a.firstMip < b.endMip && b.firstMip < a.endMip;
  return sharesMips && a.first < b.end && b.first < a.end && (a.aspects & b.aspects) !== 0;
}
