import type { BindGroupLayout } from '../../rhi/pipelines/bind-group-layout.js';
import type { Rhi } from '../../rhi/rhi.js';
import { intern } from '../../shared/identities.js';
import type { ShaderResource } from './shader-resources.js';

/** A binding, with a number that is equal for equal names and types. */
export interface TypedBinding {
  readonly resource: ShaderResource;
  readonly typeId: number;
}

/** The bindings of one group, shared by all shaders that declare them alike. */
export interface GroupLayout {
  readonly native: BindGroupLayout;
  readonly bindings: readonly TypedBinding[];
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

/** Gives shaders that declare a group alike one layout, so that they share its bind groups and constant buffers. */
export class GroupLayouts {
  private readonly typeIds = new Map<string, number>();
  private readonly layouts = new Map<string, GroupLayout>();

  constructor(private readonly rhi: Rhi) {}

  of(resources: readonly ShaderResource[]): GroupLayout {
    const bindings = resources.map((resource) => ({
      resource,
      typeId: intern(this.typeIds, describeType(resource), () => this.typeIds.size),
    }));
    const native = this.rhi.bindGroupLayout(resources.map(({ entry }) => entry));
    const key = native.id + bindings.map(({ resource, typeId }) => ` ${typeId} ${resource.isOptional}`).join();
    return intern(this.layouts, key, () => ({ native, bindings }));
  }
}
