import { fail } from '../../shared/errors.js';
import { Material } from '../materials/material.js';
import type { PropertyValue } from '../materials/property.js';
import type { StandardMaterialOptions } from './standard-options.js';
import { standardMaterialType } from './standard-type.js';

/**
 * A physically based material. Each option is a property that `setPropertyValue` can change later; a texture's
 * coordinates are properties such as `'baseColorTexture.offset'`. Main thread only.
 *
 * @example
 * ```ts
 * const gold = createMaterial({ baseColor: [1, 0.77, 0.34], metallic: 1, roughness: 0.3 });
 * ```
 */
export function createMaterial(options: StandardMaterialOptions = {}): Material {
  if (options?.constructor !== Object)
    fail('invalid-argument', 'createMaterial takes an object of options, such as { baseColor }');
  const { name, ...properties } = options;
  const values: Record<string, PropertyValue | undefined> = {};
  for (const [id, value] of Object.entries(properties)) {
    if (typeof value === 'object' && value !== null && 'texture' in value) {
      for (const [part, setting] of Object.entries(value)) values[part === 'texture' ? id : `${id}.${part}`] = setting;
    } else values[id] = value;
  }
  if (values.attenuationDistance === Infinity) values.attenuationDistance = 0;
  return new Material(standardMaterialType(), values, { name });
}
