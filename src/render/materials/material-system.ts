import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Image } from '../../rhi/images/image.js';
import { BufferUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import { intern } from '../../shared/identities.js';
import type { ShaderSystem } from '../shaders/shader-system.js';
import type { CompiledMaterial } from './compile-material.js';
import type { Material } from './material.js';
import { type MaterialBucket, MaterialBuckets } from './material-buckets.js';
import { MaterialRows } from './material-rows.js';
import type { MaterialType } from './material-type.js';

/** A material as one renderer has it. */
export interface MaterialBinding {
  readonly material: Material;
  /** Its place in the storage buffer of its type, which stays the same. */
  readonly row: number;
  /** Changes only in `update`. */
  readonly bucket: MaterialBucket;
}

interface Binding extends MaterialBinding {
  readonly rows: MaterialRows;
  bucket: MaterialBucket;
  users: number;
  /** What its row and bucket were made from. Absent once the material is disposed of. */
  applied: CompiledMaterial | undefined;
}

/** Keeps the rows, textures and bind groups of the materials that a renderer draws. Main thread only. */
export class MaterialSystem extends Owned {
  /** Holds the rows. */
  readonly pool: BufferPool;
  /** A running count of the times that an `update` moved a binding to another bucket. */
  bucketChanges = 0;
  /** The images that frames draw into and that some bucket samples, as of the last `update`. */
  outputs: readonly Image[] = [];
  private readonly buckets: MaterialBuckets;
  private readonly bindings = new Map<Material, Binding>();
  private readonly rows = new Map<MaterialType, MaterialRows>();
  private readonly stale = new Set<Material>();
  private readonly observer = (material: Material): void => {
    this.stale.add(material);
    this.hasChanges = true;
  };
  private hasChanges = false;

  constructor(private readonly shaders: ShaderSystem) {
    super();
    this.pool = new BufferPool(shaders.rhi, { name: 'material rows', usage: BufferUsage.STORAGE });
    this.buckets = new MaterialBuckets(shaders);
  }

  /** Counts a user of a material. It can be drawn after the next `update`. */
  acquire(material: Material): MaterialBinding {
    material.checkAlive();
    this.hasChanges = true;
    const binding = intern(this.bindings, material, (): Binding => {
      material.compile();
      const { type, compiled } = material;
      const rows = intern(this.rows, type, () => new MaterialRows(this.pool, type.name, type.rowLayout.size));
      const row = rows.allocate();
      rows.write(row, compiled.row);
      const bucket = this.buckets.join(type, rows, compiled.setup);
      material.observers = [...material.observers, this.observer];
      return { material, row, rows, bucket, users: 0, applied: compiled };
    });
    binding.users++;
    return binding;
  }

  /** The next `update` frees what only a material with no user holds. */
  release({ material }: MaterialBinding): void {
    const binding = this.bindings.get(material);
    if (binding && --binding.users === 0) this.observer(material);
  }

  /**
   * Applies changes to materials and textures; once a frame, after acquiring and before recording. With `wait` it returns a
   * promise while textures load. A functor that throws does so here, each frame until its material is mended.
   */
  update(options?: { wait?: boolean }): Promise<void> | undefined {
    if (this.hasChanges) this.applyChanges();
    const loading = this.shaders.textures.update(options);
    if (loading) return loading.then(() => this.finish());
    this.finish();
  }

  dispose(): void {
    for (const binding of this.bindings.values()) this.remove(binding);
    this.rows.clear();
    this.buckets.dispose();
    this.pool.dispose();
  }

  private applyChanges(): void {
    for (const material of this.stale) {
      const binding = this.bindings.get(material);
      if (binding?.users) this.apply(binding);
      else if (binding) this.remove(binding);
      this.stale.delete(material);
    }
    this.buckets.sweep();
    for (const [type, rows] of this.rows) {
      if (rows.isEmpty) {
        rows.buffer.dispose();
        this.rows.delete(type);
      } else if (rows.upload()) {
        this.buckets.invalidate();
      }
    }
    this.hasChanges = false;
  }

  private finish(): void {
    this.outputs = this.buckets.refresh();
  }

  private apply(binding: Binding): void {
    const { material, rows, applied, bucket } = binding;
    if (!material.isDisposed) material.compile();
    const compiled = material.isDisposed ? undefined : material.compiled;
    if (compiled && compiled.row !== applied?.row) rows.write(binding.row, compiled.row);
    if (compiled?.setup !== applied?.setup) {
      binding.bucket = this.buckets.join(material.type, rows, compiled?.setup);
      this.buckets.leave(bucket);
    }
    binding.applied = compiled;
    if (binding.bucket !== bucket) this.bucketChanges++;
  }

  private remove({ material, rows, row, bucket }: Binding): void {
    material.observers = material.observers.filter((observer) => observer !== this.observer);
    this.bindings.delete(material);
    this.buckets.leave(bucket);
    rows.free(row);
  }
}
