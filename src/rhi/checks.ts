import { fail } from '../shared/errors.js';

/** Returns `value` if it is a whole number from `min` to `max`. `what` names it in the error. */
export function checkInteger(what: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return fail('invalid-argument', `${what} must be a whole number ${range}, not ${value}`);
}

export function checkLimit(what: string, value: number, limit: number): void {
  if (value > limit) fail('limit-exceeded', `${what} is ${value}, over the limit of ${limit}`);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  if (!ArrayBuffer.isView(view)) fail('invalid-argument', 'data for the GPU must be a typed array or a DataView');
  return view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Dawn's messages run over many lines; ours take one. */
export function oneLine(message: string): string {
  return message.trim().replace(/\s*\n\s*/g, ' ');
}
