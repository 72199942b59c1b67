import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { BindGroupHandle } from '../../shared/handles.js';
import { alignUp } from '../../shared/heap-view.js';
import { Buffer } from '../buffers/buffer.js';
import { BufferView } from '../buffers/buffer-view.js';
import { checkLimit } from '../checks.js';
import { Image } from '../images/image.js';
import { ImageView } from '../images/image-view.js';
import type { Rhi } from '../rhi.js';
import { BufferUsage, ImageUsage } from '../usage.js';
import { type BindGroupLayout, Sampler } from './bind-group-layout.js';

/** An image stands for its whole view, in the dimension that the layout asks for. Offsets and sizes are in bytes. */
export type BindingResource = Buffer | { buffer: Buffer; offset?: number; size?: number } | Image | ImageView | Sampler;

/** What is bound at one `@binding`. */
export interface BindGroupEntry {
  binding: number;
  resource: BindingResource;
}

type Member = BufferView | ImageView | Sampler;

function bufferMember(what: string, layout: GPUBufferBindingLayout, resource: BindingResource): BufferView {
  const range = resource instanceof Buffer ? { buffer: resource } : resource;
  if (!('buffer' in range && range.buffer instanceof Buffer)) fail('invalid-argument', `${what} takes a buffer`);
  const { buffer, offset = 0, size = buffer.size - offset } = range;
  const kind = (layout.type ?? 'uniform') === 'uniform' ? 'Uniform' : 'Storage';
  buffer.checkRange(offset, size);
  buffer.checkUsage(kind === 'Uniform' ? BufferUsage.UNIFORM : BufferUsage.STORAGE);
  if (size < (layout.minBindingSize ?? 0)) {
    fail('invalid-argument', `${what} needs ${layout.minBindingSize} bytes of "${buffer.name}", not ${size}`);
  }
  for (const { limits } of buffer.devices) {
    checkLimit(`the size of "${buffer.name}" at ${what}`, size, limits[`max${kind}BufferBindingSize`]);
    const alignment = limits[`min${kind}BufferOffsetAlignment`];
    if (offset % alignment) fail('invalid-argument', `the offset of ${what} must be a multiple of ${alignment}`);
  }
  return resource instanceof BufferView ? resource : new BufferView(buffer, offset, size);
}

function memberFor(what: string, entry: GPUBindGroupLayoutEntry, resource: BindingResource): Member {
  if (entry.buffer) return bufferMember(what, entry.buffer, resource);
  if (entry.sampler) {
    return resource instanceof Sampler ? resource : fail('invalid-argument', `${what} takes what rhi.sampler() gives`);
  }
  const dimension = (entry.texture ?? entry.storageTexture)?.viewDimension ?? '2d';
  const view = resource instanceof Image ? resource.view({ dimension }) : resource;
  if (!(view instanceof ImageView)) fail('invalid-argument', `${what} takes an image or a view of one`);
  view.image.checkUsage(entry.texture ? ImageUsage.TEXTURE_BINDING : ImageUsage.STORAGE_BINDING);
  if (view.descriptor.dimension !== dimension) {
    fail('invalid-argument', `${what} is ${dimension}, but the view of "${view.image.name}" is not`);
  }
  return view;
}

/**
 * Resources bound together. It follows them through orphaning and streaming under one handle.
 * Made by `rhi.createBindGroup()`. Main thread only. Jobs get the `handle`.
 */
export class BindGroup extends Owned {
  /** @internal */
  readonly kind = 'bind group';
  readonly handle: BindGroupHandle;
  /** The buffers and images in it. @internal */
  readonly resources: readonly (Buffer | Image)[];
  /** In the order of the layout's entries. @internal */
  readonly members: readonly Member[];
  /** For each device, the group and the WebGPU objects that it was made from. */
  private readonly built: { native: GPUBindGroup; parts: unknown[] }[] = [];

  /** @internal */
  constructor(
    private readonly rhi: Rhi,
    readonly layout: BindGroupLayout,
    entries: readonly BindGroupEntry[],
    readonly name: string,
  ) {
    super();
    if (layout?.rhi !== rhi) fail('invalid-argument', `the layout of "${name}" must come from this RHI`);
    const resources = new Set<Buffer | Image>();
    this.members = layout.entries.map((entry) => {
      const what = `binding ${entry.binding} of "${name}"`;
      const resource = entries.find(({ binding }) => binding === entry.binding)?.resource;
      if (!resource || typeof resource !== 'object') fail('invalid-argument', `${what} has no resource`);
      const member = memberFor(what, entry, resource);
      const owner = member instanceof Sampler ? member : member instanceof ImageView ? member.image : member.buffer;
      if (owner.rhi !== rhi) fail('invalid-argument', `${what} belongs to another RHI`);
      if (!(owner instanceof Sampler)) resources.add(owner);
      return member;
    });
    if (entries.length > layout.entries.length) {
      fail('invalid-argument', `"${name}" has ${entries.length} entries, but its layout has ${layout.entries.length}`);
    }
    this.resources = [...resources];
    this.handle = rhi.handles.add<'bind group'>(this);
  }

  /** The WebGPU bind group on that device, as of now. */
  nativeOn(deviceIndex: number): GPUBindGroup {
    const { members } = this;
    const built = this.built[deviceIndex];
    let same = 0;
    while (built && same < members.length && members[same].nativeOn(deviceIndex) === built.parts[same]) same++;
    return built && same === members.length ? built.native : this.build(deviceIndex);
  }

  /** @internal */
  checkUse(): void {
    for (const resource of this.resources) if (resource.kind === 'buffer') resource.checkUse(0);
  }

  /** Makes its handle stale. Its resources stay. */
  dispose(): void {
    this.rhi.handles.remove(this.handle);
    this.built.length = 0;
  }

  private build(deviceIndex: number): GPUBindGroup {
    const { members, layout } = this;
    const entries = members.map((member, index) => ({
      binding: layout.entries[index].binding,
      resource:
        member instanceof BufferView
          ? { buffer: member.nativeOn(deviceIndex), offset: member.offset, size: alignUp(member.size, 4) }
          : member.nativeOn(deviceIndex),
    }));
    const device = this.rhi.devices[deviceIndex];
    const native = device.native.createBindGroup({ label: this.name, layout: layout.nativeOn(deviceIndex), entries });
    device.calls++;
    this.built[deviceIndex] = { native, parts: members.map((member) => member.nativeOn(deviceIndex)) };
    return native;
  }
}
