import { join } from 'node:path';
import { expect, test } from 'vitest';
import { glowFiles, solidPng, tint } from '../assets/support.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { GltfBuilder } from '../support/gltf-builder.js';
import { startView } from '../support/view-command.js';
import { shownColors, type useBrowser } from './support.js';

const PATIENTLY = { timeout: 30_000 };
const BACKGROUND = '2b3038';

const square = (side = 1) =>
  new GltfBuilder(
    [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0].map((value, index) =>
      index % 3 ? value : value * side,
    ),
  );

export function testLiveReload({ visit, open, cdn }: ReturnType<typeof useBrowser>): void {
  test('the viewer follows edits of a shader, an image and a model, and keeps the last good ones', async () => {
    const folder = folderWith({ ...(await glowFiles()), 'a.gltf': square().gltf('a.bin'), 'a.bin': square().binary });
    const material = ['--material', join(folder, 'glow/red.material'), '--root', folder];
    const { url } = await startView(join(folder, 'a.gltf'), ...material, '--regset=/Heddle/show=base-color');
    const { page, problems } = await visit(`${url}?workers=0`, { viewport: { width: 720, height: 220 } });
    // They would cover so small a canvas.
    await page.addStyleTag({ content: '#notices { visibility: hidden }' });
    async function edit(files, color: string, notice = /^$/) {
      writeFiles(folder, files);
      await expect.poll(() => page.textContent('#notices'), PATIENTLY).toMatch(notice);
      await expect.poll(() => shownColors(page, [0.5, 0.5]), PATIENTLY).toEqual([color]);
    }
    await edit({}, 'ff0000');
    await edit({ 'types/tint.wgsl': tint('oops') }, 'ff0000', /tint.wgsl:2: .*oops/);
    await edit({ 'types/tint.wgsl': tint('0, 1, 1') }, '00ffff');
    await edit({ 'glow/white.png': await solidPng('#0000ff', 256) }, '0000ff');
    await edit({ 'a.bin': 'short' }, '0000ff', /a.gltf/);
    // Mirrored, it faces away.
    await edit({ 'a.bin': square(-1).binary }, BACKGROUND);
    expect(problems).toEqual([]);
  }, 120_000);

  test('the settings registry works in a page, but for files', async () => {
    const { page } = await open('plain');
    const script = `import('${cdn()}dist/browser/settings.js').then(({ SettingsRegistry }) => {
      const settings = new SettingsRegistry();
      settings.mergeSettings('{ "a": 2.0, /* note */ }');
      try { settings.mergeSettingsFile('a.setreg'); } catch ({ code }) { return [settings.getFloat('/a'), code]; }
    })`;
    expect(await page.evaluate(script)).toEqual([2, 'unsupported']);
  });
}
