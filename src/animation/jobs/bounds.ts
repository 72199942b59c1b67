import { BOX_SIZE, SHAPE_BOXES, SHAPE_HEADER, SHAPE_MORPHS } from './layout.js';

/**
 * Writes to `box` the centre and half sides of a box around the shape at word `shape`, as the palette and the morph
 * weights at those places in `poses` deform it. A skinned vertex is a weighted mean of where each of its joints would
 * put it, so it lies within the box around all the joints' boxes.
 */
export function posedBox(
  box: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  shape: number,
  poses: Float32Array,
  palette: number,
  weights: number,
): void {
  let shiftX = 0;
  let shiftY = 0;
  let shiftZ = 0;
  let growX = 0;
  let growY = 0;
  let growZ = 0;
  let at = shape + SHAPE_HEADER;
  for (let target = 0, count = i32[shape + SHAPE_MORPHS]; target < count; target++, at += BOX_SIZE) {
    const weight = poses[weights + target];
    shiftX += weight * f32[at];
    shiftY += weight * f32[at + 1];
    shiftZ += weight * f32[at + 2];
    growX += Math.abs(weight) * f32[at + 3];
    growY += Math.abs(weight) * f32[at + 4];
    growZ += Math.abs(weight) * f32[at + 5];
  }

  if (i32[at] < 0) {
    box[0] = f32[at + 1] + shiftX;
    box[1] = f32[at + 2] + shiftY;
    box[2] = f32[at + 3] + shiftZ;
    box[3] = f32[at + 4] + growX;
    box[4] = f32[at + 5] + growY;
    box[5] = f32[at + 6] + growZ;
    return;
  }

  const end = at + i32[shape + SHAPE_BOXES] * (1 + BOX_SIZE);
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let joint = at; joint < end; joint += 1 + BOX_SIZE) {
      const row = palette + i32[joint] + 4 * axis;
      const a = poses[row];
      const b = poses[row + 1];
      const c = poses[row + 2];
      const centre =
        a * (f32[joint + 1] + shiftX) + b * (f32[joint + 2] + shiftY) + c * (f32[joint + 3] + shiftZ) + poses[row + 3];
      const reach =
        Math.abs(a) * (f32[joint + 4] + growX) +
        Math.abs(b) * (f32[joint + 5] + growY) +
        Math.abs(c) * (f32[joint + 6] + growZ);
      if (centre - reach < low) low = centre - reach;
      if (centre + reach > high) high = centre + reach;
    }
    box[axis] = (low + high) / 2;
    box[axis + 3] = (high - low) / 2;
  }
}
