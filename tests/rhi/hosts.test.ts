import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { host as browserHost } from '../../src/rhi/host-browser.js';
import { failure } from '../support/errors.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'heddle-hosts-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Runs a program that sends a number through the GPU and never disposes of anything. */
async function run(name: string, { from = root, inWorker = false, env = {} } = {}) {
  const program = join(scratch, `${name}.mjs`);
  writeFileSync(
    program,
    `import { isMainThread, Worker } from 'node:worker_threads';
    import { BufferPool, createRhi } from ${JSON.stringify(join(from, 'dist/node/graph.js'))};
    if (${inWorker} && isMainThread) new Worker(new URL(import.meta.url));
    else try {
      const buffer = new BufferPool(await createRhi(), { usage: 128 }).createBuffer({ size: 4 }, Uint32Array.of(42));
      console.log('read', (await buffer.read())[0]);
    } catch (error) {
      console.log(error.code, error.message);
    }`,
  );
  const { VK_ICD_FILENAMES, VK_DRIVER_FILES, ...inherited } = process.env;
  const options = { env: { ...inherited, XDG_CACHE_HOME: join(scratch, 'cache'), TMPDIR: scratch, ...env } };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [program], options);
  return stdout + stderr;
}

/** A copy of the build, beside every package but one. */
function installedWithout(name: string): string {
  const folder = mkdtempSync(join(scratch, 'install-'));
  for (const path of ['dist/node', 'package.json']) cpSync(join(root, path), join(folder, path), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const entry of readdirSync(join(root, 'node_modules')).filter((entry) => entry !== name)) {
    symlinkSync(join(root, 'node_modules', entry), join(folder, 'node_modules', entry));
  }
  return folder;
}

const hasNoGpu = process.platform === 'linux' && !readdirSync('/dev').some((name) => /^(dri|dxg|nvidia)/.test(name));

describe.runIf(hasNoGpu && process.arch === 'x64')('in Node with no GPU', () => {
  const cached = () => {
    const cache = join(scratch, 'cache/heddle');
    return join(cache, readdirSync(cache)[0]);
  };

  test('processes and worker threads that start at once all get SwiftShader, print nothing, and end', async () => {
    const outputs = await Promise.all([run('a'), run('b'), run('c', { inWorker: true })]);
    expect(outputs).toEqual(Array(3).fill('read 42\n'));
    expect(readdirSync(cached())).toEqual(['icd.json', 'libvulkan.so.1']);
  });

  test('a second start unpacks nothing, unless the library was cut short', async () => {
    await run('first');
    const library = join(cached(), 'libvulkan.so.1');
    const { ino, size } = statSync(library);
    expect([await run('second'), statSync(library).ino]).toEqual(['read 42\n', ino]);
    truncateSync(library, 10_000);
    expect([await run('third'), statSync(library).size]).toEqual(['read 42\n', size]);
  });

  test('a cache that cannot be written gives way to the temporary folder, and then to the remedy', async () => {
    const file = join(scratch, 'file');
    writeFileSync(file, '');
    expect(await run('temporary', { env: { XDG_CACHE_HOME: file } })).toBe('read 42\n');
    expect(await run('nowhere', { env: { XDG_CACHE_HOME: file, TMPDIR: file } })).toMatch(
      /^no-gpu .*set XDG_CACHE_HOME.*\n$/,
    );
  });

  test.skipIf(['/usr/lib/chromium', '/usr/lib/chromium-browser', '/opt/google/chrome'].some(existsSync))(
    'without a software driver, the error says what to install',
    async () => {
      expect(await run('driverless', { from: installedWithout('@sparticuz'), env: { NODE_PATH: '' } })).toMatch(
        /^no-gpu .*npm install @sparticuz.*\n$/,
      );
    },
  );

  test('without the package for WebGPU, the error says what to install', async () => {
    expect(await run('bare', { from: installedWithout('webgpu') })).toMatch(/^no-gpu .*npm install webgpu"\n$/);
  });
});

describe('in a browser', () => {
  afterEach(() => vi.unstubAllGlobals());

  test.each([
    ['an insecure page', {}, false, 'https'],
    ['no WebGPU', {}, true, 'Chrome'],
    ['no adapter', { gpu: { requestAdapter: async () => null } }, true, 'hardware acceleration'],
  ])('%s is an error with the remedy', async (_, navigator, isSecure, remedy) => {
    vi.stubGlobal('navigator', navigator);
    vi.stubGlobal('isSecureContext', isSecure);
    expect(await failure(browserHost.requestAdapter('auto'))).toMatchObject({
      code: 'no-gpu',
      message: expect.stringContaining(remedy),
    });
  });
});
