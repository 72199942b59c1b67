import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));

/** Runs `heddle view` until the test ends. `url` is undefined if it ended without serving. */
export async function startView(...words: string[]) {
  const child = spawn(process.execPath, [BIN, 'view', '--port', '0', ...words]);
  onTestFinished(() => void child.kill());
  let stderr = '';
  child.stderr.on('data', (data) => {
    stderr += data;
  });
  const ended = once(child, 'close').then(([code]) => ({ code, stderr }));
  const printed = once(child.stdout, 'data').then(([data]) => /http:\S+/.exec(String(data))?.[0]);
  return { url: await Promise.race([printed, ended.then(() => undefined)]), child, ended };
}
