import { once } from 'node:events';
import { stopSignal } from '../stop-signal.js';
import { print } from '../terminal.js';
import { type LocalServerOptions, startLocalServer } from './local-server.js';

/** Says what it is `doing` and where, and serves until it is told to stop. With no port, the usual one if that is free. */
export async function serveUntilStopped(doing: string, usualPort: number, options: LocalServerOptions): Promise<void> {
  const server = await (options.port === undefined
    ? startLocalServer({ ...options, port: usualPort }).catch(() => startLocalServer(options))
    : startLocalServer(options));
  const stopped = once(stopSignal(), 'abort');
  print(`${doing} at ${server.url}`);
  print('press Ctrl+C to stop');
  await stopped;
  await server.close();
}
