// Bloom and transmission read pixels that may lie anywhere in the picture, so no margin round a tile is wide enough. The
// whole picture is first drawn at a size that fits, the overview, and every tile reads those two from it. Shadow maps are
// fitted to the whole picture's view. Light clusters need nothing: they only leave out lights that add nothing.

import { fail } from '../../shared/errors.js';
import { View, WHOLE_PICTURE } from '../drawing/view.js';
import type { Pass } from '../passes/pass.js';
import type { PassImage } from '../passes/pass-options.js';
import type { RenderPipeline } from '../passes/render-pipeline.js';
import { BackdropPass } from '../post/backdrop-pass.js';
import { BloomPass } from '../post/bloom-pass.js';
import type { Pixels } from '../read-pixels.js';
import { aimView } from '../scene/aim-view.js';
import { Camera } from '../scene/camera.js';
import type { Scene } from '../scene/scene.js';
import type { Picture, PictureOptions } from './render-picture.js';

/** With four samples, its colour and depth take 0.8 GB. */
const OVERVIEW_PIXELS = 4096 ** 2;

type TileOptions = PictureOptions & { width: number; height: number; tileSize: number };

const treeOf = (pass: Pass): Pass[] => [pass, ...pass.children.flatMap(treeOf)];

/** Tiles are all one size, so that they share their images. It is even, as derivatives come from blocks of 2×2 pixels. */
function tileSide(side: number, most: number): number {
  return 2 * Math.ceil(side / Math.ceil(side / (most & ~1)) / 2);
}

/** The camera for a rectangle, in pixels, of its picture. */
function cameraFor(camera: Camera, whole: TileOptions, [x, y, width, height]: number[]): Camera {
  const outer = camera.window ?? { x: 0, y: 0, width: 1, height: 1 };
  const [across, down] = [outer.width / whole.width, outer.height / whole.height];
  const window = { x: outer.x + x * across, y: outer.y + y * down, width: width * across, height: height * down };
  return new Camera({ ...camera, window });
}

/** The last tiles of a row or column hang over the edge. */
function paste(tile: Pixels, picture: Pixels, x: number, y: number): void {
  const rowBytes = 4 * Math.min(tile.width, picture.width - x);
  for (let row = 0; row < Math.min(tile.height, picture.height - y); row++) {
    const from = 4 * row * tile.width;
    picture.data.set(tile.data.subarray(from, from + rowBytes), 4 * ((y + row) * picture.width + x));
  }
}

/** Makes a pipeline's bloom and backdrop keep what they draw at the overview's size, until `restore`. */
function keepChains(pipeline: RenderPipeline, width: number, height: number): { freeze(): void; restore(): void } {
  const kept = treeOf(pipeline.root)
    .filter((pass) => pass instanceof BloomPass || pass instanceof BackdropPass)
    .map((pass) => ({ pass, runsWhen: pass.runsWhen, image: pass.passLayout.images.get('Chain') as PassImage }));
  for (const { pass, image } of kept)
    pass.setImage({ ...image, lifetime: 'imported', sizeSource: undefined, width, height });
  return {
    freeze() {
      for (const { pass } of kept) pass.runsWhen = () => false;
    },
    restore() {
      for (const { pass, runsWhen, image } of kept) {
        pass.runsWhen = runsWhen;
        pass.setImage(image);
      }
    },
  };
}

function pipelineOf({ pipelineSet: { entries } }: Scene): RenderPipeline {
  const onScreen = entries.filter(({ output }) => !output);
  if (onScreen.length === 1 && entries.every(({ output, camera }) => !output === !camera)) return onScreen[0].pipeline;
  return fail(
    'unsupported',
    "tiles need one pipeline that draws the picture through the scene's camera; give any other a camera and an output",
  );
}

/** Leaves the renderer at the size of a tile. */
export async function renderTiles(scene: Scene, options: TileOptions, textureLimit: number): Promise<Picture> {
  const { width, height, tileSize, time } = options;
  const { renderer } = scene;
  const pipeline = pipelineOf(scene);
  await renderer.simulate(scene, { time });
  const original = options.camera ?? scene.camera;
  if (!original.position && !original.object) original.frame(scene.measure(), width / height);
  const camera = new Camera(original);

  const scale = Math.min(1, textureLimit / Math.max(width, height), Math.sqrt(OVERVIEW_PIXELS / (width * height)));
  const [smallWidth, smallHeight] = [width, height].map((side) => Math.min(Math.ceil(side * scale), textureLimit));
  // Its pixels stay square, so it covers up to one of them more than the picture.
  const [coveredWidth, coveredHeight] = [smallWidth / scale, smallHeight / scale];
  const [tileWidth, tileHeight] = [width, height].map((side) => tileSide(side, tileSize));

  const { views, name, mainViewTag } = pipeline;
  if (!(views.get(mainViewTag) instanceof View)) views.set(mainViewTag, new View(`${name} ${mainViewTag}`));
  const view = views.get(mainViewTag) as View;
  const whole = new View();
  aimView(whole, camera, scene, width, height);
  const chains = keepChains(pipeline, smallWidth, smallHeight);
  const draw = (...rectangle: number[]): ReturnType<typeof renderer.render> =>
    renderer.render(scene, { camera: cameraFor(camera, options, rectangle), waitForResources: true });
  try {
    view.whole = whole;
    renderer.resize(smallWidth, smallHeight);
    const statistics = await draw(0, 0, coveredWidth, coveredHeight);
    const picture = { width, height, data: new Uint8Array(4 * width * height), statistics };
    chains.freeze();
    renderer.resize(tileWidth, tileHeight);
    for (let y = 0; y < height; y += tileHeight) {
      for (let x = 0; x < width; x += tileWidth) {
        view.tile = [x / coveredWidth, y / coveredHeight, tileWidth / coveredWidth, tileHeight / coveredHeight];
        await draw(x, y, tileWidth, tileHeight);
        paste(await renderer.readPixels(), picture, x, y);
      }
    }
    return picture;
  } finally {
    view.whole = undefined;
    view.tile = WHOLE_PICTURE;
    chains.restore();
  }
}
