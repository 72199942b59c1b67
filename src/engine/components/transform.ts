import type { Placement } from '../../render/scene/add-object.js';
import { fail } from '../../shared/errors.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** Where an entity starts, counted from its parent. */
export interface Transform extends Pick<Placement, 'position' | 'rotation' | 'scale'> {
  /** In place of `rotation`: degrees about X, Y and Z. It rolls about Z, then pitches about X, then turns about Y. */
  angles?: readonly number[];
}

/** Every entity has one. Its values are in the scene's arrays, behind `entity.object`. Main thread only. */
export class TransformComponent extends Component {
  static readonly descriptor: ComponentDescriptor = {
    type: 'transform',
    provides: ['transform'],
    incompatible: ['transform'],
  };
}

export function rotationOf({ rotation, angles }: Transform): readonly number[] | undefined {
  if (!angles) return rotation;
  if (angles.length !== 3 || !angles.every(Number.isFinite))
    fail('invalid-argument', `angles must be 3 numbers, not ${angles}`);
  if (rotation) fail('invalid-argument', 'give either a rotation or angles');
  const [sx, sy, sz] = angles.map((degrees) => Math.sin((degrees * Math.PI) / 360));
  const [cx, cy, cz] = angles.map((degrees) => Math.cos((degrees * Math.PI) / 360));
  return [
    sx * cy * cz + cx * sy * sz,
    cx * sy * cz - sx * cy * sz,
    cx * cy * sz - sx * sy * cz,
    cx * cy * cz + sx * sy * sz,
  ];
}
