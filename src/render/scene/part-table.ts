import type { Heap } from '../../shared/heap.js';
import { Identities } from '../../shared/identities.js';
import { withRoomFor } from '../../shared/resize.js';
import type { Geometry } from '../geometry/geometry.js';
import type { Material } from '../materials/material.js';

/** All that decides how an object is drawn, besides its transform and pose. */
export interface Look {
  readonly geometry: Geometry;
  readonly material: Material;
  readonly castsShadow: boolean;
  readonly receivesShadow: boolean;
  readonly isDeformed: boolean;
}

/** A look that a scene's objects share. Its id is 0 while none of them uses it. */
export interface Part extends Look {
  readonly key: string;
  id: number;
  users: number;
}

/** What a scene knows of one of its geometries. */
export interface GeometryUse {
  readonly parts: Part[];
  users: number;
  /** Whether so many objects use it that it is worth draws of its own. */
  isPopular: boolean;
}

/** The two counts differ so that one object coming and going does not change the batches every frame. */
const POPULAR_FROM = 32;
const UNPOPULAR_FROM = 8;

/** The distinct looks of a scene's objects. Main thread only. */
export class PartTable {
  /** By id. */
  readonly parts: (Part | undefined)[] = [undefined];
  /** Centre and radius, by id. */
  spheres: Float32Array;
  readonly geometries = new Map<Geometry, GeometryUse>();
  /** Ids whose part has come, gone or changed since the mesh processor last looked. */
  readonly stale = new Set<number>();
  private readonly byKey = new Map<string, Part>();
  private readonly freeIds: number[] = [];
  private readonly identities = new Identities();

  constructor(
    private readonly heap: Heap,
    private readonly watcher: Geometry['watchers'][number],
  ) {
    this.spheres = heap.allocate(Float32Array, 64);
  }

  /** The part for a look. This alone touches no shared memory, so it may be called while a frame is prepared. */
  find({ geometry, material, castsShadow, receivesShadow, isDeformed }: Look): Part {
    const key = `${this.identities.of(geometry)} ${this.identities.of(material)} ${+castsShadow}${+receivesShadow}${+isDeformed}`;
    return this.byKey.get(key) ?? { geometry, material, castsShadow, receivesShadow, isDeformed, key, id: 0, users: 0 };
  }

  /** Counts a user of that look, and returns the part that stands for it. */
  acquire(wanted: Part): Part {
    const part = wanted.id !== 0 ? wanted : (this.byKey.get(wanted.key) ?? this.register(wanted));
    const use = this.geometries.get(part.geometry) as GeometryUse;
    part.users++;
    if (++use.users >= POPULAR_FROM && !use.isPopular) this.setPopular(use, true);
    return part;
  }

  release(id: number): void {
    const part = this.parts[id] as Part;
    const use = this.geometries.get(part.geometry) as GeometryUse;
    if (--use.users <= UNPOPULAR_FROM && use.isPopular) this.setPopular(use, false);
    if (--part.users > 0) return;
    use.parts.splice(use.parts.lastIndexOf(part), 1);
    if (use.users === 0) this.forget(part.geometry);
    this.byKey.delete(part.key);
    this.parts[id] = undefined;
    this.freeIds.push(id);
    this.stale.add(id);
    part.id = 0;
  }

  /** Takes up a geometry's new arrays, and returns its parts. */
  refresh(geometry: Geometry): readonly Part[] {
    const parts = this.geometries.get(geometry)?.parts ?? [];
    for (const part of parts) this.describe(part);
    return parts;
  }

  dispose(): void {
    for (const geometry of this.geometries.keys()) this.forget(geometry);
    this.heap.free(this.spheres);
  }

  private register(part: Part): Part {
    this.spheres = withRoomFor(this.heap, this.spheres, 4 * (this.parts.length + 1));
    part.id = this.freeIds.pop() ?? this.parts.length;
    this.parts[part.id] = part;
    this.byKey.set(part.key, part);
    const use = this.geometries.get(part.geometry);
    if (use) use.parts.push(part);
    else {
      this.geometries.set(part.geometry, { parts: [part], users: 0, isPopular: false });
      part.geometry.watchers.push(this.watcher);
    }
    this.describe(part);
    return part;
  }

  private describe({ id, geometry }: Part): void {
    const { bounds, radius } = geometry.checked;
    // An empty geometry's centre is NaN, which keeps its objects from being drawn.
    for (let axis = 0; axis < 3; axis++) this.spheres[4 * id + axis] = (bounds.min[axis] + bounds.max[axis]) / 2;
    this.spheres[4 * id + 3] = radius;
    this.stale.add(id);
  }

  private setPopular(use: GeometryUse, isPopular: boolean): void {
    use.isPopular = isPopular;
    for (const { id } of use.parts) this.stale.add(id);
  }

  private forget(geometry: Geometry): void {
    this.geometries.delete(geometry);
    geometry.watchers.splice(geometry.watchers.indexOf(this.watcher), 1);
  }
}
