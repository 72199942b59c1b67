import { DebugLines } from 'heddle';
import { expect, it, vi } from 'vitest';
import { CLEAR, GREEN, useRenderer } from '../scene/support.js';

const stage = useRenderer({ workers: 0 });

it('a number of lines that changes in every frame needs no new buffers, and leaves no line behind', async () => {
  const scene = stage.scene();
  const lines = scene.enableFeatureProcessor(DebugLines);
  const draw = async (count: number, lastY: number) => {
    for (let line = 1; line <= count; line++) {
      const y = line === count ? lastY : 3.1;
      lines.line([-3, y, 0], [3, y, 0], [0, 1, 0]);
    }
    const { at } = await stage.shoot(scene);
    return [at(0, 1.1), at(0, -1.1)];
  };
  expect(await draw(120, 1.1)).toEqual([GREEN, CLEAR]);
  const create = vi.spyOn(stage.renderer.runtime.rhi, 'createBindGroup');
  for (const count of [100, 70, 128]) expect(await draw(count, -1.1)).toEqual([CLEAR, GREEN]);
  expect(create).not.toHaveBeenCalled();
  create.mockRestore();
});
