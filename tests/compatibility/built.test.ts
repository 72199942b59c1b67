import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createRenderer,
  FullScreenTrianglePass,
  fullScreenModule,
  ParentPass,
  type Renderer,
  RenderPipeline,
  Shader,
  type Texture,
} from 'heddle';
import { bundleAssets, openAssets } from 'heddle/assets';
import { Component, createApp, Script } from 'heddle/engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import * as expected from './expected.js';
import { frozen, frozenJson } from './frozen.js';

let renderer: Renderer;
beforeAll(async () => {
  renderer = await createRenderer({ width: 5, height: 1, workers: 0, checkGpuErrors: true });
});
afterAll(() => renderer?.dispose());

const texelShader = new Shader({
  name: 'texels',
  imports: [fullScreenModule],
  source: `#include "heddle/full-screen"
    @srg(pass) var image: texture_2d<f32>;
    @fragment fn main(input: FullScreen) -> @location(0) vec4f {
      let x = u32(input.position.x);
      return textureLoad(image, vec2u(x % 2, x / 2 % 2) % textureDimensions(image), x / 4 % textureNumLevels(image));
    }`,
});

/** The four texels of a texture's finest level and the one of the next, in linear light. A smaller one repeats. */
async function texelsOf(texture: Texture): Promise<number[]> {
  const pass = new FullScreenTrianglePass({
    name: 'Texels',
    shader: texelShader,
    slots: [{ name: 'Output', type: 'output', usage: 'color' }],
    connections: { Output: 'PipelineGlobal.Output' },
  });
  pass.srg.set('image', texture);
  using scene = renderer.createScene({
    pipeline: new RenderPipeline({ name: 'texels', root: new ParentPass({ name: 'Root', children: [pass] }) }),
  });
  await renderer.render(scene);
  return [...(await renderer.readPixels()).data];
}

describe.each(['cache', 'game.bundle'])('the frozen %s', (name) => {
  const open = () => openAssets(frozen(name));

  test('lists its products, and gives the bytes of each', async () => {
    const assets = await open();
    const { types, products } = frozenJson('cache/pc.catalog.json');
    expect(assets.catalog.products).toHaveLength(name === 'cache' ? 24 : 13);
    expect(types).toMatchObject(Object.fromEntries(assets.catalog.types));
    expect(assets.catalog.types.size).toBe(name === 'cache' ? 12 : 10);
    for (const product of assets.catalog.products) {
      expect(product).toMatchObject(products.find(({ id }) => id === product.id));
      expect(Buffer.from(await assets.read(product.id))).toEqual(readFileSync(frozen(`cache/pc/${product.path}`)));
    }
    expect(assets.catalog.get('tiles.png').id).toBe('7d0c5a52-3b1e-4c86-9f40-2a6e8b1d9c73:0');
    expect(Buffer.from(await assets.read('note.txt')).toString()).toBe('KEPT FOR GOOD\n');
  });

  test('has the materials, shaders and passes of its sources', async () => {
    const assets = await open();
    expected.expectChildMaterial(await assets.loadMaterial('child.material'));
    expected.expectStandardMaterial(await assets.loadMaterial('standard.material'));
    expected.expectFlatMaterial(await assets.loadMaterial('flat.material'));
    expected.expectGlowShader(await assets.loadShader('glow.shadervariantlist'));
    expected.expectPassTemplates(await assets.loadPassTemplates('passes/list.pass'));
  });

  test('has the model, and every texel of the textures', async () => {
    const assets = await open();
    const model = await assets.loadModel('flag.gltf');
    expected.expectFlagModel(model);
    const cloth = model.data.nodes[0].meshes[0].material.getPropertyValue('baseColorTexture');
    expect((await texelsOf(cloth)).slice(0, 4)).toEqual([255, 55, 0, 255]);
    const tiles = [
      [0, 0],
      [200, 0],
      [0, 100],
      [200, 100],
      [100, 50],
    ];
    expect(await texelsOf(await assets.loadTexture('tiles.png'))).toEqual(tiles.flatMap((texel) => [...texel, 0, 255]));
  });

  test('spawns its level, with every component and property', async () => {
    class Lift extends Component {
      static descriptor = { type: 'lift' };
      factor = 1;
    }
    class Follow extends Script {
      goal = undefined;
      gap = 0;
    }
    await using app = await createApp(renderer, { assets: await open(), gems: [{ components: [Lift] }] });
    await app.scripts.set('follow.js', async () => ({ default: Follow }));
    (await app.loadPrefab('level.prefab')).spawn();

    const entities = Object.fromEntries([...app.entities.values()].map((entity) => [entity.name, entity]));
    const places = Object.values(entities).map(({ name, state, object }) => [
      name,
      state === 'active',
      [...object.worldMatrix].map((value) => Math.round(value * 100) / 100 + 0),
    ]);
    // In the frozen run, the script and the job had moved these two.
    const moved = { moth: [0, 0, 0, 1], balloon: [30, 0, 0, 1] };
    expect(places).toEqual(
      frozenJson('reports/state.json').entities.map(({ name, isActive, worldMatrix }) => [
        name,
        isActive,
        [...worldMatrix.slice(0, 12), ...(moved[name] ?? worldMatrix.slice(12))],
      ]),
    );
    const components = {
      eye: [{ type: 'orthographic', height: 2 }],
      wall: [{ shape: 'box', castsShadow: false, material: { name: expect.stringContaining('child.material') } }],
      'lamp/bulb': [{ color: [1, 0.5, 0.25], intensity: 20, range: 6 }],
      moth: [{ module: 'follow.js', properties: { gap: 20, goal: { name: 'lamp/bulb' } } }],
      balloon: [{ factor: 2 }],
      flag: [{ model: { name: 'flag.gltf' } }, { motion: 'Wave' }],
      asleep: [{ intensity: 3 }],
    };
    for (const [name, list] of Object.entries(components))
      expect(entities[name].components.slice(1), name).toMatchObject(list);
  });
});

test('the frozen cache can still be bundled', async () => {
  const output = join(folderWith(), 'again.bundle');
  await bundleAssets({ cache: frozen('cache'), roots: ['child.material'], output });
  expected.expectChildMaterial(await (await openAssets(output)).loadMaterial('child.material'));
});
