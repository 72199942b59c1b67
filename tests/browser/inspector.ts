import { readFile } from 'node:fs/promises';
import * as heddle from 'heddle';
import { captureFrame, replayCapture } from 'heddle/inspector';
import { expect, test } from 'vitest';
import { readCapture } from '../../src/main/capture/read-capture.js';
import { EVERY_COMMAND, pixelsOf } from '../inspector/support.js';
import { createFullScene } from './pages/full-scene.js';
import { shownPicture, type useBrowser } from './support.js';

const MARKUP = '<img src=x onerror="globalThis.ran=1">';
const PATIENTLY = { timeout: 30_000 };
const LOAD = "import('./inspected.js').then((tools) => { globalThis.tools = tools; })";

export function testInspector({ open }: ReturnType<typeof useBrowser>): void {
  test('shows threads, graph, aliasing and previews with names as text, saves files, and leaves nothing behind', async () => {
    const { page, problems } = await open('own-workers', { viewport: { width: 1100, height: 600 } });
    await page.evaluate(LOAD);
    await page.evaluate(async () => {
      globalThis.app = await tools.createGraph();
      tools.openInspector(app.runtime);
      await app.frame();
    });
    const click = (name: string) => page.getByText(name, { exact: true }).first().click();
    const texts = (selector: string) => page.locator(selector).allTextContents();
    expect(await page.locator('.timeline canvas').getAttribute('aria-label')).toMatch(
      /^Frame 1: Main, Worker 1, Groups/,
    );
    expect(await texts('.counters div')).toEqual(
      expect.arrayContaining(['Draws0', 'Bundle hits0 / 2', 'Transients64 B']),
    );

    await click('Graph');
    expect(await texts('.node.culled .figure')).toEqual(['culled']);
    expect(await page.locator('.edge').count()).toBe(1);
    expect((await texts('.node title'))[1]).toContain(MARKUP);

    await click('Attachments');
    expect(await texts('.chip')).toEqual(['slot 0, shared', 'slot 0, shared', 'unused']);
    const previewed = () =>
      page.locator('.stage').evaluate(async (stage) => {
        await app.frame();
        // Reading one canvas again and again draws a warning.
        const copy = new OffscreenCanvas(1, 1).getContext('2d');
        for (const shown of stage.querySelectorAll('canvas')) copy.drawImage(shown, 0, 0);
        return String(copy.getImageData(0, 0, 1, 1).data);
      });
    await expect.poll(previewed, PATIENTLY).toBe('255,0,0,255');
    await page.locator('tbody tr').nth(1).click();
    await expect.poll(previewed, PATIENTLY).toBe('0,0,255,255');

    await click('Capture');
    await page.evaluate(() => app.frame(() => {}).then(() => {}));
    await expect.poll(() => texts('.problem'), PATIENTLY).toEqual([expect.stringContaining(`scope "${MARKUP}"`)]);
    const save = async (label: string) => {
      const download = page.waitForEvent('download');
      await click(label);
      await page.evaluate(() => app.frame().then(() => {}));
      return readFile(await (await download).path());
    };
    expect(readCapture(await save('Capture'), 'file').manifest.culled).toMatchObject([{ id: 'unseen' }]);
    expect(JSON.parse(await save('Save trace')).traceEvents).toContainEqual(
      expect.objectContaining({ name: 'frame 1' }),
    );
    expect([await page.locator('img').count(), await page.evaluate('globalThis.ran')]).toEqual([0, undefined]);

    const hooks = () => page.evaluate(() => [app.runtime.runner.probes.length, Boolean(app.runtime.jobs.tracer)]);
    await click('Close');
    expect([await page.locator('.heddle-inspector').count(), ...(await hooks())]).toEqual([0, 0, false]);
    await page.evaluate(() => void tools.openInspector(app.runtime, { container: document.body }));
    expect(await hooks()).toEqual([1, true]);
    await page.evaluate(async () => {
      const [device] = app.runtime.rhi.devices;
      device.native.destroy();
      await device.lost;
      await app.runtime.recover();
      await app.frame();
    });
    await expect.poll(() => page.locator('.timeline canvas').getAttribute('aria-label'), PATIENTLY).toMatch(/^Frame 1/);
    await click('Pause');
    expect(await hooks()).toEqual([0, false]);
    await page.evaluate(() => app.runtime.dispose());
    expect(await page.locator('.heddle-inspector').count()).toBe(0);
    expect(problems).toEqual([]);
  });

  test('a file from Node replays in the page', async () => {
    const { page } = await open();
    await page.evaluate(LOAD);
    const data = await page.evaluate(async () => {
      const response = await fetch('../../inspector/fixtures/version-1.heddle');
      return (await tools.replayCapture(new Uint8Array(await response.arrayBuffer()))).data;
    });
    expect(pixelsOf({ data })).toEqual(EVERY_COMMAND);
  });

  test('a full frame from a canvas replays in Node to the same picture, and one from Node to the same bytes', async () => {
    const { page } = await open();
    await page.evaluate(LOAD);
    const inPage = page.evaluate(async () => {
      const { renderer, scene } = await tools.createFullScene(globalThis.heddle, { canvas, workers: 1 });
      const [file] = await Promise.all([tools.captureFrame(renderer), renderer.render(scene)]);
      return file;
    });
    const { renderer, scene } = await createFullScene(heddle, { workers: 0, checkGpuErrors: true });
    await using _ = renderer;
    const [fromNode] = await Promise.all([captureFrame(renderer), renderer.render(scene)]);
    const drawn = await renderer.readPixels();
    const device = renderer.runtime.rhi.devices[0].native;
    expect(await replayCapture(fromNode, { device })).toEqual(drawn);

    const fromPage = await inPage;
    const { objects, scopes } = readCapture(fromPage, 'file').manifest;
    expect(scopes.some(({ id, lists }) => /Shadows/.test(id) && lists.length > 0)).toBe(true);
    expect(objects).toContainEqual(expect.objectContaining({ sampleCount: 4 }));
    expect(objects).toContainEqual(expect.objectContaining({ width: 2, format: 'rgba8unorm-srgb' }));
    expect(objects.find(({ name }) => name === 'poses').contents[1]).toBeGreaterThan(0);

    const [{ data, width }, shown] = await Promise.all([replayCapture(fromPage, { device }), shownPicture(page)]);
    const colors = new Set<string>();
    let worst = 0;
    for (let pixel = 0; pixel < data.length / 4; pixel++) {
      const color = shown.at(pixel % width, Math.floor(pixel / width));
      colors.add(String(color));
      for (let channel = 0; channel < 3; channel++)
        worst = Math.max(worst, Math.abs(color[channel] - data[4 * pixel + channel]));
    }
    expect(colors.size).toBeGreaterThan(100);
    // The browser and Node have different builds of Dawn and SwiftShader.
    expect(worst).toBeLessThanOrEqual(1);
  });
}
