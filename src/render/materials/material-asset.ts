import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { Material } from './material.js';
import type { MaterialType } from './material-type.js';
import { checkValue, frozen, type PropertyValues } from './property.js';

/** What a {@link MaterialAsset} is made from. */
export interface MaterialAssetDescriptor {
  /** Default: the type's. */
  readonly name?: string;
  readonly type: MaterialType;
  /** An asset of the same type, whose values apply before these. */
  readonly parent?: MaterialAsset;
  readonly values?: PropertyValues;
}

/** Fixed values that materials are made from: what a `.material` file holds. Main thread only. */
export class MaterialAsset {
  readonly name: string;
  readonly type: MaterialType;
  /** Its own values over those of its ancestors. */
  readonly values: PropertyValues;
  private shared: Material | undefined;

  constructor(descriptor: MaterialAssetDescriptor) {
    checkOptions('a material asset', descriptor, { name: 0, type: 0, parent: 0, values: 0 });
    const { type, name = type.name, parent, values = {} } = descriptor;
    if (parent && parent.type !== type) {
      const types = `is of type "${type.name}", but its parent "${parent.name}" is of type "${parent.type.name}"`;
      fail('invalid-argument', `material "${name}" ${types}`);
    }
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    this.name = name;
    this.type = type;
    this.values = Object.freeze({
      ...parent?.values,
      ...Object.fromEntries(given.map(([id, value]) => [id, frozen(checkValue(type.property(id), value))])),
    });
  }

  /** A material of the caller's own. */
  create(): Material {
    return new Material(this.type, this.values, { name: this.name });
  }

  /** The one material that all callers share, until it is disposed of. */
  findOrCreate(): Material {
    if (!this.shared || this.shared.isDisposed) this.shared = this.create();
    return this.shared;
  }
}
