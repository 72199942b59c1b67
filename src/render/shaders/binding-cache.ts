import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { BindGroup, BindingResource } from '../../rhi/pipelines/bind-group.js';
import type { Rhi } from '../../rhi/rhi.js';
import { ALL_IMAGE_USAGES, BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { alignUp } from '../../shared/heap-view.js';
import { Identities, intern } from '../../shared/identities.js';
import type { Texture } from '../textures/texture.js';
import type { TextureMirror, TextureSystem } from '../textures/texture-system.js';
import type { GroupLayout, TypedBinding } from './group-layouts.js';
import type { ShaderResourceGroup } from './shader-resource-group.js';

/** Something that lives while `lastFrame` is kept recent. */
export interface Cached<Value = unknown> {
  readonly value: Value;
  readonly free: () => void;
  lastFrame: number;
}

/** A buffer for a binding's data. Every bind group with that binding from the same SRGs shares it. */
export interface Constants {
  buffer: Buffer | undefined;
  /** What was last written, for each constant. An SRG copies data as it is set, so identity tells of a change. */
  values: readonly unknown[];
}

const BLANK_FORMATS: Partial<Record<GPUTextureSampleType, GPUTextureFormat>> = {
  depth: 'depth16unorm',
  sint: 'rgba8sint',
  uint: 'rgba8uint',
};

/** The GPU objects that shader resource groups need: buffers for data, copies of textures, blanks and bind groups. */
export class BindingCache {
  frame = 0;
  private readonly buffers: BufferPool;
  private readonly images: ImagePool;
  private readonly ids = new Identities();
  private readonly entries = new Map<string, Cached>();

  constructor(
    private readonly rhi: Rhi,
    private readonly textures: TextureSystem,
  ) {
    this.buffers = new BufferPool(rhi, { name: 'shader constants', usage: BufferUsage.UNIFORM | BufferUsage.STORAGE });
    this.images = new ImagePool(rhi, { name: 'blank images', usage: ALL_IMAGE_USAGES });
  }

  /** `byteLength` is that of a typed array, which may decide the buffer's size. */
  constants(
    typeId: number,
    holders: readonly (ShaderResourceGroup | undefined)[],
    byteLength?: number,
  ): Cached<Constants> {
    const key = `constants ${typeId} ${holders.map((srg) => srg && this.ids.of(srg))} ${byteLength}`;
    const create = (): Constants => ({ buffer: undefined, values: [] });
    return this.use(key, create, ({ buffer }) => buffer?.dispose());
  }

  write(constants: Constants, name: string, values: readonly unknown[], data: ArrayBufferView): void {
    constants.buffer ??= this.buffers.createBuffer({ name, size: data.byteLength });
    constants.buffer.write(0, data);
    constants.values = values;
  }

  texture(texture: Texture): Cached<TextureMirror> {
    const { textures } = this;
    const acquire = (): TextureMirror => textures.acquire(texture);
    return this.use(`texture ${this.ids.of(texture)}`, acquire, (mirror) => textures.release(mirror));
  }

  /** Zeros, of the kind that the binding takes. */
  blank({ resource, typeId }: TypedBinding): Cached<BindingResource> {
    const { name, entry } = resource;
    const { texture, storageTexture } = entry;
    const create = () => {
      if (entry.buffer) return this.buffers.createBuffer({ name, size: alignUp(resource.layout().size, 16) });
      const dimension = (texture ?? storageTexture)?.viewDimension ?? '2d';
      const isMultisampled = texture?.multisampled;
      const usage = storageTexture ? ImageUsage.STORAGE_BINDING : isMultisampled ? ImageUsage.RENDER_ATTACHMENT : 0;
      return this.images.createImage({
        name,
        width: 1,
        format: storageTexture?.format ?? BLANK_FORMATS[texture?.sampleType ?? 'float'] ?? 'rgba8unorm',
        dimension: dimension === '1d' || dimension === '3d' ? dimension : '2d',
        isCubemap: dimension.startsWith('cube'),
        sampleCount: isMultisampled ? 4 : 1,
        usage: usage | ImageUsage.TEXTURE_BINDING,
      });
    };
    return this.use(`blank ${typeId} ${JSON.stringify(entry)}`, create, (blank) => blank.dispose());
  }

  group(name: string, { native, bindings }: GroupLayout, resources: readonly BindingResource[]): Cached<BindGroup> {
    const idOf = (bound: BindingResource): string | number =>
      'buffer' in bound ? `${this.ids.of(bound.buffer)}+${bound.offset}+${bound.size}` : this.ids.of(bound);
    const create = (): BindGroup => {
      const entries = resources.map((resource, at) => ({ binding: bindings[at].resource.entry.binding, resource }));
      return this.rhi.createBindGroup(native, entries, name);
    };
    return this.use(`group ${native.id} ${resources.map(idOf)}`, create, (group) => group.dispose());
  }

  evict(beforeFrame: number): void {
    for (const [key, { lastFrame, free }] of this.entries) {
      if (lastFrame >= beforeFrame) continue;
      this.entries.delete(key);
      free();
    }
  }

  dispose(): void {
    this.evict(Infinity);
    this.buffers.dispose();
    this.images.dispose();
  }

  private use<Value>(key: string, create: () => Value, free: (value: Value) => void): Cached<Value> {
    const cached = intern(this.entries, key, () => {
      const value = create();
      return { value, free: () => free(value), lastFrame: 0 };
    });
    cached.lastFrame = this.frame;
    return cached as Cached<Value>;
  }
}
