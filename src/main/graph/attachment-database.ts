import { Buffer } from '../../rhi/buffers/buffer.js';
import { Image } from '../../rhi/images/image.js';
import type { QueueClass } from '../../rhi/images/image-descriptor.js';
import type { Rhi } from '../../rhi/rhi.js';
import { SwapChain } from '../../rhi/swap-chain.js';
import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import type { AttachmentDeclaration, AttachmentLifetime, Shape } from '../compiler/declarations.js';
import {
  bufferShape,
  GRAPH_BUFFER_NAMES,
  GRAPH_IMAGE_NAMES,
  type GraphBufferDescriptor,
  type GraphImageDescriptor,
  imageDescriptorOf,
  imageShape,
} from './shapes.js';

/** The two attachments of a history. */
export interface History {
  /** The id of what this frame writes. It starts empty, as a transient does. */
  readonly current: string;
  /** The id of what the last frame that wrote it left. Read-only. */
  readonly previous: string;
  /** True when `previous` is all zero: at first, after a change of shape, and when asked for. */
  readonly isReset: boolean;
}

/** What a history takes beside its descriptor. */
export interface HistoryOptions {
  /** Forget the past, as at a camera cut. */
  reset?: boolean;
}

/** What {@link AttachmentDatabase.findAttachment} tells. */
export interface AttachmentInfo {
  /** For a resource imported under several ids, the first. */
  readonly id: string;
  readonly kind: 'image' | 'buffer';
  readonly lifetime: AttachmentLifetime;
}

const HISTORY_IMAGE_NAMES = { ...GRAPH_IMAGE_NAMES, reset: 0 };
const HISTORY_BUFFER_NAMES = { ...GRAPH_BUFFER_NAMES, reset: 0 };

/** What declaring needs of the runtime. */
export interface GraphHost {
  readonly rhi: Rhi;
  wrap(native: GPUTexture | GPUBuffer): Image | Buffer;
  hasHistory(id: string, shape: Shape): boolean;
}

/** The buffers and images of one frame, by id. Main thread only. Use it while the frame is declared. */
export class AttachmentDatabase {
  /** @internal */
  readonly declarations: AttachmentDeclaration[] = [];
  /** By attachment. Imports are here from the start, and the graph's own once it is compiled. @internal */
  readonly resources: (Image | Buffer | undefined)[] = [];
  /** @internal */
  readonly swapChains = new Map<number, SwapChain>();
  /** For the attachment of each history's `current`, whether it is reset. `previous` is the next. @internal */
  readonly histories = new Map<number, boolean>();
  /** @internal */
  readonly indexOf = new Map<string, number>();
  /** By attachment, the last scope that declared a use of it. @internal */
  readonly lastUsers: (object | undefined)[] = [];
  /** @internal */
  isOpen = true;

  /** @internal */
  constructor(private readonly host: GraphHost) {}

  /** Lets scopes use an image, or the caller's own texture on device 0. If the id is taken, the first stays. */
  importImage(id: string, image: Image | GPUTexture): string {
    if (!this.isFree(id)) return id;
    const isNative = !(image instanceof Image) && typeof image?.createView === 'function';
    const resource = isNative ? this.host.wrap(image) : image;
    if (!(resource instanceof Image)) fail('invalid-argument', `importImage("${id}") takes an image or a GPUTexture`);
    this.addImport(id, resource);
    return id;
  }

  /** As {@link AttachmentDatabase.importImage}, for a buffer. */
  importBuffer(id: string, buffer: Buffer | GPUBuffer): string {
    if (!this.isFree(id)) return id;
    const isNative = !(buffer instanceof Buffer) && typeof buffer?.mapAsync === 'function';
    const resource = isNative ? this.host.wrap(buffer) : buffer;
    if (!(resource instanceof Buffer)) fail('invalid-argument', `importBuffer("${id}") takes a buffer or a GPUBuffer`);
    this.addImport(id, resource);
    return id;
  }

  /** Imports the current image, and presents it if a scope uses it and the frame succeeds. */
  importSwapChain(id: string, swapChain: SwapChain): string {
    this.checkFree(id);
    if (!(swapChain instanceof SwapChain)) fail('invalid-argument', `importSwapChain("${id}") takes a SwapChain`);
    const index = this.addImport(id, swapChain.currentImage);
    this.declarations[index] = { ...this.declarations[index], lifetime: 'swapChain' };
    this.swapChains.set(index, swapChain);
    return id;
  }

  /** An image that lives from the first scope that uses it to the last, and may share memory outside that. */
  createTransientImage(id: string, descriptor: GraphImageDescriptor): string {
    this.checkFree(id);
    checkOptions('createTransientImage', descriptor, GRAPH_IMAGE_NAMES);
    this.add(id, 'transient', imageShape(id, descriptor), descriptor.sharedQueues);
    return id;
  }

  /** As {@link AttachmentDatabase.createTransientImage}, for a buffer. */
  createTransientBuffer(id: string, descriptor: GraphBufferDescriptor): string {
    this.checkFree(id);
    checkOptions('createTransientBuffer', descriptor, GRAPH_BUFFER_NAMES);
    this.add(id, 'transient', bufferShape(id, descriptor));
    return id;
  }

  /** A pair of images that swap after each frame that writes `current` and succeeds. Never aliased. */
  createHistoryImage(id: string, descriptor: GraphImageDescriptor & HistoryOptions): History {
    checkOptions('createHistoryImage', descriptor, HISTORY_IMAGE_NAMES);
    return this.addHistory(id, imageShape(id, descriptor), descriptor);
  }

  /** As {@link AttachmentDatabase.createHistoryImage}, for buffers. */
  createHistoryBuffer(id: string, descriptor: GraphBufferDescriptor & HistoryOptions): History {
    checkOptions('createHistoryBuffer', descriptor, HISTORY_BUFFER_NAMES);
    return this.addHistory(id, bufferShape(id, descriptor), descriptor);
  }

  /** Whether an attachment has that id. */
  isAttachmentValid(id: string): boolean {
    return this.indexOf.has(id);
  }

  /** Undefined if no attachment has that id. */
  findAttachment(id: string): AttachmentInfo | undefined {
    const found = this.declarationOf(id);
    return found && { id: found.id, kind: found.shape.format ? 'image' : 'buffer', lifetime: found.lifetime };
  }

  /** Undefined if no image has that id. */
  getImageDescriptor(id: string): Required<Omit<GraphImageDescriptor, 'sharedQueues'>> | undefined {
    const shape = this.declarationOf(id)?.shape;
    return shape?.format ? imageDescriptorOf(shape) : undefined;
  }

  /** Undefined if no buffer has that id. */
  getBufferDescriptor(id: string): Required<GraphBufferDescriptor> | undefined {
    const shape = this.declarationOf(id)?.shape;
    return shape && !shape.format ? { size: shape.extent, usage: shape.usage } : undefined;
  }

  /** Ends the frame's hold on its resources. @internal */
  detach(): void {
    this.isOpen = false;
    for (const resource of this.resources) if (resource) resource.frameAttachment = undefined;
  }

  private declarationOf(id: string): AttachmentDeclaration | undefined {
    const index = this.indexOf.get(id);
    return index === undefined ? undefined : this.declarations[index];
  }

  private isFree(id: string): boolean {
    if (!this.isOpen)
      fail('invalid-operation', `cannot add the attachment "${id}": its frame is no longer being declared`);
    if (typeof id !== 'string' || !id) fail('invalid-argument', 'an attachment needs an id that is not empty');
    return !this.indexOf.has(id);
  }

  private checkFree(id: string): void {
    if (!this.isFree(id)) fail('invalid-argument', `the attachment id "${id}" is taken; choose another`);
  }

  private add(
    id: string,
    lifetime: AttachmentLifetime,
    shape: Shape,
    sharedQueues?: readonly QueueClass[],
    resource?: Image | Buffer,
  ): number {
    const index = this.declarations.length;
    this.declarations.push({ id, lifetime, shape, deviceMask: resource?.deviceMask ?? 0, sharedQueues });
    this.resources.push(resource);
    this.lastUsers.push(undefined);
    this.indexOf.set(id, index);
    return index;
  }

  private addImport(id: string, resource: Image | Buffer): number {
    if (resource.isDisposed) fail('stale-handle', `cannot import "${id}": "${resource.name}" was disposed of`);
    if (resource.rhi !== this.host.rhi) fail('invalid-argument', `cannot import "${id}": it belongs to another RHI`);
    const known = resource.frameAttachment === undefined ? undefined : this.indexOf.get(resource.frameAttachment);
    if (known !== undefined) {
      this.indexOf.set(id, known);
      return known;
    }
    const image = resource.kind === 'image' ? resource.shape : undefined;
    const shape = image ? imageShape(id, image) : bufferShape(id, resource as Buffer);
    resource.frameAttachment = id;
    return this.add(id, 'imported', shape, image?.sharedQueues, resource);
  }

  private addHistory(id: string, shape: Shape, options: HistoryOptions & Partial<GraphImageDescriptor>): History {
    const previous = `${id}.previous`;
    this.checkFree(id);
    this.checkFree(previous);
    const isReset = options.reset === true || !this.host.hasHistory(id, shape);
    this.histories.set(this.add(id, 'history', shape, options.sharedQueues), isReset);
    this.add(previous, 'previous', shape, options.sharedQueues);
    return { current: id, previous, isReset };
  }
}
