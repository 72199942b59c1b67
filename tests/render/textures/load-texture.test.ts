import { loadTexture } from 'heddle';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { TextureSystem } from '../../../src/render/textures/texture-system.js';
import { failure } from '../../support/errors.js';
import { useGpu } from '../../support/gpu.js';

const gpu = useGpu();
const PIXELS = Uint8Array.of(10, 20, 30, 255, 40, 50, 60, 128);
const png = await sharp(PIXELS, { raw: { width: 2, height: 1, channels: 4 } })
  .png()
  .toBuffer();

test.each([
  [undefined, 'rgba8unorm-srgb'],
  ['linear', 'rgba8unorm'],
])('a file in the colour space %s gives its own bytes as %s, to a second renderer too', async (colorSpace, format) => {
  const texture = await loadTexture(`data:image/png;base64,${png.toString('base64')}`, { colorSpace });
  for (const system of [new TextureSystem(gpu.rhi), new TextureSystem(gpu.rhi)]) {
    const mirror = system.acquire(texture);
    await system.update({ wait: true });
    expect([mirror.image.format, await mirror.image.read()]).toEqual([format, PIXELS]);
  }
});

test('a damaged file fails the load, by name', async () => {
  const error = await failure(loadTexture(png.subarray(0, 40), { name: 'cut.png' }));
  expect(error).toMatchObject({ code: 'invalid-file', message: expect.stringMatching(/^cut.png cannot be decoded/) });
});
