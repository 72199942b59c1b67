import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { lacksChromium, launchChromium, serveFolder } from '../support/chromium.js';

const PAGE = `
  const { createBox, createMaterial, createRenderer } = await import('/index.js');
  const canvas = new OffscreenCanvas(4, 4);
  const events = [];
  const renderer = await createRenderer({
    canvas, workers: 0, samples: 1, shadows: false, show: 'base-color', waitForResources: true,
    onDeviceLost: ({ code }) => events.push(code),
    onWarning: (message) => events.push(message),
  });
  const scene = renderer.createScene();
  scene.environment = 'none';
  scene.camera.position = [0, 0, 0.8];
  const material = createMaterial({ unlit: true });
  scene.add({ geometry: createBox(), material });
  async function show(color) {
    material.setPropertyValue('baseColor', color);
    await renderer.render(scene);
    const context = new OffscreenCanvas(4, 4).getContext('2d');
    context.drawImage(canvas, 0, 0);
    events.push([...context.getImageData(2, 2, 1, 1).data]);
  }
  await show([1, 0, 0, 1]);
  const [device] = renderer.runtime.rhi.devices;
  device.native.destroy();
  await device.lost;
  await show([0, 0, 1, 1]);
  return events;`;

test.skipIf(lacksChromium)('a canvas shows new frames after its device was lost', async () => {
  const server = await serveFolder(fileURLToPath(new URL('../../dist/browser', import.meta.url)));
  onTestFinished(server.close);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  // Any file will do as the page, since all that it needs is the origin.
  await page.goto(`${server.url}index.js`);
  expect(await page.evaluate(`(async () => {${PAGE}})()`)).toEqual([[255, 0, 0, 255], 'device-lost', [0, 0, 255, 255]]);
});
