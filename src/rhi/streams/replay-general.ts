import { Op } from '../../shared/commands/command-table.js';
import { replayCopy } from './replay-copy.js';
import type { ReplayState } from './replay-state.js';

/** Replays dispatches and copies. A compute pass opens at a dispatch and closes at whatever cannot go inside it. */
export function replayGeneral(state: ReplayState, encoder: GPUCommandEncoder, label: string): void {
  const { words, end } = state;
  let pass: GPUComputePassEncoder | undefined;
  state.rewind();
  for (let at = state.start; at < end; at += words[at] >>> 8) {
    const opcode = words[at] & 0xff;
    if (opcode === Op.dispatchWorkgroups || opcode === Op.dispatchWorkgroupsIndirect) {
      if (!pass) {
        pass = encoder.beginComputePass({ label });
        state.restore(pass);
      }
      if (opcode === Op.dispatchWorkgroupsIndirect)
        pass.dispatchWorkgroupsIndirect(state.native(at + 1), words[at + 2] >>> 0);
      else pass.dispatchWorkgroups(words[at + 1] >>> 0, words[at + 2] >>> 0, words[at + 3] >>> 0);
    } else if (!state.bind(pass, at)) {
      pass?.end();
      pass = undefined;
      if (!state.debug(encoder, at)) replayCopy(state, encoder, at);
    }
  }
  pass?.end();
}
