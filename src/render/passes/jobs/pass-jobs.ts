import type { CommandEncoder } from '../../../shared/commands/command-encoder.js';
import type { BufferCopy, TextureCopy } from '../../../shared/commands/copy-arguments.js';
import type { BindGroupHandle, BufferHandle, PipelineHandle } from '../../../shared/handles.js';
import { recordJob } from '../../../shared/jobs.js';

/** A pipeline with its bind groups. `bindGroups[i]` goes to `groups[i]`. */
export interface BoundPipeline {
  pipeline: PipelineHandle;
  groups: readonly number[];
  bindGroups: BindGroupHandle[];
}

function bind(commands: CommandEncoder, { pipeline, groups, bindGroups }: BoundPipeline): void {
  commands.setPipeline(pipeline);
  for (let index = 0; index < groups.length; index++) commands.setBindGroup(groups[index], bindGroups[index]);
}

export const drawFullScreen = /* @__PURE__ */ recordJob<{ bound: BoundPipeline; stencilReference: number }>(
  'heddle/full-screen',
  (commands, _range, { bound, stencilReference }) => {
    bind(commands, bound);
    if (stencilReference) commands.setStencilReference(stencilReference);
    commands.draw(3);
  },
);

export const dispatch = /* @__PURE__ */ recordJob<{
  bound: BoundPipeline;
  workgroups: number[];
  indirect?: BufferHandle;
}>('heddle/dispatch', (commands, _range, { bound, workgroups, indirect }) => {
  bind(commands, bound);
  if (indirect) commands.dispatchWorkgroupsIndirect(indirect);
  else commands.dispatchWorkgroups(workgroups[0], workgroups[1], workgroups[2]);
});

/** `size` is in texels, or between two buffers one number of bytes. */
export const copy = /* @__PURE__ */ recordJob<{
  from: BufferCopy | TextureCopy;
  to: BufferCopy | TextureCopy;
  size: number[];
}>('heddle/copy', (commands, _range, { from, to, size }) => {
  if ('texture' in from) {
    if ('texture' in to) commands.copyTextureToTexture(from, to, size);
    else commands.copyTextureToBuffer(from, to, size);
  } else if ('texture' in to) commands.copyBufferToTexture(from, to, size);
  else commands.copyBufferToBuffer(from.buffer, 0, to.buffer, 0, size[0]);
});
