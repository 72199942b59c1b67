import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, vi } from 'vitest';
import { folderWith } from './folders.js';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A real server on loopback that keeps nothing on disk, and goes when the test ends. */
export async function startRedis(wantedPort) {
  const port = wantedPort ?? (await freePort());
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', folderWith()];
  const server = spawn('redis-server', flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(server, 'close');
  const stop = async () => {
    server.kill('SIGKILL');
    await closed;
  };
  onTestFinished(stop);
  let log = '';
  server.stdout.on('data', (text) => {
    log += text;
  });
  await vi.waitFor(() => expect(log).toContain('Ready to accept connections'), { timeout: 20_000 });
  return { port, url: `redis://127.0.0.1:${port}`, stop };
}
