import { constants } from 'node:os';
import { printError } from './terminal.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanUps = new Set<() => void>();
let unattended: Disposable | undefined;

function onStopSignal(listener: (signal: NodeJS.Signals) => void): Disposable {
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  return {
    [Symbol.dispose]() {
      for (const signal of STOP_SIGNALS) process.off(signal, listener);
    },
  };
}

/** Ends the process as the signal would have, so that a shell knows to stop its script too. */
export function endBySignal(signal: NodeJS.Signals): void {
  for (const cleanUp of cleanUps) cleanUp();
  // Windows has no such thing as ending by a signal.
  if (process.platform === 'win32') process.exit(128 + constants.signals[signal]);
  process.removeAllListeners(signal).kill(process.pid, signal);
}

/**
 * Until it is disposed of, `cleanUp` runs before a signal ends the process. It does not run for a signal that only asks a
 * command to wind down. Keep it briefly, since a busy process that listens for signals cannot be interrupted.
 */
export function beforeEnding(cleanUp: () => void): Disposable {
  if (cleanUps.size === 0) unattended = onStopSignal(endIfUnattended);
  cleanUps.add(cleanUp);
  return {
    [Symbol.dispose]() {
      if (cleanUps.delete(cleanUp) && cleanUps.size === 0) unattended?.[Symbol.dispose]();
    },
  };
}

function endIfUnattended(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) endBySignal(signal);
}

/** Until it is disposed of, a signal to stop prints the message and ends the process. */
export function explainInterrupt(message: () => string): Disposable {
  return onStopSignal((signal) => {
    printError(message());
    endBySignal(signal);
  });
}

/** Resolves at the first signal to stop, for a command that winds down by itself. A second one ends the process. */
export function stopRequest(): Promise<NodeJS.Signals> {
  let isStopping = false;
  return new Promise((resolve) => {
    onStopSignal((signal) => {
      if (isStopping) endBySignal(signal);
      isStopping = true;
      resolve(signal);
    });
  });
}
