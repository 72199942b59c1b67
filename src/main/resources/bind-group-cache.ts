import type { BindGroup, BindGroupEntry } from '../../rhi/pipelines/bind-group.js';
import type { BindGroupLayout } from '../../rhi/pipelines/bind-group-layout.js';
import type { Rhi } from '../../rhi/rhi.js';
import { IdleCache } from './idle-cache.js';

const IDLE_FRAMES = 32;

/** Bind groups by the identity of their members, so that a resource made again never finds the old one's group. */
export class BindGroupCache {
  private readonly groups = new IdleCache<string, BindGroup>(IDLE_FRAMES, (group) => group.dispose());
  private readonly ids = new WeakMap<object, number>();
  private idCount = 0;

  constructor(private readonly rhi: Rhi) {}

  get(layout: BindGroupLayout, entries: readonly BindGroupEntry[], name: string): BindGroup {
    let key = `${this.idOf(layout)}`;
    for (const { binding, resource } of entries) {
      key +=
        resource instanceof Object && 'buffer' in resource
          ? ` ${binding}:${this.idOf(resource.buffer)}+${resource.offset}+${resource.size}`
          : ` ${binding}:${this.idOf(resource)}`;
    }
    return this.groups.get(key) ?? this.groups.set(key, this.rhi.createBindGroup(layout, entries, name));
  }

  endFrame(): void {
    this.groups.endFrame();
  }

  private idOf(object: object): number {
    // What is no object gets as far as `createBindGroup`, which says what is wrong.
    if (!(object instanceof Object)) return -1;
    let id = this.ids.get(object);
    if (id === undefined) {
      id = this.idCount++;
      this.ids.set(object, id);
    }
    return id;
  }
}
