import type { GeometryData } from '../render/geometry/geometry-data.js';
import { fail } from '../shared/errors.js';
import type { SkinData } from '../shared/model-rig.js';
import {
  BOX_SIZE,
  JOINT_SIZE,
  MATRIX_SIZE,
  SHAPE_BOXES,
  SHAPE_HEADER,
  SHAPE_MORPHS,
  SKIN_HEADER,
  type Words,
} from './jobs/layout.js';
import { createWords } from './words.js';

/** Checks a skin and lays it out for `writePalette`. */
export function packSkin({ joints, inverseBindMatrices }: SkinData, index: number, nodeCount: number): Words {
  const refuse = (fault: string): never => fail('invalid-argument', `skin ${index} ${fault}`);
  if (!joints?.length) refuse('has no joints');
  if (!(inverseBindMatrices?.length >= 16 * joints.length)) {
    refuse(`has ${joints.length} joints, and needs 16 numbers for each in inverseBindMatrices`);
  }
  const words = createWords(SKIN_HEADER + joints.length * JOINT_SIZE);
  words.i32[0] = joints.length;
  for (const [joint, node] of joints.entries()) {
    if (!Number.isInteger(node) || node < 0 || node >= nodeCount) {
      refuse(`has node ${node} as joint ${joint}, but the model has ${nodeCount} nodes`);
    }
    const at = SKIN_HEADER + joint * JOINT_SIZE;
    words.i32[at] = node * MATRIX_SIZE;
    for (let i = 0; i < MATRIX_SIZE; i++) {
      const value = inverseBindMatrices[joint * 16 + (i % 4) * 4 + (i >> 2)];
      if (!Number.isFinite(value)) refuse(`has ${value} in the inverse bind matrix of joint ${joint}`);
      words.f32[at + 1 + i] = value;
    }
  }
  return words;
}

/** Measures a mesh for `posedBox`. `jointCount` is 0 if it has no skin. `label` names it in errors. */
export function packShape(geometry: GeometryData, jointCount: number, label: string): Words {
  const { positions, joints = [], weights = [], morphTargets = [] } = geometry;
  const boxes = new Map<number, Extent>();
  const include = (matrix: number, vertex: number): void => {
    const box = boxes.get(matrix) ?? new Extent();
    boxes.set(matrix, box.include(positions, 3 * vertex));
  };
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    if (jointCount === 0) include(-1, vertex);
    for (let at = 4 * vertex; jointCount > 0 && at < 4 * vertex + 4; at++) {
      if (!weights[at]) continue;
      if (!(joints[at] >= 0 && joints[at] < jointCount)) {
        fail(
          'invalid-argument',
          `vertex ${vertex} of ${label} uses joint ${joints[at]}, but its skin has ${jointCount} joints`,
        );
      }
      include(joints[at] * MATRIX_SIZE, vertex);
    }
  }
  if (boxes.size === 0) boxes.set(-1, new Extent());

  const words = createWords(SHAPE_HEADER + morphTargets.length * BOX_SIZE + boxes.size * (1 + BOX_SIZE));
  words.i32[SHAPE_MORPHS] = morphTargets.length;
  words.i32[SHAPE_BOXES] = boxes.size;
  let at = SHAPE_HEADER;
  for (const { positions: offsets = [] } of morphTargets) {
    const extent = new Extent();
    for (let from = 0; from < offsets.length; from += 3) extent.include(offsets, from);
    extent.write(words.f32, at);
    at += BOX_SIZE;
  }
  for (const [matrix, extent] of boxes) {
    words.i32[at] = matrix;
    extent.write(words.f32, at + 1);
    at += 1 + BOX_SIZE;
  }
  return words;
}

class Extent {
  private readonly low = [Infinity, Infinity, Infinity];
  private readonly high = [-Infinity, -Infinity, -Infinity];

  include(points: ArrayLike<number>, at: number): this {
    for (let axis = 0; axis < 3; axis++) {
      if (points[at + axis] < this.low[axis]) this.low[axis] = points[at + axis];
      if (points[at + axis] > this.high[axis]) this.high[axis] = points[at + axis];
    }
    return this;
  }

  /** An empty extent leaves the zeros that are there. */
  write(f32: Float32Array, at: number): void {
    for (let axis = 0; axis < 3 && this.low[axis] <= this.high[axis]; axis++) {
      f32[at + axis] = (this.low[axis] + this.high[axis]) / 2;
      f32[at + axis + 3] = (this.high[axis] - this.low[axis]) / 2;
    }
  }
}
