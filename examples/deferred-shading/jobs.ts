import { type BindGroupHandle, type PipelineHandle, recordJob } from 'heddle/worker';

/** One quad for each item. The shader tells them apart by their instance index. */
export const drawQuads = recordJob<{ pipeline: PipelineHandle; inputs?: BindGroupHandle }>(
  'quads',
  (commands, range, { pipeline, inputs }) => {
    commands.setPipeline(pipeline);
    if (inputs) commands.setBindGroup(0, inputs);
    for (let item = range.first; item < range.end; item++) commands.draw(4, 1, 0, item);
  },
);
