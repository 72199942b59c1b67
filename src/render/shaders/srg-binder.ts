import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { BindGroup, BindingResource } from '../../rhi/pipelines/bind-group.js';
import { type BindGroupLayout, Sampler } from '../../rhi/pipelines/bind-group-layout.js';
import type { Rhi } from '../../rhi/rhi.js';
import { BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import { Identities, intern } from '../../shared/identities.js';
import { Texture } from '../textures/texture.js';
import type { TextureSystem } from '../textures/texture-system.js';
import { bufferBytes, checkKind, isBufferValue, type ShaderResourceGroup } from './shader-resource-group.js';
import type { ShaderResource } from './shader-resources.js';

/** The bindings of one group, shared by all shaders that declare them alike. */
export interface GroupLayout {
  readonly id: number;
  readonly native: BindGroupLayout;
  /** Each with a number that is equal for equal names and types. */
  readonly bindings: readonly { readonly resource: ShaderResource; readonly typeId: number }[];
}

interface Cached<Value = unknown> {
  readonly value: Value;
  readonly free?: () => void;
  lastFrame: number;
}

/** The answer for one layout and list of SRGs, which holds until one of them, or a texture, changes. */
interface Answer {
  version: number;
  filled: Filled[];
  bindGroup?: BindGroup;
  parts: Cached[];
}

/** One binding of an answer: what it was found from, and the cached things that it keeps alive. */
interface Filled {
  readonly holder: ShaderResourceGroup | undefined;
  readonly value: unknown;
  readonly bound: BindingResource;
  readonly parts: Cached[];
}

/** What no frame has asked for in this many is freed. */
export const IDLE_FRAMES = 64;

const BLANK_FORMATS: Partial<Record<GPUTextureSampleType, GPUTextureFormat>> = {
  depth: 'depth16unorm',
  sint: 'rgba8sint',
  uint: 'rgba8uint',
};

function holderOf(srgs: readonly ShaderResourceGroup[], name: string): ShaderResourceGroup | undefined {
  for (const srg of srgs) if (srg.compiled.get(name) !== undefined) return srg;
  return undefined;
}

function describeType(resource: ShaderResource): string {
  const { name, entry } = resource;
  try {
    const layout = entry.buffer && resource.layout();
    // Nested structs spell out to a text that grows with their size, and no uniform buffer is larger than this.
    if (!layout || layout.size > 65536) return `${name} ${layout?.size}`;
    return name + JSON.stringify(layout, (_, part) => (part instanceof Map ? [...part] : part));
  } catch {
    // A type that we cannot lay out is an error only when we are asked to pack a value into it.
    return name;
  }
}

/** Fills bind groups from shader resource groups, and keeps the buffers that hold their constants. */
export class SrgBinder {
  private readonly buffers: BufferPool;
  private readonly images: ImagePool;
  private readonly ids = new Identities();
  private readonly typeIds = new Map<string, number>();
  private readonly layouts = new Map<string, GroupLayout>();
  private readonly cache = new Map<string, Cached>();
  private frame = 0;

  constructor(
    private readonly rhi: Rhi,
    private readonly textures: TextureSystem,
  ) {
    this.buffers = new BufferPool(rhi, { name: 'shader constants', usage: BufferUsage.UNIFORM | BufferUsage.STORAGE });
    this.images = new ImagePool(rhi, { name: 'blank images', usage: 31 });
  }

  layoutOf(resources: readonly ShaderResource[]): GroupLayout {
    const bindings = resources.map((resource) => ({
      resource,
      typeId: intern(this.typeIds, describeType(resource), () => this.typeIds.size),
    }));
    const native = this.rhi.bindGroupLayout(resources.map(({ entry }) => entry));
    const key = native.id + bindings.map(({ resource, typeId }) => ` ${typeId} ${resource.isOptional}`).join();
    return intern(this.layouts, key, () => ({ id: this.layouts.size, native, bindings }));
  }

  bind(owner: string, layout: GroupLayout, srgs: readonly ShaderResourceGroup[]): BindGroup {
    let key = `answer ${layout.id}`;
    // Versions only rise, so their sum changes whenever one does.
    let version = this.textures.version;
    for (const srg of srgs) {
      key += ` ${this.ids.of(srg)}`;
      version += srg.version;
    }
    const answer = this.use<Answer>([], key, () => ({ version: -1, filled: [], parts: [] }));
    if (answer.version !== version) this.refill(answer, owner, layout, srgs);
    answer.version = version;
    for (const { parts } of answer.filled) for (const part of parts) part.lastFrame = this.frame;
    for (const part of answer.parts) part.lastFrame = this.frame;
    return answer.bindGroup as BindGroup;
  }

  endFrame(): void {
    if (++this.frame % 8 === 0) this.evict(this.frame - IDLE_FRAMES);
  }

  dispose(): void {
    this.evict(Infinity);
    this.buffers.dispose();
    this.images.dispose();
  }

  /** A moving camera changes one value in every frame, so what is as it was must cost little. */
  private refill(answer: Answer, owner: string, layout: GroupLayout, srgs: readonly ShaderResourceGroup[]): void {
    const filled = layout.bindings.map(({ resource, typeId }, index): Filled => {
      const holder = holderOf(srgs, resource.name);
      const value = holder?.compiled.get(resource.name);
      const before = answer.filled[index];
      const isSame = before && before.holder === holder && before.value === value;
      if (isSame && !resource.looseConstants && !(value instanceof Texture)) return before;
      const parts: Cached[] = [];
      return { holder, value, parts, bound: this.resourceFor(owner, resource, typeId, srgs, parts) };
    });
    if (!answer.bindGroup || filled.some(({ bound }, index) => bound !== answer.filled[index].bound)) {
      let key = `group ${layout.native.id}`;
      const entries = filled.map(({ bound }, index) => {
        const range = 'buffer' in bound && `${this.ids.of(bound.buffer)}+${bound.offset}+${bound.size}`;
        key += ` ${range || this.ids.of(bound)}`;
        return { binding: layout.bindings[index].resource.entry.binding, resource: bound };
      });
      const parts: Cached[] = [];
      const create = (): BindGroup => this.rhi.createBindGroup(layout.native, entries, owner);
      answer.bindGroup = this.use(parts, key, create, (group) => group.dispose());
      answer.parts = parts;
    }
    answer.filled = filled;
  }

  private evict(beforeFrame: number): void {
    for (const [key, { lastFrame, free }] of this.cache) {
      if (lastFrame >= beforeFrame) continue;
      this.cache.delete(key);
      free?.();
    }
  }

  private use<Value>(parts: Cached[], key: string, create: () => Value, free?: (value: Value) => void): Value {
    const cached = intern(this.cache, key, () => {
      const value = create();
      return { value, free: () => free?.(value), lastFrame: 0 };
    });
    cached.lastFrame = this.frame;
    parts.push(cached);
    return cached.value as Value;
  }

  private resourceFor(
    owner: string,
    resource: ShaderResource,
    typeId: number,
    srgs: readonly ShaderResourceGroup[],
    parts: Cached[],
  ): BindingResource {
    const { name, entry, looseConstants } = resource;
    if (looseConstants) {
      const holders = looseConstants.map((constant) => holderOf(srgs, constant.name));
      const values = looseConstants.map((constant, index) => holders[index]?.compiled.get(constant.name));
      const bytes = (): Uint8Array =>
        bufferBytes(resource, Object.fromEntries(looseConstants.map(({ name }, index) => [name, values[index]])));
      return this.constants(parts, `${typeId} ${holders.map((srg) => srg && this.ids.of(srg))}`, name, values, bytes);
    }

    const holder = holderOf(srgs, name);
    const value = holder?.compiled.get(name);
    if (holder) checkKind(resource, value);
    if (entry.sampler) {
      if (value instanceof Sampler) return value;
      const filter = entry.sampler.type === 'non-filtering' ? 'nearest' : 'linear';
      const compare = entry.sampler.type === 'comparison' ? 'greater-equal' : undefined;
      return this.rhi.sampler(value ?? { magFilter: filter, minFilter: filter, mipmapFilter: filter, compare });
    }
    if (!holder) {
      if (resource.isOptional) return this.blank(parts, resource, typeId);
      const remedy = 'set it and compile() its shader resource group, or declare it optional';
      fail('not-found', `shader "${owner}" has no value for its input "${name}"; ${remedy}`);
    }
    if (value instanceof Texture) {
      const { textures } = this;
      const acquire = () => textures.acquire(value);
      const mirror = this.use(parts, `texture ${this.ids.of(value)}`, acquire, (held) => textures.release(held));
      return mirror.image ?? this.blank(parts, resource, typeId);
    }
    if (!entry.buffer || isBufferValue(value)) return value as BindingResource;
    if (ArrayBuffer.isView(value) && value.byteLength === 0) return this.blank(parts, resource, typeId);
    const key = `${typeId} ${this.ids.of(holder)} ${(value as ArrayBufferView).byteLength}`;
    return this.constants(parts, key, name, [value], () => bufferBytes(resource, value));
  }

  /** A buffer of ours, written when `values` differ. An SRG copies data as it is set, so identity tells. */
  private constants(parts: Cached[], key: string, name: string, values: unknown[], pack: () => Uint8Array): Buffer {
    const create = (): { buffer?: Buffer; values: unknown[] } => ({ values: [] });
    const held = this.use(parts, `constants ${key}`, create, ({ buffer }) => buffer?.dispose());
    if (!held.buffer || values.some((value, index) => value !== held.values[index])) {
      const bytes = pack();
      held.buffer ??= this.buffers.createBuffer({ name, size: bytes.length });
      held.buffer.write(0, bytes);
      held.values = values;
    }
    return held.buffer;
  }

  private blank(parts: Cached[], resource: ShaderResource, typeId: number): BindingResource {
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
    return this.use(parts, `blank ${typeId} ${JSON.stringify(entry)}`, create, (blank) => blank.dispose());
  }
}
