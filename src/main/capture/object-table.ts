import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferView } from '../../rhi/buffers/buffer-view.js';
import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import { ImageView } from '../../rhi/images/image-view.js';
import type { BindGroup } from '../../rhi/pipelines/bind-group.js';
import type { BindGroupLayout } from '../../rhi/pipelines/bind-group-layout.js';
import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import type { QueryPool } from '../../rhi/queries/query-pool.js';
import { ALL_BUFFER_USAGES, ALL_IMAGE_USAGES, BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { fail } from '../../shared/errors.js';
import type { Extent } from './container.js';
import { partsOf } from './image-parts.js';
import type { CapturedBinding, CapturedObject } from './manifest.js';

/** Which object stands for each resource that the current scope has as an attachment. */
export type Attached = ReadonlyMap<Referent, number>;

function indexIn<Key>(indices: Map<Key, number>, key: Key): number {
  const index = indices.get(key) ?? indices.size;
  indices.set(key, index);
  return index;
}

function whyUnreadable(resource: Image | Buffer): string | undefined {
  const copySource = resource.kind === 'image' ? ImageUsage.COPY_SRC : BufferUsage.COPY_SRC;
  if (!(resource.usage & copySource)) return 'it lacks the usage COPY_SRC; create it with that';
  if (resource.kind === 'buffer') return undefined;
  if (resource.sampleCount > 1) return 'WebGPU cannot read a multisampled image; clear it in the frame';
  if (resource.format.startsWith('depth24'))
    return `WebGPU cannot read ${resource.format}; clear it in the frame, or use depth32float`;
}

/**
 * The GPU objects of a frame, and its data. A resource is read when the frame first refers to it: nothing in the frame
 * can have changed it before that, and a read shows only the work that was submitted before it.
 */
export class ObjectTable {
  readonly objects: CapturedObject[] = [];
  readonly shaders = new Map<string, number>();
  readonly layouts = new Map<BindGroupLayout, number>();
  private readonly indices = new Map<Referent | string, number>();
  /** Each extent is filled in by `gather`. */
  private readonly pieces: { extent: Extent; bytes: Uint8Array | Promise<Uint8Array> }[] = [];

  /** The index of the object that stands for what a stream refers to. */
  indexOf(referent: Referent, attached: Attached): number {
    if (referent.current) return this.indexOf(referent.current, attached);
    // One physical image is several attachments in turn, so a bind group is known by its members too.
    const members = referent.resources?.map((resource) => this.indexOf(resource, attached));
    const key = members ? `${(referent as BindGroup).handle} ${members}` : referent;
    const index =
      attached.get(referent) ?? this.indices.get(key) ?? this.objects.push(this.describe(referent, attached)) - 1;
    if (!attached.has(referent)) this.indices.set(key, index);
    return index;
  }

  addAttachment(resource: Image | Buffer, name: string, needsContents: boolean): number {
    return this.objects.push(this.describeResource(resource, name, needsContents)) - 1;
  }

  /** The bytes must not change afterwards. */
  addData(bytes: Uint8Array | Promise<Uint8Array>): Extent {
    const extent: Extent = [0, 0];
    this.pieces.push({ extent, bytes });
    return extent;
  }

  /** Waits for the reads, and lays the data out. */
  async gather(): Promise<Uint8Array[]> {
    const data = await Promise.all(this.pieces.map(({ bytes }) => bytes));
    let offset = 0;
    data.forEach(({ length }, index) => {
      this.pieces[index].extent.splice(0, 2, offset, length);
      offset += length;
    });
    return data;
  }

  private addContents(read: Promise<Uint8Array>): Extent {
    const trimmed = read.then((bytes) => bytes.subarray(0, bytes.findLastIndex(Boolean) + 1));
    // A capture that is given up never gathers.
    trimmed.catch(() => {});
    return this.addData(trimmed);
  }

  private describe(referent: Referent, attached: Attached): CapturedObject {
    const { name, kind } = referent;
    if (kind === 'buffer' || kind === 'image') return this.describeResource(referent as Image | Buffer, name, true);
    if (kind === 'query pool') return { kind, name, count: (referent as QueryPool).count };
    if (kind === 'bind group') {
      const { layout, members } = referent as BindGroup;
      const bindings = members.map((member) => this.describeBinding(member, attached));
      return { kind, name, layout: indexIn(this.layouts, layout), bindings };
    }
    const { source, layouts, rootConstantBytes } = referent as Pipeline;
    const { code, state } = source ?? fail('invalid-operation', `pipeline "${name}" was made without capture: true`);
    const shader = indexIn(this.shaders, code);
    return {
      kind,
      name,
      shader,
      layouts: layouts.map((layout) => indexIn(this.layouts, layout)),
      rootConstantBytes,
      state,
    };
  }

  private describeBinding(member: BindGroup['members'][number], attached: Attached): CapturedBinding {
    if (member instanceof BufferView) {
      return {
        type: 'buffer',
        object: this.indexOf(member.buffer, attached),
        offset: member.offset,
        size: member.size,
      };
    }
    if (!(member instanceof ImageView)) return { type: 'sampler', descriptor: member.descriptor };
    return { type: 'image', object: this.indexOf(member.image, attached), view: member.descriptor };
  }

  private describeResource(resource: Image | Buffer, name: string, needsContents: boolean): CapturedObject {
    const obstacle = needsContents && whyUnreadable(resource);
    if (obstacle)
      fail('unsupported', `the frame depends on what ${resource.kind} "${name}" held before, but ${obstacle}`);
    if (resource.kind === 'buffer') {
      const contents = needsContents ? this.addContents(resource.read()) : this.addData(new Uint8Array());
      return { kind: 'buffer', name, size: resource.size, usage: resource.usage & ALL_BUFFER_USAGES, contents };
    }
    const { residentMipLevel } = resource;
    const { sharedQueues: _, viewFormats, usage, ...shape } = resource.shape;
    const contents = (needsContents ? partsOf(shape) : []).map((part) =>
      part.mipLevel < residentMipLevel ? this.addData(new Uint8Array()) : this.addContents(resource.read(part)),
    );
    return {
      kind: 'image',
      name,
      ...shape,
      usage: usage & ALL_IMAGE_USAGES,
      viewFormats: [...viewFormats],
      residentMipLevel,
      contents,
    };
  }
}
