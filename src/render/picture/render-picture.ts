import type { FrameStatistics } from '../../main/statistics.js';
import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { Turns } from '../../shared/turns.js';
import type { Pixels } from '../read-pixels.js';
import type { Renderer } from '../renderer.js';
import type { RenderOptions } from '../renderer-options.js';
import { checkRenderOptions } from '../renderer-options.js';
import { Scene } from '../scene/scene.js';

/** What `renderPicture` draws. */
export interface PictureOptions extends Pick<RenderOptions, 'time' | 'camera'> {
  /** In pixels, up to 65,536 a side and 2²⁹ in all. Default: the renderer's. */
  width?: number;
  height?: number;
  /** A larger picture is drawn in tiles of at most this side. Default: tiles of 2,048, and only past the texture limit. */
  tileSize?: number;
}

/** What `renderPicture` gives. */
export interface Picture extends Pixels {
  /** Of its frame, or if it has tiles, of the frame that drew all of it at a smaller size. */
  statistics: FrameStatistics;
}

const OPTION_NAMES: OptionNames<PictureOptions> = { width: 0, height: 0, tileSize: 0, time: 0, camera: 0 };
const LONGEST_SIDE = 65536;
/** 2 GiB, which is one array. */
const MOST_PIXELS = 2 ** 29;
const TILE_SIZE = 2048;

const turnsOf = /* @__PURE__ */ new WeakMap<Renderer, Turns>();

/** @internal */
export function checkPictureSize(width: number, height: number): void {
  checkInteger('the width', width, 1, LONGEST_SIDE);
  checkInteger('the height', height, 1, LONGEST_SIDE);
  if (width * height > MOST_PIXELS) fail('limit-exceeded', `${width}×${height} is more than ${MOST_PIXELS} pixels`);
}

/**
 * Draws a scene off screen, with all its resources, and reads it back. A size past the device's texture limit is drawn in
 * tiles. Calls on one renderer wait their turn; do not `render` with it or edit the scene meanwhile. Main thread only.
 *
 * @example
 * ```ts
 * const png = await encodePicture(await renderPicture(scene, { width: 512, height: 512 }));
 * ```
 */
export async function renderPicture(scene: Scene, options: PictureOptions = {}): Promise<Picture> {
  if (!(scene instanceof Scene)) fail('invalid-argument', "renderPicture takes a scene from a renderer's createScene");
  checkOptions('renderPicture', options, OPTION_NAMES);
  const { renderer } = scene;
  if (renderer.canvas) fail('invalid-operation', 'a canvas keeps no picture to read; make a renderer without one');
  const turns = turnsOf.get(renderer) ?? new Turns();
  turnsOf.set(renderer, turns);
  return turns.take(async () => {
    const ownSize = [renderer.width, renderer.height] as const;
    const { width = ownSize[0], height = ownSize[1], tileSize, time, camera } = options;
    const limit = renderer.runtime.rhi.devices[0].limits.maxTextureDimension2D;
    checkRenderOptions({ time, camera });
    checkPictureSize(width, height);
    if (tileSize !== undefined) checkInteger('tileSize', tileSize, 16, limit);
    try {
      if (Math.max(width, height) > (tileSize ?? limit)) {
        const { renderTiles } = await import('./tiles.js');
        return await renderTiles(scene, { width, height, tileSize: tileSize ?? TILE_SIZE, time, camera }, limit);
      }
      renderer.resize(width, height);
      const statistics = await renderer.render(scene, { time, camera, waitForResources: true });
      return { ...(await renderer.readPixels()), statistics };
    } finally {
      renderer.resize(...ownSize);
    }
  });
}
