import { BufferPool } from '../rhi/buffers/buffer-pool.js';
import type { Rhi } from '../rhi/rhi.js';
import { BufferUsage } from '../rhi/usage.js';
import { GeometryPool } from './geometry/geometry-pool.js';
import { MaterialSystem } from './materials/material-system.js';
import { ShaderSystem } from './shaders/shader-system.js';

/** What all the scenes of a renderer share on its device. Everything in it can be made again from its sources. */
export class DeviceResources {
  readonly shaders: ShaderSystem;
  readonly materials: MaterialSystem;
  readonly geometries: GeometryPool;
  readonly storageBuffers: BufferPool;

  /** `onReady` is called when a pipeline or texture that frames have done without can be drawn. */
  constructor(rhi: Rhi, onReady: () => void) {
    this.shaders = new ShaderSystem(rhi, onReady);
    this.materials = new MaterialSystem(this.shaders);
    this.geometries = new GeometryPool(rhi);
    this.storageBuffers = new BufferPool(rhi, { name: 'scene data', usage: BufferUsage.STORAGE });
  }

  /** Frees what was released, without waiting for a frame. */
  flush(): void {
    this.geometries.flush();
    void this.materials.update();
  }

  dispose(): void {
    this.materials.dispose();
    this.shaders.dispose();
    this.geometries.dispose();
    this.storageBuffers.dispose();
  }
}
