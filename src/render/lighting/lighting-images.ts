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
  private environment: { source: Environment; image: Image } | undefined;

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
    this.albedoTable.write(albedoTable());
  }

  /** The cube map of an environment. It takes the place of the last one. */
  cubeOf(source: Environment | undefined): Image | undefined {
    if (source === this.environment?.source) return this.environment?.image;
    this.environment?.image.dispose();
    this.environment = undefined;
    if (!source) return undefined;
    const { size, levels } = source;
    const image = this.pool.createImage({
      name: 'environment',
      width: size,
      height: size,
      format: 'rgb9e5ufloat',
      isCubemap: true,
      mipLevels: levels.length,
    });
    for (const [mipLevel, level] of levels.entries()) {
      const face = level.length / 6;
      for (let at = 0; at < 6; at++)
        image.write(level.subarray(at * face, (at + 1) * face), { mipLevel, arrayLayer: at });
    }
    this.environment = { source, image };
    return image;
  }

  dispose(): void {
    this.environment?.image.dispose();
    this.albedoTable.dispose();
    this.pool.dispose();
  }
}
