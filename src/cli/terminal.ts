import { messageOf } from '../shared/errors.js';

/** Names come from files and flags, so line breaks and escape sequences in them must not reach the terminal. */
const oneLine = (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' ').replace(/\p{Cc}/gu, '?');

/** On a terminal a message takes the place of a progress bar, which is then drawn again below it. */
const prefix = (): string => `${process.stderr.isTTY && process.env.TERM !== 'dumb' ? '\r\x1b[K' : ''}heddle: `;

export function print(line: string, stream: NodeJS.WritableStream = process.stdout): void {
  stream.write(`${oneLine(line)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`${prefix()}warning: ${oneLine(message)}\n`);
}

/** One line, and the stack too if HEDDLE_DEBUG is set. */
export function printError(error: unknown): void {
  process.stderr.write(`${prefix()}${oneLine(messageOf(error))}\n`);
  if (process.env.HEDDLE_DEBUG && error instanceof Error) console.error(error);
}

/** `3 workers`, `1 worker`, `20,000 draws`. */
export const counted = (count: number, noun: string): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
