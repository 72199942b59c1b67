import { type BindGroupHandle, type PipelineHandle, recordJob } from 'heddle/worker';

/** One triangle over the whole target. */
export const drawCover = recordJob<{ pipeline: PipelineHandle; source: BindGroupHandle; sampleIndex?: number }>(
  'cover',
  (commands, _range, { pipeline, source, sampleIndex }) => {
    commands.setPipeline(pipeline);
    commands.setBindGroup(0, source);
    if (sampleIndex !== undefined) commands.setRootConstants(Uint32Array.of(sampleIndex));
    commands.draw(3);
  },
);
