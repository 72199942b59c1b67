import { fail } from '../../shared/errors.js';

/** Products of such numbers still fit a 32-bit float. */
const MOST = 1e15;

export function checkNumber(what: string, value: number, least = -MOST, most = MOST): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  const bound = (limit: number): string => (Math.abs(limit) < 1e6 ? `${+limit.toPrecision(4)}` : limit.toExponential());
  return fail('invalid-argument', `${what} is ${value}, but must be a number from ${bound(least)} to ${bound(most)}`);
}

/** A frozen copy. */
export function checkTriple(what: string, value: readonly number[], least?: number, most?: number): readonly number[] {
  if (value?.length !== 3) fail('invalid-argument', `${what} is ${value}, but must be three numbers`);
  return Object.freeze([0, 1, 2].map((index) => checkNumber(what, value[index], least, most)));
}

export function checkDirection(what: string, value: readonly number[]): readonly number[] {
  const direction = checkTriple(what, value);
  return direction.some((part) => part !== 0) ? direction : fail('invalid-argument', `${what} must not be zero`);
}

export function checkFlag(what: string, value: boolean): boolean {
  return typeof value === 'boolean'
    ? value
    : fail('invalid-argument', `${what} is ${value}, but must be true or false`);
}
