import { cpSync, renameSync } from 'node:fs';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksChromium, launchChromium, openPage, serveFolder } from '../support/chromium.js';
import { compress } from '../support/compress-gltf.js';
import { GltfBuilder, solidKtx2, useFolders } from '../support/gltf-builder.js';

const folder = useFolders();

function textured(image) {
  const builder = new GltfBuilder([-9, -9, 0, 9, -9, 0, 0, 9, 0]);
  builder.primitive.indices = builder.accessor(Uint16Array.of(0, 1, 2), 'SCALAR');
  return builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(image) } });
}

/** Runs in the page. It is text, since vitest would rewrite its import(). */
const DRAW_MODELS = `(async () => {
  const { Camera, createRenderer, loadGltf } = await import('./heddle/index.js');
  const renderer = await createRenderer({ width: 1, height: 1, samples: 1, show: 'base-color', workers: 0 });
  const colors = [];
  for (const [name, options] of [['plain.gltf'], ['draco.glb'], ['meshopt.glb', { decoders: 'moved' }]]) {
    const scene = renderer.createScene();
    scene.environment = 'none';
    scene.add(await loadGltf('models/' + name, options));
    await renderer.render(scene, { camera: new Camera({ position: [0, 0, 1] }) });
    colors.push([...(await renderer.readPixels()).data]);
  }
  await renderer.dispose();
  return colors;
})()`;

describe.skipIf(lacksChromium)('loadGltf in Chromium', () => {
  test('each decoder loads from the browser build, and pixel values come through untouched', async () => {
    const color = [200, 100, 50, 0];
    const png = await sharp(Buffer.from(color), { raw: { width: 1, height: 1, channels: 4 } })
      .png()
      .toBuffer();
    const plain = textured('color.png');
    const root = folder({
      'index.html': '<link rel="icon" href="data:,">',
      'moved/basis_transcoder.wasm': '',
      'models/plain.gltf': plain.gltf('plain.bin'),
      'models/plain.bin': plain.binary,
      'models/color.png': png,
      'models/draco.glb': await compress(textured(png), KHRDracoMeshCompression),
      'models/meshopt.glb': await compress(textured(solidKtx2(4, color)), EXTMeshoptCompression),
    });
    cpSync(new URL('../../dist/browser', import.meta.url), `${root}/heddle`, { recursive: true });
    renameSync(`${root}/heddle/basis_transcoder.wasm`, `${root}/moved/basis_transcoder.wasm`);
    const [server, browser] = await Promise.all([serveFolder(root), launchChromium()]);
    onTestFinished(server.close);
    onTestFinished(() => browser.close());
    const { page, problems } = await openPage(browser, server.url);
    expect(await page.evaluate(DRAW_MODELS)).toEqual(Array(3).fill([200, 100, 50, 255]));
    expect(problems).toEqual([]);
  });
});
