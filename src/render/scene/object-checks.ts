import { fail } from '../../shared/errors.js';
import { Geometry } from '../geometry/geometry.js';
import { Material } from '../materials/material.js';
import { ALL_LAYERS } from './jobs/columns.js';
import type { TransformColumn } from './object-store.js';
import type { Look } from './part-table.js';
import type { SceneObject } from './scene-object.js';

/** Each depth is a step of the frame that waits for the one before. */
export const MAX_DEPTH = 2048;

const RULES = {
  positions: 'a position must be three finite numbers',
  rotations: 'a rotation must be four finite numbers that are not all 0',
  scales: 'a scale must be three finite numbers',
};

export function checkTransform(column: TransformColumn, values: ArrayLike<number>): void {
  const numbers = Array.from(values ?? []);
  const isRotation = column === 'rotations';
  if (
    numbers.length === (isRotation ? 4 : 3) &&
    numbers.every(Number.isFinite) &&
    (!isRotation || numbers.some(Boolean))
  )
    return;
  fail('invalid-argument', `${RULES[column]}, not ${numbers.join(', ')}`);
}

export function refuseTransform(object: SceneObject, column: TransformColumn, values: readonly number[]): never {
  object.checkAlive();
  fail('invalid-argument', `object "${object.name}": ${RULES[column]}, not ${values.join(', ')}`);
}

export function checkLayers(layers: number): void {
  if ((layers & ALL_LAYERS) !== layers) fail('invalid-argument', `layers must be a mask of 24 bits, not ${layers}`);
}

export function checkLook(look: Partial<Look>): Look {
  const { geometry, material, castsShadow = true, receivesShadow = true, isDeformed = false } = look;
  if (!(geometry instanceof Geometry) || !(material instanceof Material)) {
    fail(
      'invalid-argument',
      "an object that is drawn needs a Geometry and a Material; a model's meshes are among its descendants",
    );
  }
  return { geometry, material, castsShadow: Boolean(castsShadow), receivesShadow: Boolean(receivesShadow), isDeformed };
}
