import { fail } from '../../shared/errors.js';
import type { ShaderSource } from './shader-source.js';
import type { TypeResolver } from './type-layout.js';
import type { Declaration } from './wgsl-parser.js';

/** A boolean, a whole number in the option's range, or an enum's value by name or index. */
export type ShaderOptionValue = boolean | number | string;
/** Values by option name. `undefined` leaves an option unspecified. */
export type ShaderOptionValues = Readonly<Record<string, ShaderOptionValue | undefined>>;

/** A switch of a shader, declared with `@option`. */
export interface ShaderOption {
  readonly name: string;
  readonly kind: 'boolean' | 'enum' | 'range';
  /** Its WGSL type. @internal */
  readonly type: string;
  /** Empty unless it is an enum. */
  readonly enumValues: readonly string[];
  /** The first value of a range, and otherwise 0. */
  readonly min: number;
  readonly valueCount: number;
  /** The place of its default among its values. */
  readonly defaultIndex: number;
  readonly order: number;
  /** Where it lies in the 128-bit key. */
  readonly bitOffset: number;
  readonly bitCount: number;
}

/** Some options' values: their bits in `key`, and ones in `mask` over each option that is specified. */
export interface VariantId {
  readonly key: bigint;
  readonly mask: bigint;
}

const KEY_BITS = 128;

/** The WGSL constant for one of an enum's values. */
export const enumConstant = (name: string, value: string): string => `${name}_${value.replace(/\W/g, '_')}`;

export const maskOf = ({ bitCount, bitOffset }: ShaderOption): bigint =>
  ((1n << BigInt(bitCount)) - 1n) << BigInt(bitOffset);

/** The place of a value among those of the option. */
export function indexOfValue(option: ShaderOption, value: ShaderOptionValue): number {
  const { name, kind, enumValues, min, valueCount } = option;
  let index = -1;
  if (typeof value === 'string') index = enumValues.indexOf(value);
  else if (typeof value === (kind === 'boolean' ? 'boolean' : 'number')) index = Number(value) - min;
  if (Number.isInteger(index) && index >= 0 && index < valueCount) return index;

  const allowed = { boolean: 'true or false', enum: enumValues.join(', '), range: `${min} to ${min + valueCount - 1}` };
  return fail('invalid-argument', `the shader option "${name}" takes ${allowed[kind]}, not ${JSON.stringify(value)}`);
}

/** The options that a shader declares, in their order. */
export function reflectOptions(declarations: Declaration[], types: TypeResolver, source: ShaderSource): ShaderOption[] {
  const options: ShaderOption[] = [];
  let nextBit = 0;
  let takenBits = 0n;
  for (const declaration of declarations) {
    const { name, type, value, attributes } = declaration;
    const list = attributes.get('option');
    if (!list) continue;
    const refuse = (problem: string): never => source.fail(declaration.start, `the option "${name}" ${problem}`);

    const [low, high] = list.map((item) => types.integer(item));
    const kind = type === 'bool' ? 'boolean' : Number.isNaN(low + high) ? 'enum' : 'range';
    const enumValues = kind === 'enum' ? list : [];
    const min = kind === 'range' ? low : 0;
    const valueCount = { boolean: 2, enum: new Set(list).size, range: high - low + 1 }[kind];
    const argumentCount = { boolean: 0, enum: valueCount, range: 2 }[kind];
    const hasType = type === 'bool' || type === 'i32' || (type === 'u32' && min >= 0);
    const hasValues = list.length === argumentCount && valueCount >= 1 && valueCount <= 2 ** 30;
    if (declaration.kind !== 'const' || !hasType || !hasValues) {
      refuse('must be a const: a bool, or a u32 or i32 with @option(min, max) or @option(first, second, …)');
    }

    const names = kind === 'boolean' ? ['false', 'true'] : enumValues.map((item) => enumConstant(name, item));
    const defaultIndex = !value ? 0 : names.includes(value) ? names.indexOf(value) : types.integer(value) - min;
    if (!(Number.isInteger(defaultIndex) && defaultIndex >= 0 && defaultIndex < valueCount)) {
      refuse(`has a default that is not one of its values: ${value}`);
    }

    const order = types.integer(attributes.get('order')?.[0] ?? `${(options.at(-1)?.order ?? -1) + 1}`);
    if (!(order >= 0) || options.some((other) => other.order === order)) refuse('needs an @order of its own');

    const bitOffset = types.integer(attributes.get('bit_offset')?.[0] ?? `${nextBit}`);
    const bitCount = 32 - Math.clz32(valueCount - 1);
    nextBit = bitOffset + bitCount;
    if (!(Number.isInteger(bitOffset) && bitOffset >= 0 && nextBit <= KEY_BITS && options.length < KEY_BITS)) {
      refuse(`does not fit in the ${KEY_BITS} bits that a shader's options share`);
    }
    const option = { name, kind, type, enumValues, min, valueCount, defaultIndex, order, bitOffset, bitCount } as const;
    if (takenBits & maskOf(option)) refuse('overlaps the bits of another');
    takenBits |= maskOf(option);
    options.push(option);
  }
  return options.sort((a, b) => a.order - b.order);
}

/** The id that specifies those of `options` that have a value. */
export function variantIdOf(options: Iterable<ShaderOption>, values: ShaderOptionValues): VariantId {
  let key = 0n;
  let mask = 0n;
  for (const option of options) {
    const value = Object.hasOwn(values, option.name) ? values[option.name] : undefined;
    if (value === undefined) continue;
    key |= BigInt(indexOfValue(option, value)) << BigInt(option.bitOffset);
    mask |= maskOf(option);
  }
  return { key, mask };
}
