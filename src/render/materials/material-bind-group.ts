import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import type { BindGroup, BindingResource } from '../../rhi/pipelines/bind-group.js';
import type { Rhi } from '../../rhi/rhi.js';
import type { BindGroupHandle } from '../../shared/handles.js';
import type { TextureMirror, TextureSystem } from '../textures/texture-system.js';
import type { MaterialLayout } from './material-interface.js';
import type { MaterialRows } from './material-rows.js';

/**
 * A material group under one handle for life, so that the tables that workers read never learn that a texture has loaded
 * or the rows have grown. Streams see the new WebGPU object behind the handle, and drop their bundles.
 */
export class MaterialBindGroup implements Referent {
  readonly kind = 'bind group';
  readonly handle: BindGroupHandle;
  /** The images in it that frames draw into. */
  outputs: readonly Image[] = [];
  /** How many buckets have it. */
  users = 0;
  current!: BindGroup;
  private readonly mirrors: readonly (TextureMirror | undefined)[];
  private parts: unknown[] = [];

  constructor(
    private readonly rhi: Rhi,
    private readonly textures: TextureSystem,
    private readonly rows: MaterialRows,
    readonly layout: MaterialLayout,
    readonly name: string,
    private readonly imageOfColor: (color: readonly number[]) => Image,
  ) {
    const { sources, entries } = layout;
    this.mirrors = sources.map(({ texture }, index) => entries[index + 1].texture && textures.acquire(texture));
    this.handle = rhi.handles.add<'bind group'>(this);
    this.refresh();
  }

  get resources(): readonly Referent[] {
    return this.current.resources;
  }

  nativeOn(deviceIndex: number): GPUBindGroup {
    return this.current.nativeOn(deviceIndex);
  }

  /** Follows the rows and the textures to their present buffer and images. */
  refresh(): void {
    const { rhi, mirrors, layout } = this;
    const parts = [this.rows.buffer, ...mirrors.map((mirror) => mirror?.image)];
    if (parts.every((part, index) => part === this.parts[index])) return;
    this.parts = parts;

    const outputs: Image[] = [];
    const resources = layout.sources.map(({ property, texture }, index): BindingResource => {
      const mirror = mirrors[index];
      if (!mirror) return rhi.sampler(texture.sampler);
      const { image } = mirror;
      if (image && this.canFilter(image)) {
        if (mirror.isOutput) outputs.push(image);
        return image;
      }
      if (image)
        rhi.onWarning(`"${property.id}" cannot filter texture "${texture.name}" (${image.format}); use another format`);
      return this.imageOfColor(property.fallback);
    });
    const entries = [this.rows.buffer, ...resources].map((resource, binding) => ({ binding, resource }));
    const previous = this.current as BindGroup | undefined;
    this.current = rhi.createBindGroup(rhi.bindGroupLayout(layout.entries), entries, this.name);
    this.outputs = outputs;
    previous?.dispose();
  }

  dispose(): void {
    this.rhi.handles.remove(this.handle);
    this.current.dispose();
    for (const mirror of this.mirrors) if (mirror) this.textures.release(mirror);
  }

  private canFilter({ format, sampleCount, devices, shape }: Image): boolean {
    if (sampleCount > 1 || shape.dimension !== '2d' || /int$|^depth|^stencil|16[su]norm/.test(format)) return false;
    return !format.endsWith('32float') || devices.every(({ features }) => features.has('float32-filterable'));
  }
}
