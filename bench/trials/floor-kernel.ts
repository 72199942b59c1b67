import { CAMERA_FOV, cameraPositionAt } from '../../src/demos/box-field.js';
import { HEIGHT, WIDTH } from '../trial.js';

/** Three rows of four: position and material; size; the angle's sine and cosine. */
export const INSTANCE_FLOATS = 12;

export interface FloorMemory {
  /** x, y, z, radius, then width, height, depth and material of each box. */
  boxes: Float32Array;
  instances: Float32Array;
  /** The frame that the worker should do, the one that it has done, and how many it found. */
  signals: Int32Array;
  time: Float64Array;
}

/** Animates and culls a range of boxes, and writes the visible ones from that range's start on. Returns how many. */
export function animate({ boxes, instances }: FloorMemory, first: number, end: number, time: number): number {
  const [eyeX, , eyeZ] = cameraPositionAt(time);
  const [backX, backZ] = [eyeX, eyeZ].map((value) => value / Math.hypot(eyeX, eyeZ));
  const slopeY = Math.tan((CAMERA_FOV * Math.PI) / 360);
  const slopeX = (slopeY * WIDTH) / HEIGHT;
  const [reachX, reachY] = [Math.hypot(1, slopeX), Math.hypot(1, slopeY)];
  let at = first * INSTANCE_FLOATS;
  for (let box = first; box < end; box++) {
    const sine = Math.sin(time + box);
    const cosine = Math.cos(time + box);
    const x = boxes[8 * box];
    const y = boxes[8 * box + 1] + sine;
    const z = boxes[8 * box + 2];
    const radius = boxes[8 * box + 3];
    const depth = (eyeX - x) * backX + (eyeZ - z) * backZ;
    if (Math.abs(x * backZ - z * backX) > depth * slopeX + radius * reachX) continue;
    if (Math.abs(y) > depth * slopeY + radius * reachY) continue;
    instances[at] = x;
    instances[at + 1] = y;
    instances[at + 2] = z;
    instances[at + 3] = boxes[8 * box + 7];
    instances[at + 4] = boxes[8 * box + 4];
    instances[at + 5] = boxes[8 * box + 5];
    instances[at + 6] = boxes[8 * box + 6];
    instances[at + 8] = sine;
    instances[at + 9] = cosine;
    at += INSTANCE_FLOATS;
  }
  return at / INSTANCE_FLOATS - first;
}
