import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { Box } from '../scene/box.js';
import { type CheckedGeometry, checkGeometry, checkNames } from './check-geometry.js';
import type { GeometryData } from './geometry-data.js';

/**
 * Vertices and indices that any number of objects, scenes and renderers can share. It keeps the typed arrays that it
 * is given, and takes up GPU memory only while an object uses it. Main thread only.
 *
 * @example
 * ```ts
 * const triangle = new Geometry({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] });
 * ```
 */
export class Geometry extends Owned {
  /** @internal Rises with each `update`. */
  version = 0;
  /** @internal */
  checked: CheckedGeometry;
  /** @internal Told of each `update`. */
  readonly watchers: { geometryChanged(geometry: Geometry): void }[] = [];
  private isDisposed = false;

  constructor(data: GeometryData) {
    super();
    checkNames('a geometry', data);
    this.checked = checkGeometry(data);
  }

  get name(): string {
    return this.checked.name;
  }

  get vertexCount(): number {
    return this.checked.vertexCount;
  }

  /** Its arrays. After changing one, call `update`. */
  get data(): Readonly<GeometryData> {
    const { vertexCount, drawCount, bounds, radius, ...data } = this.checked;
    return data;
  }

  /** The box around its positions. */
  get bounds(): Readonly<Box> {
    return this.checked.bounds;
  }

  /** Replaces the given arrays, or with none takes up changes made in place. The next frame shows it. */
  update(changes: Partial<GeometryData> = {}): void {
    if (this.isDisposed) fail('disposed', `geometry "${this.name}" was disposed of`);
    checkNames('update', changes);
    this.checked = checkGeometry({ ...this.checked, ...changes });
    this.version++;
    for (const watcher of this.watchers) watcher.geometryChanged(this);
  }

  /** Lets go of its arrays and its GPU memory. Objects that still use it draw nothing. */
  dispose(): void {
    if (this.isDisposed) return;
    this.checked = checkGeometry({ name: this.name, positions: [] });
    this.update();
    this.isDisposed = true;
  }
}
