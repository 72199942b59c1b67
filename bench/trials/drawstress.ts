import { type BindGroupHandle, type BufferHandle, type PipelineHandle, recordJob } from 'heddle/worker';

export const DRAWS = 100_000;
export const GROUPS = 64;
export const TRIANGLES = 1024;

/** Each draw has its own, so that no two can be joined. */
export const firstIndexOf = (draw: number, shift: number): number => 3 * ((draw * 7 + shift) % TRIANGLES);

interface StressData {
  pipeline: PipelineHandle;
  indices: BufferHandle;
  groups: BindGroupHandle[];
  shift: number;
}

export const recordStress = recordJob<StressData>('bench/drawstress', (commands, { first, end }, data) => {
  const { groups } = data;
  const shift = data.shift | 0;
  commands.setPipeline(data.pipeline);
  commands.setIndexBuffer(data.indices, 'uint16');
  for (let draw = first; draw < end; draw++) {
    if (draw % 4 === 0 || draw === first) commands.setBindGroup(0, groups[(draw >> 2) % GROUPS]);
    commands.drawIndexed(3, 1, firstIndexOf(draw, shift), 0, 0);
  }
});
