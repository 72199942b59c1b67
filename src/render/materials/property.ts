import { fail } from '../../shared/errors.js';
import { checkChoice, checkOptions, type OptionNames } from '../../shared/options.js';
import { Texture } from '../textures/texture.js';

/** The WGSL type of each kind of property in a material's row. */
export const ROW_TYPES: Readonly<Record<PropertyType, string | undefined>> = {
  bool: 'u32',
  int: 'i32',
  uint: 'u32',
  float: 'f32',
  vector2: 'vec2f',
  vector3: 'vec3f',
  vector4: 'vec4f',
  color: 'vec4f',
  enum: 'u32',
  image: undefined,
};

/** The kinds of value that a material can have. */
export type PropertyType =
  'bool' | 'int' | 'uint' | 'float' | 'vector2' | 'vector3' | 'vector4' | 'color' | 'enum' | 'image';

/** A colour is linear, with or without alpha. An enum's value is its name. `null` is an image that is not set. */
export type PropertyValue = boolean | number | string | ArrayLike<number> | Texture | null;

/** Values by property id. `undefined` leaves a property as it is. */
export type PropertyValues = Readonly<Record<string, PropertyValue | undefined>>;

/** How a material type declares a property. */
export interface PropertyDescriptor {
  readonly type: PropertyType;
  /** Default: false, zeros or the nearest allowed number, white, the first enum value, no image. */
  readonly defaultValue?: PropertyValue;
  /** A number outside these is refused. */
  readonly min?: number;
  readonly max?: number;
  readonly enumValues?: readonly string[];
  /** What sampling an image gives while it is not set or has not loaded. Default white. */
  readonly fallback?: readonly number[];
  /** How to read an image file that a material file names for it. Default `'srgb'`. */
  readonly colorSpace?: 'srgb' | 'linear';
  /** Where the value goes. Default: a shader input named by the id, with `_` for each dot. Functors can read any. */
  readonly connection?: { readonly type: 'input' | 'option'; readonly name: string } | 'none';
}

/** A property of a material type, with its defaults filled in. */
export interface MaterialProperty extends PropertyDescriptor {
  readonly id: string;
  /** @internal */
  readonly index: number;
  readonly defaultValue: PropertyValue;
  readonly fallback: readonly number[];
  /** @internal */
  readonly inputName?: string;
  /** @internal */
  readonly optionName?: string;
}

const FIELDS: OptionNames<PropertyDescriptor> = {
  type: 0,
  defaultValue: 0,
  min: 0,
  max: 0,
  enumValues: 0,
  fallback: 0,
  colorSpace: 0,
  connection: 0,
};

const LENGTHS: Partial<Record<PropertyType, number>> = { vector2: 2, vector3: 3, vector4: 4, color: 4 };

const isFloat = (value: unknown): value is number => typeof value === 'number' && Number.isFinite(Math.fround(value));

/** The value as a material stores it, with lists copied. Throws if the property cannot take it. */
export function checkValue(property: PropertyDescriptor & { id: string }, value: unknown): PropertyValue {
  const { id, type, enumValues = [] } = property;
  const length = LENGTHS[type];
  let wanted: string;
  if (length) {
    const list: unknown[] = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as number[]) : [];
    if (type === 'color' && list.length === 3) list.push(1);
    if (list.length === length && list.every(isFloat)) return list;
    wanted = `${type === 'color' ? '3 or ' : ''}${length} finite numbers`;
  } else if (type === 'bool') {
    if (typeof value === 'boolean') return value;
    wanted = 'true or false';
  } else if (type === 'enum') {
    if (enumValues.includes(value as string)) return value as string;
    wanted = `one of ${enumValues.join(', ')}`;
  } else if (type === 'image') {
    if (value === null || (value instanceof Texture && !value.isDisposed)) return value;
    wanted = 'null, or a Texture that is not disposed of';
  } else {
    const [low, high] = { int: [-(2 ** 31), 2 ** 31 - 1], uint: [0, 2 ** 32 - 1] }[type as string] ?? [
      -Infinity,
      Infinity,
    ];
    const min = Math.max(low, property.min ?? low);
    const max = Math.min(high, property.max ?? high);
    if (isFloat(value) && value >= min && value <= max && (type === 'float' || Number.isInteger(value))) return value;
    wanted = `a ${type === 'float' ? 'finite' : 'whole'} number from ${min} to ${max}`;
  }
  const shown = Array.isArray(value)
    ? value.map((item) => (typeof item === 'string' ? `"${item}"` : String(item)))
    : value;
  const got = value instanceof Texture ? `texture "${value.name}"` : String(shown).slice(0, 80);
  return fail(
    'invalid-argument',
    `the property "${id}" takes ${wanted}, not ${typeof value === 'string' ? `"${got}"` : got}`,
  );
}

/** For a value that materials share. */
export const frozen = <Value>(value: Value): Value => (Array.isArray(value) ? Object.freeze(value) : value);

export const isSameValue = (a: PropertyValue, b: PropertyValue): boolean =>
  a === b || (Array.isArray(a) && a.every((number, index) => number === (b as number[])[index]));

export function defineProperty(id: string, index: number, descriptor: PropertyDescriptor): MaterialProperty {
  checkOptions(`the property "${id}"`, descriptor, FIELDS);
  const { type, min = 0, max = Infinity, enumValues = [], fallback = [1, 1, 1, 1] } = descriptor;
  if (!Object.hasOwn(ROW_TYPES, type)) {
    fail('invalid-argument', `the property "${id}" has the type "${type}"; use ${Object.keys(ROW_TYPES).join(', ')}`);
  }
  const length = LENGTHS[type];
  const scalars: Record<string, PropertyValue> = { bool: false, enum: enumValues[0], image: null };
  const nearestZero = Math.min(Math.max(0, min), max);
  const blank = length ? Array(length).fill(type === 'color' ? 1 : 0) : type in scalars ? scalars[type] : nearestZero;
  const { connection = { type: 'input', name: id.replaceAll('.', '_') } } = descriptor;
  const target = connection === 'none' ? undefined : connection;
  if (target) checkChoice(`the connection type of the property "${id}"`, target.type, ['input', 'option']);
  return {
    ...descriptor,
    id,
    index,
    defaultValue: frozen(checkValue({ ...descriptor, id }, descriptor.defaultValue ?? blank)),
    fallback: frozen(checkValue({ id: `${id} (fallback)`, type: 'color' }, fallback) as number[]),
    inputName: target?.type === 'option' ? undefined : target?.name,
    optionName: target?.type === 'option' ? target.name : undefined,
  };
}
