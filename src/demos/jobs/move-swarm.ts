import type { ObjectArrays } from '../../render/scene/jobs/columns.js';
import { rangeJob } from '../../shared/jobs.js';

interface SwarmData {
  objects: ObjectArrays;
  firstObject: number;
  /** The y of each box at rest. */
  heights: Float32Array;
  time: number;
}

/** Box i rises by sin(t + i) and turns by t + i about Y. It is written as any user's job is, and is not built in. */
export const moveSwarm = /* @__PURE__ */ rangeJob<SwarmData>('demo/move-swarm', ({ first, end }, data) => {
  const { firstObject, heights, time } = data;
  const { positions, rotations, changed } = data.objects;
  for (let box = first; box < end; box++) {
    const object = firstObject + box;
    const sine = Math.sin((time + box) / 2);
    const cosine = Math.cos((time + box) / 2);
    // The quaternion needs the half angle, and the sine of the whole follows from it.
    positions[object * 3 + 1] = heights[box] + 2 * sine * cosine;
    rotations[object * 4 + 1] = sine;
    rotations[object * 4 + 3] = cosine;
    changed[object] = 1;
  }
});
