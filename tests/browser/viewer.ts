import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { GltfBuilder } from '../support/gltf-builder.js';
import { startView } from '../support/view-command.js';
import { shownColors, type useBrowser } from './support.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const PATIENTLY = { timeout: 60_000 };
/** The panel beside a small canvas. */
const viewport = { width: 720, height: 220 };

/** The files of an unlit square with a motion that carries it out of sight, and a green variant. */
function squareFiles(baseColorFactor: number[]): Record<string, Buffer> {
  const builder = new GltfBuilder([-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0]);
  const unlit = (factor) => ({
    pbrMetallicRoughness: { baseColorFactor: factor },
    extensions: { KHR_materials_unlit: {} },
  });
  builder.material(unlit([0, 1, 0, 1])).material(unlit(baseColorFactor));
  builder.primitive.extensions = { KHR_materials_variants: { mappings: [{ material: 0, variants: [0] }] } };
  const input = builder.accessor([0, 1], 'SCALAR');
  const motion = (name: string, x: number) => ({
    name,
    samplers: [{ input, output: builder.accessor([x, 0, 0, x, 0, 0], 'VEC3') }],
    channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
  });
  const animations = [motion('Stay', 0), motion(MARKUP, 100)];
  const json = {
    ...builder.json,
    animations,
    extensions: { KHR_materials_variants: { variants: [{ name: MARKUP }] } },
    buffers: [{ uri: 'square%20data.bin', byteLength: builder.binary.length }],
  };
  return { 'square.gltf': Buffer.from(JSON.stringify(json)), 'square data.bin': builder.binary };
}

async function drop(page: Page, files: Record<string, Buffer>): Promise<void> {
  await page.evaluate(
    (entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of entries) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    Object.entries(files).map(([name, bytes]) => [name, [...bytes]] as const),
  );
}

export function testViewer({ visit }: ReturnType<typeof useBrowser>): void {
  test('the viewer shows a model, obeys its controls, takes dropped files, and shows names as text', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'heddle-viewer-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const [name, bytes] of Object.entries(squareFiles([1, 0, 0, 1]))) writeFileSync(join(folder, name), bytes);
    const { url } = await startView(join(folder, 'square.gltf'));
    const { page, problems } = await visit(`${url}?workers=1`, { viewport });
    const expectMiddle = (color: string) =>
      expect.poll(() => shownColors(page, [0.5, 0.5]), PATIENTLY).toEqual([color]);
    const expectText = (selector: string, text: string) =>
      expect.poll(() => page.textContent(selector), PATIENTLY).toContain(text);

    await page.click('#play');
    await page.click('#show :text("Base colour")');
    await expectMiddle('ff0000');
    await page.selectOption('#animation', { label: MARKUP });
    await expectMiddle('2b3038');
    await page.selectOption('#animation', { label: 'None' });
    await page.selectOption('#variant', { label: MARKUP });
    await expectMiddle('00ff00');

    const inspector = page.locator('#dock').getByText('Timeline').first();
    await page.click('#inspect');
    await inspector.waitFor();
    await page.fill('#workers', '2');
    await expectText('#lanes', 'Worker 2');
    await inspector.waitFor();
    await page.click('#inspect');
    await inspector.waitFor({ state: 'detached' });
    await expectMiddle('00ff00');
    await expect.poll(() => page.workers().length, PATIENTLY).toBe(2);
    await page.click('#policy :text("Serial")');
    await expectText('#policy [aria-pressed=true]', 'Serial');
    await page.fill('#count', '1');
    await expectText('#objects', '4');

    const { 'square.gltf': json, ...named } = squareFiles([0, 0, 1, 1]);
    await drop(page, { [`${MARKUP}.gltf`]: json });
    await expectText('#notices', `${MARKUP}.gltf: it needs the file "square data.bin"`);
    expect(await page.textContent('#title')).toBe('square.gltf');
    await drop(page, { [`${MARKUP}.gltf`]: json, ...named });
    await expectMiddle('0000ff');
    expect([await page.textContent('#title'), await page.textContent('#notices')]).toEqual([`${MARKUP}.gltf`, '']);
    expect(await page.locator('img').count()).toBe(1);
    expect(problems).toEqual([]);
  }, 120_000);

  test('after a model that failed to load, a change of the controls does not leave the viewer loading', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'heddle-viewer-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'square.gltf'), squareFiles([1, 0, 0, 1])['square.gltf']);
    const { url } = await startView(join(folder, 'square.gltf'));
    const { page } = await visit(`${url}?workers=0`, { viewport });
    await page.waitForSelector('#notices .error');
    await page.fill('#count', '1');
    await expect.poll(() => page.textContent('#loading-text'), PATIENTLY).toBe('Building the scene');
    await page.waitForSelector('#loading', { state: 'hidden' });
  });

  test('without WebGPU the viewer says so in words', async () => {
    const { url } = await startView('--demo', 'swarm');
    const { page, problems } = await visit(url, { viewport, before: () => delete Navigator.prototype.gpu });
    await page.waitForSelector('#fatal');
    expect(await page.textContent('#fatal-text')).toMatch(/^This browser has no WebGPU; use a current/);
    expect([problems, await page.isVisible('#loading')]).toEqual([[], false]);
  });
}
