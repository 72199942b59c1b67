// Compiles AssemblyScript files (*.as) to WebAssembly that works in place on the shared heap.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../node_modules/.cache/heddle-kernels', import.meta.url));
const OPTIONS = {
  optimizeLevel: 3,
  runtime: 'stub',
  noAssert: true,
  enable: ['threads', 'simd'],
  importMemory: true,
  sharedMemory: true,
  noExportMemory: true,
  initialMemory: 1,
  maximumMemory: 32768,
};

async function compile(path, source) {
  const { compileString } = await import('assemblyscript/asc');
  const { error, stderr, binary, text } = await compileString(source, OPTIONS);
  if (error) throw new Error(`${path} does not compile:\n${stderr}`);
  // Static data would be written over the start of the heap by every thread.
  if (/^ \(data /m.test(text)) throw new Error(`${path} must not have static data`);
  return binary;
}

/**
 * A JavaScript module whose default export is the compiled file in hexadecimal, which gzips smaller than base64.
 * The compiler is slow to start, so it is cached.
 */
export async function kernelModule(path) {
  const source = readFileSync(path, 'utf8');
  const cached = `${CACHE}/${createHash('sha256')
    .update(source + JSON.stringify(OPTIONS))
    .digest('hex')}.wasm`;
  if (!existsSync(cached)) {
    const draft = `${cached}.${process.pid}.${Math.random()}`;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(draft, await compile(path, source));
    renameSync(draft, cached);
  }
  return `export default '${readFileSync(cached, 'hex')}';`;
}

/** For esbuild. */
export const kernels = {
  name: 'kernels',
  setup(build) {
    build.onLoad({ filter: /\.as$/ }, async ({ path }) => ({ contents: await kernelModule(path), loader: 'js' }));
  },
};
