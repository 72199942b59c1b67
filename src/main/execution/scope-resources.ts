import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import type { ImageView, ImageViewDescriptor } from '../../rhi/images/image-view.js';
import type { BindGroup, BindGroupEntry } from '../../rhi/pipelines/bind-group.js';
import type { BindGroupLayout } from '../../rhi/pipelines/bind-group-layout.js';
import { fail } from '../../shared/errors.js';
import type { BindGroupHandle } from '../../shared/handles.js';
import { isDrawnTo, isTarget, mipSize } from '../compiler/declarations.js';
import type { AttachmentDatabase } from '../graph/attachment-database.js';
import type { ScopeState } from '../graph/scope-state.js';
import type { Use } from '../graph/use.js';
import type { BindGroupCache } from '../resources/bind-group-cache.js';

/** The formats that a pipeline must have to draw in a scope. */
export interface ScopeFormats {
  readonly colorFormats: readonly GPUTextureFormat[];
  readonly depthFormat: GPUTextureFormat | undefined;
  readonly sampleCount: number;
}

/** The view that a render pass takes for a use. Both aspects of a depth-stencil image are always attached. */
export function targetView(image: Image, use: Use): ImageView {
  const { dimension } = image.shape;
  if (image.mipLevels * image.arraySize === 1 && !use.viewFormat) return image.view();
  const baseArrayLayer = dimension === '3d' ? 0 : use.first;
  return image.view({
    dimension,
    format: use.viewFormat,
    baseMipLevel: use.firstMip,
    mipLevelCount: 1,
    baseArrayLayer,
  });
}

/** The attachments that a scope declared, as real resources. Main thread only. Valid until its frame ends. */
export class ScopeResources {
  /** @internal */
  constructor(
    private readonly scope: ScopeState,
    private readonly attachments: AttachmentDatabase,
    private readonly bindGroups: BindGroupCache,
  ) {}

  /** Of its render targets; 0 if it has none. */
  get width(): number {
    return this.sizeAlong('width');
  }

  get height(): number {
    return this.sizeAlong('height');
  }

  get formats(): ScopeFormats {
    const colorFormats: GPUTextureFormat[] = [];
    let depthFormat: GPUTextureFormat | undefined;
    let sampleCount = 1;
    for (const use of this.scope.declaration.uses) {
      if (!isDrawnTo(use)) continue;
      const image = this.attachments.resources[use.attachment] as Image;
      if (use.usage === 'color') colorFormats.push(use.viewFormat ?? image.format);
      else depthFormat = image.format;
      sampleCount = image.sampleCount;
    }
    return { colorFormats, depthFormat, sampleCount };
  }

  image(id: string): Image {
    const resource = this.attachments.resources[this.useOf(id).attachment];
    return resource?.kind === 'image' ? resource : fail('invalid-argument', `"${id}" is a buffer, not an image`);
  }

  buffer(id: string): Buffer {
    const resource = this.attachments.resources[this.useOf(id).attachment];
    return resource?.kind === 'buffer' ? resource : fail('invalid-argument', `"${id}" is an image, not a buffer`);
  }

  /** By default, the view that the scope declared; if it declared several, the first that is no render target. */
  view(id: string, descriptor?: ImageViewDescriptor): ImageView {
    const image = this.image(id);
    if (descriptor) return image.view(descriptor);
    const use = this.useOf(id);
    return isTarget(use) ? targetView(image, use) : image.view(use.view);
  }

  /** A bind group for a job's data. It is kept for as long as frames go on asking for it. */
  bindGroup(layout: BindGroupLayout, entries: readonly BindGroupEntry[]): BindGroupHandle {
    return this.cachedGroup(layout, entries).handle;
  }

  /** The same as a WebGPU object on the scope's device, for `recordOnMainThread`. */
  nativeBindGroup(layout: BindGroupLayout, entries: readonly BindGroupEntry[]): GPUBindGroup {
    const group = this.cachedGroup(layout, entries);
    for (const resource of group.resources) this.checkDeclared(resource);
    return group.nativeOn(this.scope.device);
  }

  /** Throws if the object is an attachment or query pool that the scope has not declared. @internal */
  checkDeclared(object: Referent): void {
    const { scope } = this;
    if (object.kind === 'query pool') {
      if (scope.queries.some(({ pool }) => pool === object)) return;
      fail(
        'invalid-operation',
        `scope "${scope.id}" records with query pool "${object.name}"; declare it with useQueryPool`,
      );
    }
    const { frameAttachment } = object as Partial<Image>;
    if (frameAttachment === undefined) return;
    const { resources } = this.attachments;
    for (const { attachment } of scope.declaration.uses) if (resources[attachment] === object) return;
    this.refuseUndeclared(frameAttachment);
  }

  private cachedGroup(layout: BindGroupLayout, entries: readonly BindGroupEntry[]): BindGroup {
    return this.bindGroups.get(layout, entries, `bind group of ${this.scope.id}`);
  }

  private sizeAlong(axis: 'width' | 'height'): number {
    const use = this.scope.declaration.uses.find(isDrawnTo);
    return use ? mipSize(this.attachments.declarations[use.attachment].shape[axis], use.firstMip) : 0;
  }

  private useOf(id: string): Use {
    const index = this.attachments.indexOf.get(id);
    let found: Use | undefined;
    for (const use of this.scope.declaration.uses) {
      if (use.attachment === index && (!found || (isTarget(found) && !isTarget(use)))) found = use;
    }
    return found ?? this.refuseUndeclared(id);
  }

  private refuseUndeclared(id: string): never {
    fail('invalid-operation', `scope "${this.scope.id}" records with "${id}", which it does not use; declare the use`);
  }
}
