import type { BindGroupHandle, BufferHandle, PipelineHandle } from '../../../shared/handles.js';
import { recordJob } from '../../../shared/jobs.js';
import { BINDING_WORDS, DRAW_WORDS, Draw, ITEM_WORDS, Item, PACKET_WORDS, Packet } from './packet-layout.js';

export interface DrawData {
  /** The packet table. */
  words: Int32Array;
  /** The words of the heap at which the list's draws and the pass's bindings start. */
  draws: number;
  bindings: number;
}

/** An item is one draw call of a sorted list. */
export const recordDraws = /* @__PURE__ */ recordJob<DrawData>(
  'heddle/draws',
  (commands, { first, end }, data, { heap }) => {
    const { words } = data;
    const { i32 } = heap;
    const [draws, bindings] = [data.draws | 0, data.bindings | 0];
    let stencilRef = 0;
    for (let draw = draws + DRAW_WORDS * first; draw < draws + DRAW_WORDS * end; draw += DRAW_WORDS) {
      const binding = bindings + BINDING_WORDS * i32[draw + Draw.state];
      if (i32[binding] === 0) continue;
      const packet = i32[draw + Draw.packet];
      commands.setPipeline(i32[binding] as PipelineHandle);
      for (let group = 0; group < 4; group++) {
        const handle = words[packet + Packet.groups + group] || i32[binding + 1 + group];
        if (handle !== 0) commands.setBindGroup(group, handle as BindGroupHandle);
      }
      if (words[packet + Packet.rootWords] !== 0) {
        const root = packet + PACKET_WORDS + ITEM_WORDS * words[packet + Packet.itemCount];
        commands.setRootConstants(words.subarray(root, root + words[packet + Packet.rootWords]));
      }
      if (words[i32[draw + Draw.item] + Item.stencilRef] !== stencilRef) {
        stencilRef = words[i32[draw + Draw.item] + Item.stencilRef];
        commands.setStencilReference(stencilRef);
      }

      const count = words[packet + Packet.count];
      const start = words[packet + Packet.first];
      const instanceCount = i32[draw + Draw.instanceCount];
      const indexBuffer = words[packet + Packet.indexBuffer] as BufferHandle;
      if (indexBuffer === 0) commands.draw(count, instanceCount, start, i32[draw + Draw.firstInstance]);
      else {
        commands.setIndexBuffer(indexBuffer, words[packet + Packet.hasShortIndices] ? 'uint16' : 'uint32');
        commands.drawIndexed(
          count,
          instanceCount,
          start,
          words[packet + Packet.baseVertex],
          i32[draw + Draw.firstInstance],
        );
      }
    }
  },
);
