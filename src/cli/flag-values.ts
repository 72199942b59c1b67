import { InvalidArgumentError } from 'commander';

/** Turns a flag's text into its value. commander puts the flag and the text before the message of what it throws. */
type Parser<T> = (text: string) => T;

export type Vector = [number, number, number];

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}

/** NaN for anything but a plain decimal number that a float can hold. `Number` alone takes '', '0x10' and 'Infinity'. */
function decimal(text: string): number {
  const isDecimal = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text);
  return isDecimal && Number.isFinite(Math.fround(Number(text))) ? Number(text) : Number.NaN;
}

export function numberThat(isValid: (value: number) => boolean, what: string): Parser<number> {
  return (text) => (isValid(decimal(text)) ? decimal(text) : expected(what));
}

export const notNegative = numberThat((value) => value >= 0, 'a number, 0 or more');

export function wholeNumber(least: number, most: number): Parser<number> {
  const isValid = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most;
  return numberThat(isValid, `a whole number from ${least} to ${most}`);
}

export const vector: Parser<Vector> = (text) => {
  const values = text.split(',').map(decimal);
  return values.length === 3 && !values.some(Number.isNaN)
    ? (values as Vector)
    : expected('three numbers, as in 1,2.5,-3');
};

export const direction: Parser<Vector> = (text) => {
  const values = vector(text);
  return Math.hypot(...values) > 0 ? values : expected('a direction, which 0,0,0 is not');
};

export const size: Parser<[number, number]> = (text) => {
  const [width, height] = /^(\d{1,9})[x×](\d{1,9})$/i.exec(text)?.slice(1).map(Number) ?? [];
  return width > 0 && height > 0 ? [width, height] : expected('a width and a height in pixels, as in 1280x720');
};

export const background: Parser<string> = (text) =>
  /^(transparent|environment|#[\da-fA-F]{6})$/.test(text) ? text : expected("transparent, environment or '#rrggbb'");

export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
