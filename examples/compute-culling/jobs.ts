import { type BindGroupHandle, type IndirectSequences, type PipelineHandle, recordJob } from 'heddle/worker';

interface Bindings {
  pipeline: PipelineHandle;
  group: BindGroupHandle;
}

/** Tests every shape against a circle: x, y and radius. */
export const cull = recordJob<Bindings & { circle: number[]; shapeCount: number }>('cull', (commands, _, data) => {
  commands.setPipeline(data.pipeline);
  commands.setBindGroup(0, data.group);
  commands.setRootConstants(Float32Array.from(data.circle));
  commands.dispatchWorkgroups(Math.ceil(data.shapeCount / 64));
});

/** One indirect draw for each kind of shape. The CPU never learns how many instances it has. */
export const drawSurvivors = recordJob<Bindings & { sequences: IndirectSequences }>(
  'draw survivors',
  (commands, range, { pipeline, group, sequences }) => {
    commands.setPipeline(pipeline);
    commands.setBindGroup(0, group);
    commands.executeIndirect(sequences, range);
  },
);
