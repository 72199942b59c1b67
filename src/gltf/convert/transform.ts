import type { RigNode } from '../../shared/model-rig.js';
import type { NodeJson } from '../file/gltf-schema.js';

type Vector = readonly number[];
export type Transform = Pick<RigNode, 'position' | 'rotation' | 'scale'> & { isSheared: boolean };

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** A quaternion at length 1. Zero, which is no rotation at all, becomes the identity. */
export function unitQuaternion(quaternion: Vector): number[] {
  const length = Math.hypot(...quaternion);
  return length > 0 ? quaternion.map((value) => value / length) : [0, 0, 0, 1];
}

/** Each row is the quaternion times four of one of its components. The row of the largest component rounds least. */
function quaternionOf([x, y, z]: Vector[]): number[] {
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  return unitQuaternion(rows[rows.reduce((best, row, i) => (row[i] > rows[best][best] ? i : best), 0)]);
}

/** A node's position, rotation and scale. A matrix may mirror, or flatten an axis; its shear is lost. */
export function transformOf({ matrix, translation, rotation, scale: given }: NodeJson): Transform {
  if (!matrix) return { position: translation, rotation: unitQuaternion(rotation), scale: given, isSheared: false };
  const columns = [0, 4, 8].map((first) => matrix.slice(first, first + 3));
  const scale = columns.map((column) => Math.hypot(...column));
  if (dot(cross(columns[0], columns[1]), columns[2]) < 0) scale[0] = -scale[0];
  const axes = columns.map((column, i) => column.map((value) => value / (scale[i] || 1)));
  const isSheared = axes.some((axis, i) => Math.abs(dot(axis, axes[(i + 1) % 3])) > 0.01);
  const flat = scale.indexOf(0);
  if (flat >= 0) axes[flat] = cross(axes[(flat + 1) % 3], axes[(flat + 2) % 3]);
  return { position: matrix.slice(12, 15), rotation: quaternionOf(axes), scale, isSheared };
}
