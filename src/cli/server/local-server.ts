import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';

/** A whole answer, or a function that takes over the response, as a stream of events must. */
export type Reply = { type: string; body: Uint8Array | string } | ((response: ServerResponse) => void);

/** Answers a GET of a URL, or leaves it to the next route. The message of what it throws is sent as plain text. */
export type Route = (url: URL) => Reply | undefined | Promise<Reply | undefined>;

export interface LocalServer {
  /** Ends with a slash. */
  readonly url: string;
  close(): Promise<void>;
}

export interface LocalServerOptions {
  /** Default 0, which takes any free port. */
  port?: number;
  /** Asked in order. What none of them answers is not found. */
  routes: readonly Route[];
  /** For every answer, besides those that isolate the page. */
  headers?: Readonly<Record<string, string>>;
}

const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** Any other name is a site that has pointed its DNS at this machine. The port is free, for the sake of tunnels. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;
const TEXT = 'text/plain; charset=utf-8';
const STATUS_BY_CODE: Partial<Record<HeddleError['code'], number>> = { 'not-found': 404, 'access-denied': 403 };
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.txt': TEXT,
};

export const typeOf = (name: string): string => TYPES[extname(name)] ?? 'application/octet-stream';

/**
 * Serves the regular files in a folder and its subfolders under `prefix`, and `index.html` for a folder itself. Each
 * step of a path must be in a folder's listing, so no spelling and no link leads elsewhere. Dot files are left out.
 */
export function folderRoute(folder: string, prefix = '/'): Route {
  return async ({ pathname }) => {
    if (!pathname.startsWith(prefix)) return;
    const steps = pathname.replace(/\/$/, '/index.html').slice(prefix.length).split('/');
    let path = folder;
    for (const [index, step] of steps.entries()) {
      const name = decodeStep(step);
      const entry = (await readdir(path, { withFileTypes: true })).find((candidate) => candidate.name === name);
      if (name.startsWith('.') || !(index === steps.length - 1 ? entry?.isFile() : entry?.isDirectory())) return;
      path = join(path, name);
    }
    return { type: typeOf(path), body: await readFile(path) };
  };
}

function decodeStep(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

async function answer(request: IncomingMessage, response: ServerResponse, routes: readonly Route[]): Promise<void> {
  const send = (status: number, type: string, body: Uint8Array | string): void =>
    void response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
  const { method, url = '', headers } = request;
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return send(403, TEXT, 'this server answers only to localhost');
  if (method !== 'GET' && method !== 'HEAD') {
    response.setHeader('Allow', 'GET, HEAD');
    return send(405, TEXT, 'this server only gives out files');
  }
  try {
    const target = url.startsWith('/') ? new URL(`http://localhost${url}`) : undefined;
    for (const route of routes) {
      const reply = target && (await route(target));
      if (reply) return typeof reply === 'function' ? reply(response) : send(200, reply.type, reply.body);
    }
    send(404, TEXT, 'not found');
  } catch (error) {
    if (response.headersSent) response.destroy();
    else send((error instanceof HeddleError && STATUS_BY_CODE[error.code]) || 500, TEXT, messageOf(error));
  }
}

/** Starts a server that only this machine can reach, whose pages are cross-origin isolated. */
export async function startLocalServer({ port = 0, routes, headers }: LocalServerOptions): Promise<LocalServer> {
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries({ ...HEADERS, ...headers })) response.setHeader(name, value);
    void answer(request, response, routes);
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve)).catch(
    (error: NodeJS.ErrnoException) => {
      const cause = { EADDRINUSE: 'it is in use', EACCES: 'it is reserved' }[error.code ?? ''] ?? error.message;
      fail('io-error', `cannot serve on port ${port}: ${cause}; choose another, or 0 for any`, error);
    },
  );
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
