import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import type { ShaderOptionValue } from '../shaders/shader-options.js';
import { type CompiledMaterial, compileMaterial, withOption } from './compile-material.js';
import type { PropertyMetadata } from './functor.js';
import { MaterialType } from './material-type.js';
import { checkValue, isSameValue, type MaterialProperty, type PropertyValue, type PropertyValues } from './property.js';

/** What a {@link Material} has besides its values. */
export interface MaterialOptions {
  /** Default: the type's. */
  name?: string;
}

/**
 * Values for the properties of a material type. It belongs to no device, and any number of meshes can share it.
 * A change shows in the next frame. Main thread only.
 *
 * @example
 * ```ts
 * const material = new Material(type, { tint: [1, 0, 0] });
 * material.setPropertyValue('tint', [0, 1, 0]);
 * ```
 */
export class Material extends Owned {
  readonly name: string;
  /** @internal */
  compiled: CompiledMaterial;
  /** One for each renderer that uses it. @internal */
  observers: readonly ((material: Material) => void)[] = [];
  private disposed = false;
  private values: PropertyValue[] = [];
  private changed: Set<MaterialProperty> | undefined;

  constructor(
    readonly type: MaterialType,
    values: PropertyValues = {},
    options: MaterialOptions = {},
  ) {
    super();
    if (!(type instanceof MaterialType)) {
      fail('invalid-argument', 'a Material takes a MaterialType; createMaterial makes one of the standard type');
    }
    checkOptions('a material', options, { name: 0 });
    this.name = options.name ?? type.name;
    this.compiled = type.defaults;
    for (const { defaultValue } of type.properties.values()) this.values.push(defaultValue);
    for (const [id, value] of Object.entries(values)) if (value !== undefined) this.setPropertyValue(id, value);
    this.compile();
    // So that `material.roughness = 1` throws, where it would do nothing.
    if (new.target === Material) Object.preventExtensions(this);
  }

  get isDisposed(): boolean {
    return this.disposed;
  }

  /** What functors have said about properties, by id, as of the last `compile`. */
  get metadata(): ReadonlyMap<string, PropertyMetadata> {
    return this.compiled.metadata;
  }

  /** A list is a copy. An unknown id is an error. */
  getPropertyValue<Value extends PropertyValue = PropertyValue>(id: string): Value {
    const value = this.values[this.type.property(id).index];
    return (Array.isArray(value) ? [...value] : value) as Value;
  }

  /** Returns false if the property had that value already. An unknown id or a value of the wrong type is an error. */
  setPropertyValue(id: string, value: PropertyValue): boolean {
    this.checkAlive();
    const property = this.type.property(id);
    const checked = checkValue(property, value);
    if (isSameValue(checked, this.values[property.index])) return false;
    if (property.optionName && property.type !== 'image') {
      withOption(this.type, this.compiled.setup, property.optionName, checked as ShaderOptionValue);
    }
    this.values[property.index] = checked;
    this.changed ??= new Set();
    this.changed.add(property);
    this.notify();
    return true;
  }

  /** Sets an option that the type does not own, over what a pass says. Returns how many of the shaders have it. */
  setSystemShaderOption(name: string, value: ShaderOptionValue): number {
    const { type } = this;
    this.checkAlive();
    if (type.ownedOptions.has(name)) {
      fail('invalid-operation', `material type "${type.name}" owns the option "${name}"; set its property instead`);
    }
    const count = type.shaders.filter(({ shader }) => shader.options.has(name)).length;
    if (count > 0) {
      this.compiled = { ...this.compiled, setup: withOption(type, this.compiled.setup, name, value) };
      this.notify();
    }
    return count;
  }

  /** Applies changes: direct connections, then functors. A renderer does this itself before each frame. */
  compile(): void {
    if (!this.changed) return;
    this.compiled = compileMaterial(this.type, this.compiled, this.values, this.changed);
    this.changed = undefined;
  }

  /** A material of its own with the same values. Textures are shared. */
  clone(options: MaterialOptions = {}): Material {
    this.checkAlive();
    this.compile();
    const copy = new Material(this.type, {}, { ...options, name: options.name ?? this.name });
    copy.values = [...this.values];
    copy.compiled = this.compiled;
    return copy;
  }

  /** Frees what renderers hold for it, and its textures' GPU memory if nothing else uses them. Its meshes stop drawing. */
  dispose(): void {
    this.disposed = true;
    this.notify();
  }

  /** @internal */
  checkAlive(): void {
    if (this.isDisposed) fail('disposed', `material "${this.name}" was disposed of`);
  }

  private notify(): void {
    for (const observer of this.observers) observer(this);
  }
}
