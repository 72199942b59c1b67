import type { Image } from '../../rhi/images/image.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { ImageUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import { ALBEDO_TABLE_SIZE, albedoTable } from './albedo-table.js';
import type { Environment } from './environment.js';

/** The images that a scene's lighting keeps on one device. */
export class LightingImages extends Owned {
  readonly albedoTable: Image;
  private readonly pool: ImagePool;
  private environment: { source: Environment; image: Image; isFilled: boolean } | undefined;
  private hasTable = false;

  constructor(rhi: Rhi) {
    super();
    this.pool = new ImagePool(rhi, { name: 'lighting', usage: ImageUsage.TEXTURE_BINDING });
    const size = ALBEDO_TABLE_SIZE;
    this.albedoTable = this.pool.createImage({
      name: 'albedo table',
      width: size,
      height: size,
      format: 'rgba16float',
    });
  }

  /** The cube map of an environment. It takes the place of the last one. */
  cubeOf(source: Environment | undefined): Image | undefined {
    if (source === this.environment?.source) return this.environment?.image;
    this.environment?.image.dispose();
    this.environment = undefined;
    if (!source) return undefined;
    const { size, levelCount } = source;
    const image = this.pool.createImage({
      name: 'environment',
      width: size,
      height: size,
      format: 'rgb9e5ufloat',
      isCubemap: true,
      mipLevels: levelCount,
    });
    this.environment = { source, image, isFilled: false };
    return image;
  }

  /** Writes the texels of new images. Making them takes long the first time, so it is done while pipelines compile. */
  fill(): void {
    if (!this.hasTable) this.albedoTable.write(albedoTable());
    this.hasTable = true;
    const { environment } = this;
    if (!environment || environment.isFilled) return;
    for (const [mipLevel, level] of environment.source.levels.entries()) {
      const face = level.length / 6;
      for (let at = 0; at < 6; at++)
        environment.image.write(level.subarray(at * face, (at + 1) * face), { mipLevel, arrayLayer: at });
    }
    environment.isFilled = true;
  }

  dispose(): void {
    this.environment?.image.dispose();
    this.albedoTable.dispose();
    this.pool.dispose();
  }
}
