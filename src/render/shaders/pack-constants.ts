import { bytesOf } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import type { TypeLayout } from './type-layout.js';

/**
 * A value for a WGSL type. A struct is an object by member name, or its very bytes. A vector, matrix or array is a list
 * of its elements, or of all its numbers, with or without padding. What a struct or an array leaves out is zero.
 */
export type ConstantValue =
  | number
  | boolean
  | ArrayBufferView
  | readonly ConstantValue[]
  | { readonly [member: string]: ConstantValue | undefined };

const numberCount = ({ element, count }: TypeLayout): number => (element ? (count || 1) * numberCount(element) : 1);

function packNumber(target: DataView, offset: number, type: string | undefined, value: unknown, name: string): void {
  const number = typeof value === 'boolean' ? Number(value) : value;
  if (type === 'f32' && typeof number === 'number') target.setFloat32(offset, number, true);
  else if (type === 'i32' && number === (Number(number) | 0)) target.setInt32(offset, number, true);
  else if (type === 'u32' && number === Number(number) >>> 0) target.setUint32(offset, number, true);
  else fail('invalid-argument', `"${name}" holds ${type}, which cannot take ${String(value)}`);
}

/** The offset of the nth number of a type that holds only numbers. */
function offsetOf({ element, stride = 0 }: TypeLayout, index: number): number {
  if (!element) return 0;
  const each = numberCount(element);
  return Math.floor(index / each) * stride + offsetOf(element, index % each);
}

/** Writes a value where the layout puts it. `name` is for errors. */
export function packInto(target: DataView, offset: number, layout: TypeLayout, value: unknown, name: string): void {
  const { scalar, element, members, size, count = 0, stride = 0 } = layout;
  const isView = ArrayBuffer.isView(value);
  const list = (isView || Array.isArray(value) ? value : undefined) as ArrayLike<unknown> | undefined;
  if (!element && !members) {
    packNumber(target, offset, scalar, value, name);
  } else if (isView && (!scalar || scalar === 'f16' || value instanceof Uint8Array)) {
    if (value.byteLength !== size) fail('invalid-argument', `"${name}" has ${size} bytes, not ${value.byteLength}`);
    bytesOf(target).set(bytesOf(value), offset);
  } else if (members && !list && typeof value === 'object' && value) {
    for (const [key, part] of Object.entries(value)) {
      const member = members.get(key) ?? fail('invalid-argument', `"${name}" has no member "${key}"`);
      if (part !== undefined) packInto(target, offset + member.offset, member.layout, part, key);
    }
  } else if (element && list && typeof list[0] !== 'number' && list.length <= count) {
    for (let i = 0; i < list.length; i++) packInto(target, offset + i * stride, element, list[i], name);
  } else if (scalar && list && (list.length * 4 === size || list.length === numberCount(layout))) {
    const isPadded = list.length * 4 === size;
    for (let i = 0; i < list.length; i++) {
      packNumber(target, offset + (isPadded ? i * 4 : offsetOf(layout, i)), scalar, list[i], name);
    }
  } else {
    const wanted = members
      ? 'an object or its bytes'
      : count === 0
        ? 'a typed array'
        : scalar
          ? `${numberCount(layout)} numbers`
          : `${count} elements`;
    fail('invalid-argument', `"${name}" takes ${wanted}, but got ${list ? `a list of ${list.length}` : String(value)}`);
  }
}

/** The bytes of a value. */
export function pack(layout: TypeLayout, value: unknown, name: string): Uint8Array<ArrayBuffer> {
  const bytes = new ArrayBuffer(layout.size);
  packInto(new DataView(bytes), 0, layout, value, name);
  return new Uint8Array(bytes);
}
