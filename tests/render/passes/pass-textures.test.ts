import { Texture } from 'heddle';
import { expect, it } from 'vitest';
import { failure } from '../../support/errors.js';
import { colorShader, paint, pipelineOf, TO_OUTPUT } from '../../support/passes.js';
import { useRenderer } from '../scene/support.js';

const stage = useRenderer({ workers: 0 });
const pixels = { width: 1, height: 1, format: 'rgba8unorm', pixels: Uint8Array.of(10, 20, 30, 255) };
const later = () => new Promise((resolve) => setTimeout(resolve, 20, pixels));

function showing(holder: 'pass' | 'scene', texture: Texture) {
  const shader = colorShader('textureLoad(table, vec2i(), 0)', `@srg(${holder}) var table: texture_2d<f32>;`);
  const pass = paint('Show', shader, TO_OUTPUT);
  const scene = stage.scene(pipelineOf([pass]));
  (holder === 'pass' ? pass : scene).srg.set('table', texture);
  return scene;
}

it.each([
  ['pixels', 'pass', pixels],
  ['a loader', 'pass', later],
  ['a loader', 'scene', later],
])("a texture from %s in the %s's resource group shows in the first frame", async (_, holder, source) => {
  expect((await stage.shoot(showing(holder, new Texture(source)))).at(0)).toEqual([10, 20, 30, 255]);
});

it('one that cannot be loaded fails that frame', async () => {
  const texture = new Texture(() => Promise.reject(new Error('gone')), { name: 'table' });
  expect((await failure(stage.shoot(showing('pass', texture)))).message).toMatch(/texture "table": gone/);
});
