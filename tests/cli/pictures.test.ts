import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { GltfBuilder, solidKtx2 } from '../support/gltf-builder.js';
import { pixelAt } from '../support/gpu.js';
import { usePictures } from './support.js';

const SIZE = 16;
const PLAIN = `--size ${SIZE}x${SIZE} --samples 1 --background transparent`;
const FLAT = `${PLAIN} --show base-color`;
/** It sees from -2 to 2 at z = 0, so a unit there is 4 pixels. */
const AHEAD = '--camera-position=0,0,2 --camera-target=0,0,0 --fov 90';
const SUNLIT = `${PLAIN} ${AHEAD} --environment none --tone-mapping none --no-shadows`;
const WHITE = [255, 255, 255, 255];

/** Two units wide, facing +Z. */
function square() {
  const builder = new GltfBuilder([-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0]).attribute(
    'TEXCOORD_0',
    [0, 1, 1, 1, 0, 0, 1, 0],
    'VEC2',
  );
  builder.primitive.mode = 5;
  return builder;
}
const matte = () =>
  square().material({
    pbrMetallicRoughness: { metallicFactor: 0 },
    extensions: { KHR_materials_specular: { specularFactor: 0 } },
  });
const urlOf = (builder) => `data:;base64,${builder.glb().toString('base64')}`;
const middle = ({ data }) => pixelAt(data, SIZE, SIZE / 2, SIZE / 2);

/** Left, top, right and bottom of the pixels that are covered. */
function coverage({ data, width }) {
  const covered = [...Array(data.length / 4).keys()].filter((pixel) => data[pixel * 4 + 3] > 0);
  const [xs, ys] = [covered.map((pixel) => pixel % width), covered.map((pixel) => Math.floor(pixel / width))];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1];
}

describe('the flags of a picture', () => {
  const pictures = usePictures();
  const draw = async (builder, words) => (await pictures.draw(urlOf(builder), words)).pixels;

  test('the camera flags say what is seen', async () => {
    expect(coverage(await draw(square(), `${FLAT} ${AHEAD}`))).toEqual([4, 4, 12, 12]);
    expect(coverage(await draw(square(), `${FLAT} --camera-position=-1,1,4 --camera-target=-1,1,0 --fov 90`))).toEqual([
      8, 8, 12, 12,
    ]);
  });

  test.each([1e-4, 1, 1e6])('a model of size %d, far from the origin, is framed whole', async (scale) => {
    const builder = square().with({
      nodes: [{ mesh: 0, scale: [scale, scale, scale], translation: [50 * scale, 0, 0] }],
    });
    const [left, top, right, bottom] = coverage(await draw(builder, `${FLAT} --size 40x60`));
    expect([left > 0, top > 0, right < 40, bottom < 60, right - left > 28]).toEqual([true, true, true, true, true]);
  });

  test('a position alone looks at the middle of the model', async () => {
    const builder = square().with({ nodes: [{ mesh: 0, translation: [9, 9, 0] }] });
    expect(coverage(await draw(builder, `${FLAT} --camera-position=9,9,2 --fov 90`))).toEqual([4, 4, 12, 12]);
  });

  test("a model's camera is found by its name, its node's name or its index in the file", async () => {
    const lens = (name, ymag) => ({
      name,
      type: 'orthographic',
      orthographic: { xmag: ymag, ymag, znear: 0, zfar: 9 },
    });
    const builder = square().with({
      scenes: [{ nodes: [0, 1, 2] }],
      nodes: [{ mesh: 0 }, { name: 'crane', camera: 2, translation: [0, 0, 3] }, { camera: 1, translation: [0, 0, 3] }],
      cameras: [lens('unused', 1), lens('close', 2), lens('wide', 4)],
    });
    for (const name of ['wide', 'crane', '2'])
      expect(coverage(await draw(builder, `${FLAT} --camera ${name}`))).toEqual([6, 6, 10, 10]);
    expect(coverage(await draw(builder, `${FLAT} --camera 1`))).toEqual([4, 4, 12, 12]);
    expect((await failure(draw(builder, '--camera 0'))).message).toMatch(
      /^--camera: .*it has camera 1 "close", camera 2 "wide"$/,
    );
  });

  test('an animation is shown at its time, and framed where it then is', async () => {
    const builder = square();
    const sampler = {
      input: builder.accessor([0, 2, 3], 'SCALAR'),
      output: builder.accessor([0, 0, 0, 2, 0, 0, 500, 0, 0], 'VEC3'),
    };
    builder.with({
      animations: [
        { name: 'Slide', samplers: [sampler], channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }] },
      ],
    });
    expect(coverage(await draw(builder, `${FLAT} ${AHEAD} --time 1`))).toEqual([4, 4, 12, 12]);
    for (const name of ['Slide', '0']) {
      expect(coverage(await draw(builder, `${FLAT} ${AHEAD} --time 1 --animation ${name}`))).toEqual([8, 4, 16, 12]);
    }
    expect(middle(await draw(builder, `${FLAT} --time 3 --animation 0`))).toEqual(WHITE);
    expect((await failure(draw(builder, '--animation Jump'))).message).toMatch(/^--animation: .*Jump.*Slide/);
    expect((await failure(draw(square(), '--animation 0'))).message).toContain('has no animations');
  });

  test('a scene and a variant can be chosen', async () => {
    const builder = square().with({
      scenes: [{ nodes: [] }, { name: 'shop', nodes: [0] }],
      materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0, 0, 1] } }],
      extensions: { KHR_materials_variants: { variants: [{ name: 'red' }] } },
    });
    builder.primitive.extensions = { KHR_materials_variants: { mappings: [{ material: 0, variants: [0] }] } };
    expect(middle(await draw(builder, FLAT))).toEqual([0, 0, 0, 0]);
    expect(middle(await draw(builder, `${FLAT} --scene 1`))).toEqual(WHITE);
    expect(middle(await draw(builder, `${FLAT} --scene shop --variant red`))).toEqual([255, 0, 0, 255]);
    expect((await failure(draw(builder, '--variant blue'))).message).toMatch(/^--variant: .*blue.*red/);
  });

  test('a white matte surface facing π lux is white, and follows the sun and the exposure', async () => {
    // Half of white is 188 in sRGB.
    const half = [...Array(3).fill(expect.toSatisfy((value) => Math.abs(value - 188) <= 1)), 255];
    expect(middle(await draw(matte(), `${SUNLIT} --sun=0,0,1`))).toEqual(WHITE);
    expect(middle(await draw(matte(), `${SUNLIT} --sun=0,0,5 --sun-intensity 1.5708`))).toEqual(half);
    expect(middle(await draw(matte(), `${SUNLIT} --sun=0,1.732,1`))).toEqual(half);
    expect(middle(await draw(matte(), `${SUNLIT} --sun=0,0,1 --exposure 0.5`))).toEqual(half);
    expect(middle(await draw(matte(), `${SUNLIT} --sun=0,0,-1`))).toEqual([0, 0, 0, 255]);
  });

  test('a panorama can be the light and the background', async () => {
    const red = Buffer.concat([
      Buffer.from('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n'),
      Buffer.alloc(32, Buffer.of(255, 0, 0, 129)),
    ]);
    const pixels = await draw(
      matte(),
      `${SUNLIT} --environment data:;base64,${red.toString('base64')} --background environment`,
    );
    expect([middle(pixels), pixelAt(pixels.data, SIZE, 0, 0)]).toEqual([
      [255, 0, 0, 255],
      [255, 0, 0, 255],
    ]);
  });

  test('the background comes out as it is given, and a square with no normals is flat', async () => {
    const pixels = await draw(square(), `${PLAIN} ${AHEAD} --background #123456 --show normal`);
    expect(pixelAt(pixels.data, SIZE, 0, 0)).toEqual([0x12, 0x34, 0x56, 255]);
    expect(middle(pixels).map((value) => (value + 1) >> 1)).toEqual([64, 64, 128, 128]);
  });

  test('one mesh at scale +1 and -1 is the right way out both times', async () => {
    const nodes = [
      { mesh: 0, translation: [-1, 0, 0] },
      { mesh: 0, translation: [1, 0, 0], scale: [-1, 1, 1] },
    ];
    expect(coverage(await draw(square().with({ nodes, scenes: [{ nodes: [0, 1] }] }), `${FLAT} ${AHEAD}`))).toEqual([
      0, 4, 16, 12,
    ]);
  });

  test('PNG and KTX2 textures reach the picture with their values untouched', async () => {
    const png = await sharp(Buffer.of(200, 100, 50, 0), { raw: { width: 1, height: 1, channels: 4 } })
      .png()
      .toBuffer();
    for (const image of [png, solidKtx2(8, [200, 100, 50, 0]), solidKtx2(6, [200, 100, 50, 0])]) {
      const builder = square();
      builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(image) } });
      expect(middle(await draw(builder, `${FLAT} ${AHEAD}`))).toEqual([200, 100, 50, 255]);
    }
  });
});

describe('the same bytes on any threads', () => {
  const pools = [0, 1, 3].map((workers) => usePictures({ workers }));

  test('a swarm is the same with 0, 1 and 3 workers, under both policies, with caches on and off', async () => {
    const results = [];
    for (const { renderer, draw } of pools) {
      for (const policy of ['serial', 'parallel']) {
        for (const cached of [true, false]) {
          renderer.configure({ policy, bundles: cached, planCache: cached, aliasing: cached });
          const { pixels, statistics } = await draw(
            undefined,
            `${FLAT} --size 64x36 --demo swarm --count 4500 --time 2`,
          );
          results.push({ pixels, workers: statistics.workers, policy: statistics.policy });
        }
      }
    }
    expect(new Set(results.map(({ workers, policy }) => `${workers} ${policy}`)).size).toBe(6);
    expect(new Set(new Uint32Array(results[0].pixels.data.buffer)).size).toBeGreaterThan(30);
    for (const { pixels } of results) expect(Buffer.compare(pixels.data, results[0].pixels.data)).toBe(0);
  });
});
