import { messageOf } from '../shared/errors.js';

/** Names come from files and flags, so line breaks and escape sequences in them must not reach the terminal. */
const oneLine = (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' ').replace(/\p{Cc}/gu, '?');

export function print(line: string): void {
  process.stdout.write(`${oneLine(line)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`heddle: warning: ${oneLine(message)}\n`);
}

/** One line, and the stack too if HEDDLE_DEBUG is set. */
export function printError(error: unknown): void {
  process.stderr.write(`heddle: ${oneLine(messageOf(error))}\n`);
  if (process.env.HEDDLE_DEBUG && error instanceof Error) console.error(error);
}

/** `3 workers`, `1 worker`, `20,000 draws`. */
export const counted = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
