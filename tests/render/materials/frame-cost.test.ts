import { createBox, createDefaultPipeline, createMaterial, standardMaterialType } from 'heddle';
import { expect, it, vi } from 'vitest';
import { BindingFiller } from '../../../src/render/shaders/binding-filler.js';
import { useRenderer } from '../scene/support.js';

const stage = useRenderer({ workers: 0, backend: 'null' });

it('with every effect on, a still frame looks up no binding, and a new colour is one upload of one row', async () => {
  const scene = stage.scene(createDefaultPipeline());
  const materials = Array.from({ length: 10 }, () => createMaterial());
  for (const material of materials) scene.add({ geometry: createBox(), material });
  scene.addLight({ type: 'directional' });
  scene.addLight({ type: 'spot', position: [0, 0, 3], shadows: true });
  const next = () => stage.renderer.render(scene);
  for (let frame = 0; frame < 4; frame++) await next();

  const fill = vi.spyOn(BindingFiller.prototype, 'fill');
  const still = await next();
  for (const red of [0.1, 0.2]) {
    materials[4].setPropertyValue('baseColor', [red, 0, 0]);
    const { gpuCalls, uploadedBytes } = await next();
    expect([gpuCalls - still.gpuCalls, uploadedBytes - still.uploadedBytes]).toEqual([
      1,
      standardMaterialType().rowLayout.size,
    ]);
  }
  expect(fill).not.toHaveBeenCalled();
  scene.camera.position = [1, 0, 10];
  await next();
  expect(fill).toHaveBeenCalled();
  fill.mockRestore();
});
