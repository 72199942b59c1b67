import type { Placement } from '../../render/scene/add-object.js';
import { quaternionOfAngles } from '../../render/scene/vectors.js';
import { fail } from '../../shared/errors.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** Where an entity starts, counted from its parent. */
export interface Transform extends Pick<Placement, 'position' | 'rotation' | 'scale'> {
  /** In place of `rotation`: about X, Y and Z, in the order of `SceneObject.setRotationFromEuler`, but in degrees. */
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
  const [x, y, z] = angles.map((degrees) => (degrees * Math.PI) / 180);
  return quaternionOfAngles(x, y, z);
}
