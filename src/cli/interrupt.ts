import { printError } from './terminal.js';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Until it is disposed of, a signal to stop prints the message, and then ends the process as it would have. */
export function explainInterrupt(message: () => string): Disposable {
  const remove = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  function stop(signal: NodeJS.Signals): void {
    remove();
    printError(message());
    // Otherwise files are being written, and their handler removes them and ends the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return { [Symbol.dispose]: remove };
}
