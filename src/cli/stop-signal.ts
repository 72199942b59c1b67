/** Aborts at the first Ctrl+C or SIGTERM, so that a command can wind down. A second ends the process as usual. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => controller.abort());
  return controller.signal;
}
