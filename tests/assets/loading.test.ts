import { EventEmitter, once } from 'node:events';
import { readFileSync, truncateSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createMaterial, createPlane, createRenderer, loadGltf, PassLibrary, type Renderer } from 'heddle';
import { bundleAssets, openAssets } from 'heddle/assets';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { failure } from '../support/errors.js';
import { examplePath } from '../support/examples.js';
import { writeFiles } from '../support/folders.js';
import { GltfBuilder, solidKtx2 } from '../support/gltf-builder.js';
import { lacksSharedFiles, sharedPath } from '../support/shared-files.js';
import { glowFiles, png, projectWith, solidPng, tint } from './support.js';

const SIZE = 32;
const warnings = [];
let renderer: Renderer;

beforeAll(async () => {
  const look = { samples: 1, shadows: false, show: 'base-color' };
  renderer = await createRenderer({
    width: SIZE,
    height: SIZE,
    workers: 0,
    checkGpuErrors: true,
    ...look,
    onWarning: (message) => warnings.push(message),
  });
});
afterAll(() => renderer.dispose());

function sceneOf(...contents) {
  const scene = renderer.createScene();
  onTestFinished(() => scene.dispose());
  scene.lighting.environment = 'none';
  return Object.assign(scene, { added: contents.map((content) => scene.add(content)) });
}

async function pixelsOf(scene, options = {}) {
  await renderer.render(scene, options);
  return (await renderer.readPixels()).data;
}

const middleOf = async (scene, options?) => [
  ...(await pixelsOf(scene, options)).subarray(4 * (SIZE + 1) * (SIZE / 2)).subarray(0, 4),
];
const planeOf = (material) => ({ geometry: createPlane(), material });
const largestDifference = (a, b) => Math.max(...a.map((value, index) => Math.abs(value - b[index])));
const RED = [255, 0, 0, 255];

function square(image) {
  const builder = new GltfBuilder([-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0]);
  builder.attribute('TEXCOORD_0', [0, 1, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0], 'VEC2');
  return builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(image) } });
}

/** Serves a folder, with ranges or without. An answer waits for whatever `gate` returns. */
async function serve(folder, hasRanges, gate = (_start) => {}) {
  const server = createServer(async (request, response) => {
    const bytes = readFileSync(join(folder, decodeURIComponent(new URL(request.url, 'http://localhost').pathname)));
    const [start, last] = request.headers.range.match(/\d+/g).map(Number);
    await gate(start);
    response.writeHead(hasRanges ? 206 : 200).end(hasRanges ? bytes.subarray(start, last + 1) : bytes);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe('a built model', () => {
  it('draws as its source does, from a cache or a bundle, by path or id, on disk or served', async () => {
    const builder = square('the%20image.png');
    const project = await projectWith({
      'm/a #1.gltf': builder.gltf('data.bin'),
      'm/data.bin': builder.binary,
      'm/the image.png': await png(203, 150, (x, y, channel) => (x * (channel + 1) + ((x * y) % 7) * 30) % 256),
      'm/compressed.glb': square(solidKtx2(8, RED)).glb(),
      'm/broken.glb': square(Buffer.from('no image')).glb(),
    });
    expect(await project.build()).toMatchObject({ built: 3, failures: [{ source: 'm/broken.glb', result: 'failed' }] });
    await bundleAssets({ cache: project.cache, roots: ['m/a #1.gltf'], output: join(project.root, 'a.bundle') });
    const { id } = (await project.open()).catalog.get('m/a #1.gltf');

    const expected = await pixelsOf(sceneOf(await loadGltf(join(project.source, 'm/a #1.gltf'))));
    expect(new Set(expected).size).toBeGreaterThan(50);
    const [ranged, plain] = [await serve(project.root, true), await serve(project.root, false)];
    for (const place of [`${project.root}/`, ranged, plain]) {
      for (const [name, reference] of [
        ['cache', 'm/a #1.gltf'],
        ['a.bundle', id],
      ]) {
        const model = await (await openAssets(place + name)).loadModel(reference);
        // The GPU rounds the levels that it makes in its own way.
        expect(largestDifference(await pixelsOf(sceneOf(model)), expected)).toBeLessThanOrEqual(1);
      }
    }
    expect(await middleOf(sceneOf(await (await project.open()).loadModel('m/compressed.glb')))).toEqual(RED);
    expect((await project.build({ 'm/the image.png': await solidPng('red') })).changed).toEqual([
      'm/a #1.gltf',
      'm/the image.png',
    ]);
  });

  it.skipIf(lacksSharedFiles)('keeps its skin and its motions', async () => {
    const path = sharedPath('data/models/Fox/glTF-Binary/Fox.glb');
    const project = await projectWith({ 'Fox.glb': readFileSync(path) });
    await project.build();
    const pictures = [];
    for (const model of [await loadGltf(path), await (await project.open()).loadModel('Fox.glb')]) {
      const scene = sceneOf(model);
      scene.added[0].motions.showMotion('Run', 0.4);
      pictures.push(await pixelsOf(scene));
    }
    expect(new Set(pictures[0]).size).toBeGreaterThan(20);
    expect(largestDifference(...pictures)).toBeLessThanOrEqual(1);
  });
});

describe('a built texture', () => {
  it('shows its tail while its finer levels are on their way', async () => {
    const project = await projectWith({ 'red.png': await solidPng('red', 512) });
    await project.build();
    const gate = new EventEmitter();
    const opened = once(gate, 'open');
    const assets = await openAssets(await serve(project.cache, true, (start) => start > 0 && opened));
    const scene = sceneOf(planeOf(createMaterial({ baseColorTexture: await assets.loadTexture('red.png') })));
    await expect.poll(() => middleOf(scene, { waitForResources: false }), { timeout: 30_000 }).toEqual(RED);
    expect(assets.textureBytes).toBeLessThan(32 << 10);
    gate.emit('open');
    expect(await middleOf(scene)).toEqual(RED);
    expect(assets.textureBytes).toBeGreaterThan(512 * 512 * 4);

    await project.build({ 'red.png': await solidPng('blue') });
    await assets.refresh();
    expect(await middleOf(scene)).toEqual([0, 0, 255, 255]);
    scene.dispose();
    await pixelsOf(sceneOf());
    expect(assets.textureBytes).toBe(0);
  });

  it('stays coarse, or becomes so, within a budget', async () => {
    const project = await projectWith({ 'red.png': await solidPng('red', 2048) });
    await project.build();
    for (const isLimitedFirst of [true, false]) {
      const assets = await project.open({ textureBudget: isLimitedFirst ? 16 << 20 : 0 });
      const scene = sceneOf(planeOf(createMaterial({ baseColorTexture: await assets.loadTexture('red.png') })));
      await pixelsOf(scene);
      expect(assets.textureBytes > 16 << 20).toBe(!isLimitedFirst);
      assets.configure({ textureBudget: 16 << 20 });
      expect([await middleOf(scene), assets.textureBytes >> 20]).toEqual([RED, 5]);
    }
    expect(warnings.splice(0)).toEqual([expect.stringMatching(/textureBudget is used up/)]);
  });

  it('is read in the colour space that is asked for, or that its metadata gives; a damaged one is named', async () => {
    const grey = await solidPng('#808080');
    const project = await projectWith({ 'a.png': grey, 'b.png': grey, 'b.png.meta': { colorSpace: 'linear' } });
    await project.build();
    const assets = await project.open();
    const shown = async (...request) =>
      (await middleOf(sceneOf(planeOf(createMaterial({ baseColorTexture: await assets.loadTexture(...request) })))))[0];
    expect([await shown('a.png'), await shown('a.png', { colorSpace: 'linear' }), await shown('b.png')]).toEqual([
      128, 188, 188,
    ]);

    truncateSync(join(project.cache, 'pc/a.png.texture'), 30);
    expect((await failure((await project.open()).loadTexture('a.png'))).message).toMatch(
      /"a.png.texture" .* is cut short/,
    );
    expect((await failure(assets.loadModel('a.png'))).message).toMatch(/of the type Texture, not Model/);
    expect((await failure(openAssets(project.source))).message).toMatch(/is no cache for the platform pc/);
    writeFiles(project.cache, {
      'pc.catalog.json': { version: 1, products: [{ ...assets.catalog.products[0], path: '../../source/a.png' }] },
    });
    expect((await failure(project.open())).message).toMatch(/damaged catalog/);
  });
});

describe('built materials, shaders and passes', () => {
  it('share their type, follow edits, and stay as they were after a bad one', async () => {
    const text = JSON.stringify(
      { materialType: 'types/glow.materialtype', parentMaterial: 'glow/red.material' },
      undefined,
      2,
    );
    const child = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const project = await projectWith({
      ...(await glowFiles()),
      'child.material': child,
      'plain.material': { materialType: 'heddle/StandardPBR' },
    });
    expect(await project.build()).toMatchObject({ built: 5, failures: [] });
    const assets = await project.open();
    const colorNow = async () => {
      await assets.refresh();
      return middleOf(sceneOf(planeOf((await assets.loadMaterial('child.material')).create())));
    };
    expect(await colorNow()).toEqual(RED);
    expect((await assets.loadMaterial('glow/red.material')).type).toBe(
      await assets.loadMaterialType('types/glow.materialtype'),
    );
    expect(assets.catalog.closureOf(['child.material']).map(({ source }) => source)).toEqual([
      'child.material',
      'glow/white.png',
    ]);

    const users = ['child.material', 'glow/red.material', 'types/glow.materialtype'];
    const { failures } = await project.build({ 'types/tint.wgsl': tint('1, nonsense, 0') });
    expect(failures.map(({ message }) => message)).toEqual(
      users.map((user) => expect.stringMatching(`^${user}: types/tint.wgsl:2: .*nonsense`)),
    );
    expect(await colorNow()).toEqual(RED);
    expect((await project.build({ 'types/tint.wgsl': tint('0, 1, 1') })).changed).toEqual(users);
    expect(await colorNow()).toEqual([0, 255, 255, 255]);
    expect((await project.build({ 'glow/white.png': await solidPng('#00ff00') })).changed).toEqual(['glow/white.png']);
    expect([await colorNow(), project.warnings]).toEqual([[0, 255, 0, 255], []]);
  });

  it('are checked when they are built, and load as their files do', async () => {
    const vignette = ['pass', 'shader', 'wgsl'].map((end) => [
      `vignette.${end}`,
      readFileSync(examplePath(`custom-pass/vignette.${end}`)),
    ]);
    const project = await projectWith({
      ...Object.fromEntries(vignette),
      'lone/vignette.pass': String(vignette[0][1]).replace('vignette.shader', 'lost.shader'),
      'sum.wgsl': '@option const twice: bool = false;\n@compute @workgroup_size(1) fn sum() { if (twice) {} }',
      'sum.shader': { Source: 'sum.wgsl' },
      'sum.shadervariantlist': { Shader: 'sum.shader', Variants: [{ StableId: 4, Options: { twice: true } }] },
      'bad.shadervariantlist': { Shader: 'sum.shader', Variants: [{ StableId: 1, Options: { thrice: true } }] },
      'bad.material': '{\n  "materialType": "heddle/StandardPBR",\n  "propertyValues": { "shine": 1 }\n}',
      'outside.material': { materialType: 'heddle/StandardPBR', propertyValues: { normalTexture: '../outside.png' } },
      '../outside.png': await solidPng('red'),
    });
    expect((await project.build()).failures.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^bad.material:3:\d+: .*"shine"/),
      expect.stringMatching(/^bad.shadervariantlist:\d+:\d+: .*"thrice"/),
      expect.stringMatching(/^lone\/vignette.pass: .*lost.shader/),
      expect.stringMatching(/^outside.material:\d+:\d+: cannot find/),
    ]);
    const assets = await project.open();
    const listed = await assets.loadShader('sum.shadervariantlist');
    expect(listed.findVariantStableId(listed.variantId({ twice: true })).stableId).toBe(4);
    const library = new PassLibrary();
    const [template] = await assets.loadPassTemplates('vignette.pass');
    library.addTemplate(template);
    expect(library.createPass({ name: 'Mine', template: template.name }).name).toBe('Mine');
  });
});
