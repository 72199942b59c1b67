import { expect, test } from 'vitest';
import { shownColors, shownPicture, type useBrowser } from './support.js';
import { expectQuadrants } from './threads.js';

const PATIENTLY = { timeout: 30_000 };

/** Draws the quadrants only when something asks for it, and counts the frames. */
async function startResting(options: object) {
  const { renderer, scene, objects } = await createQuadrants({ canvas, workers: 0 });
  const draw = () => {
    globalThis.drawn++;
    return renderer.render(scene);
  };
  const loop = new heddle.FrameLoop(renderer, draw, { continuous: false, ...options });
  Object.assign(globalThis, { renderer, scene, objects, loop, drawn: 0 });
}

export function testCanvas({ open }: ReturnType<typeof useBrowser>): void {
  test('the picture has the pixels that the canvas covers, through resizes, hiding and a change of display', async () => {
    const { page, problems } = await open('isolated', { deviceScaleFactor: 2 });
    const sizes = () => page.evaluate(() => [canvas.width, canvas.height, canvas.clientWidth, canvas.clientHeight]);
    const restyle = (style: object) => page.evaluate((style) => Object.assign(canvas.style, style) && ticks(3), style);
    await page.evaluate(startResting, {});
    await expectQuadrants(page);
    // No CSS sizes it, and it does not grow with its pixels.
    expect(await sizes()).toEqual([64, 64, 32, 32]);

    await restyle({ width: '90px', height: '30px' });
    const row = async () => {
      const { at } = await shownPicture(page);
      return [59, 60, 89, 90, 119, 120].map((x) => String(at(x, 10)));
    };
    await expect.poll(row, PATIENTLY).toEqual(['0,0,0', '255,0,0', '255,0,0', '0,255,0', '0,255,0', '0,0,0']);
    await restyle({ display: 'none' });
    expect(await sizes()).toEqual([180, 60, 0, 0]);

    await restyle({ display: 'block' });
    const session = await page.context().newCDPSession(page);
    await session.send('Emulation.setDeviceMetricsOverride', {
      width: 210,
      height: 200,
      deviceScaleFactor: 3,
      mobile: false,
    });
    await expect.poll(sizes, PATIENTLY).toEqual([270, 90, 90, 30]);

    await restyle({ width: '20000px', height: '10px' });
    const limit = await page.evaluate('renderer.runtime.rhi.devices[0].limits.maxTextureDimension2D');
    await expect.poll(async () => (await sizes())[0], PATIENTLY).toBe(limit);
    expect(problems).toEqual([]);
  });

  test('a canvas keeps its last picture until the frame that resizes it draws', async () => {
    const { page } = await open();
    await page.evaluate(startResting, {});
    await expectQuadrants(page);
    await page.evaluate(() => {
      scene.enableFeatureProcessor(
        class {
          // A pipeline that becomes ready may start a frame of the old size first.
          render = () => renderer.width === 60 && new Promise((resume) => Object.assign(globalThis, { resume }));
        },
      );
      canvas.style.width = '60px';
    });
    await page.waitForFunction(() => 'resume' in globalThis);
    await expectQuadrants(page);
    expect(await page.evaluate('canvas.width')).toBe(32);
    await page.evaluate('resume()');
    await page.waitForFunction('canvas.width === 60 && canvas.height === 60');
    await expectQuadrants(page);
  });

  test('a resting loop draws when a pipeline, a texture, a canvas or a video has something new, and at no other time', async () => {
    const { page, problems } = await open('isolated', { deviceScaleFactor: 3 });
    const expectCorner = (color: string) =>
      expect.poll(() => shownColors(page, [0.25, 0.25]), PATIENTLY).toEqual([color]);
    const expectRest = () =>
      expect
        .poll(() => page.evaluate('(async (before) => (await ticks(8), drawn - before))(drawn)'), PATIENTLY)
        .toBe(0);
    await page.evaluate(startResting, { maxPixelRatio: 1.5 });
    await expectQuadrants(page);
    expect(await page.evaluate('canvas.width')).toBe(48);

    await page.evaluate(() => {
      globalThis.show = (baseColorTexture) => {
        objects[0].material = heddle.createMaterial({ unlit: true, baseColorTexture });
        loop.requestFrame();
      };
      globalThis.texture = new heddle.Texture(() => new Promise((resolve) => Object.assign(globalThis, { resolve })));
      show(texture);
    });
    await expectCorner('ffffff');
    await expectRest();
    await page.evaluate(() => {
      globalThis.sketch = Object.assign(document.createElement('canvas'), { width: 16, height: 16 });
      globalThis.paint = (fillStyle) => Object.assign(sketch.getContext('2d'), { fillStyle }).fillRect(0, 0, 16, 16);
      paint('#00ffff');
      resolve({ image: sketch });
    });
    await expectCorner('00ffff');
    await page.evaluate(() => {
      paint('#ff00ff');
      texture.update({ image: sketch });
    });
    await expectCorner('ff00ff');

    await page.evaluate(() => {
      const video = Object.assign(document.createElement('video'), { muted: true, srcObject: sketch.captureStream() });
      show(new heddle.VideoTexture(video));
      void video.play();
      paint('#000000');
    });
    await expectCorner('000000');
    await expectRest();
    await page.evaluate("paint('#ffffff')");
    await expectCorner('ffffff');
    await expectRest();
    expect(problems).toEqual([]);
  });

  test('a canvas shows changes while the pipelines of 50 new variants compile', async () => {
    const { page, problems } = await open();
    await page.evaluate(startResting, {});
    // The first blended object brings in a full-screen pass, which frames do wait for.
    await page.evaluate(() => {
      const material = heddle.createMaterial({ unlit: true, alphaMode: 'blend', baseColor: [0, 0, 0, 0] });
      scene.add({ geometry: objects[0].geometry, material, position: [1, 1, 2] });
      return renderer.render(scene, { waitForResources: true });
    });
    await expectQuadrants(page);
    await page.evaluate(() => {
      Object.assign(globalThis, { compiling: 0, blocking: 0 });
      GPUDevice.prototype.createRenderPipelineAsync = () => new Promise(() => compiling++);
      GPUDevice.prototype.createRenderPipeline = () => blocking++;
      const texture = new heddle.Texture({ width: 1, height: 1, pixels: new Uint8Array(4) });
      for (let variant = 0; variant < 50; variant++) {
        const [clearcoat, sheen, sided, textured] = [0, 1, 2, 3].map((bit) => (variant >> bit) & 1);
        const material = heddle.createMaterial({
          clearcoat,
          sheenColor: [sheen, 0, 0],
          doubleSided: sided > 0,
          alphaMode: ['opaque', 'mask', 'blend', 'opaque'][variant >> 4],
          ...(textured && { baseColorTexture: texture }),
          ...(variant >= 48 && { emissiveTexture: texture }),
        });
        scene.add({ geometry: objects[0].geometry, material, position: [-1, 1, 2] });
      }
      loop.requestFrame();
    });
    await expect.poll(() => page.evaluate('compiling'), PATIENTLY).toBeGreaterThanOrEqual(50);
    await page.evaluate("objects[0].material.setPropertyValue('baseColor', [0, 1, 1]), loop.requestFrame()");
    await expect.poll(() => shownColors(page, [0.25, 0.25]), PATIENTLY).toEqual(['00ffff']);
    expect([await page.evaluate('blocking'), problems]).toEqual([0, []]);
  });

  test('the mouse, the wheel, fingers and keys orbit, pan and zoom', async () => {
    const { page, problems } = await open('isolated', { hasTouch: true });
    await page.evaluate(() => {
      Object.assign(canvas.style, { width: '200px', height: '200px' });
      globalThis.changes = 0;
      globalThis.controls = new heddle.OrbitControls(undefined, canvas, { maxDistance: 12, onChange: () => changes++ });
    });
    /** Where a gesture takes a camera that looks at the origin from 10 along Z, and sees 20 units of height there. */
    const after = async (gesture: () => Promise<unknown>) => {
      await page.evaluate('controls.camera = new heddle.Camera({ position: [0, 0, 10], fov: 90 }), 0');
      await gesture();
      await page.evaluate('ticks(2)');
      const { position, target } = await page.evaluate(() => ({ ...controls.camera }));
      return [...position, ...target].map((value) => Math.round(value * 10) / 10 + 0);
    };
    const drag =
      (x: number, y: number, button: 'left' | 'right' = 'left') =>
      async () => {
        await page.mouse.move(100, 100);
        await page.mouse.down({ button });
        await page.mouse.move(100 + x, 100 + y, { steps: 2 });
        await page.mouse.up({ button });
      };
    const session = await page.context().newCDPSession(page);
    const touch = (from: number[], to: number[]) => async () => {
      for (const [type, xs] of [
        ['touchStart', from],
        ['touchMove', to],
        ['touchEnd', []],
      ] as const) {
        await session.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x, id) => ({ x, y: 100, id })) });
      }
    };

    expect(await after(drag(-50, 0))).toEqual([10, 0, 0, 0, 0, 0]);
    expect(await after(drag(0, 90))).toEqual([0, 10, 0.1, 0, 0, 0]);
    expect(await after(drag(50, 20, 'right'))).toEqual([-5, 2, 10, -5, 2, 0]);
    expect(await after(() => page.mouse.wheel(0, -200))).toEqual([0, 0, 7.4, 0, 0, 0]);
    expect(await after(() => page.mouse.wheel(0, 300))).toEqual([0, 0, 12, 0, 0, 0]);
    expect(await after(touch([100], [150]))).toEqual([-10, 0, 0, 0, 0, 0]);
    const [x, , z] = await after(touch([80, 120], [60, 140]));
    expect([Math.abs(x) < 0.5, z]).toEqual([true, 5]);
    expect(await after(() => page.press('canvas', '+'))).toEqual([0, 0, 8, 0, 0, 0]);

    const total = await page.evaluate('controls.dispose(), changes');
    expect(total).toBeGreaterThan(8);
    expect(await after(drag(-50, 0))).toEqual([0, 0, 10, 0, 0, 0]);
    expect(await page.evaluate('[changes, canvas.style.touchAction]')).toEqual([total, '']);
    expect(problems).toEqual([]);
  });
}
