import { stopRequest } from '../interrupt.js';
import { print } from '../terminal.js';
import { type LocalServerOptions, startLocalServer } from './local-server.js';

/** Says what it is `doing` and where, and serves until it is told to stop. With no port, the usual one if that is free. */
export async function serveUntilStopped(
  doing: string,
  usualPort: number,
  { quiet, ...options }: LocalServerOptions & { quiet?: boolean },
): Promise<void> {
  const server = await (options.port === undefined
    ? startLocalServer({ ...options, port: usualPort }).catch(() => startLocalServer(options))
    : startLocalServer(options));
  const stopped = stopRequest();
  if (!quiet) {
    print(`${doing} at ${server.url}`);
    print('press Ctrl+C to stop');
  }
  await stopped;
  await server.close();
}
