import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { kernelModule } from './scripts/kernels.mjs';
import { minifyWgsl } from './scripts/minify-wgsl.mjs';

const source = fileURLToPath(new URL('src', import.meta.url));
const tests = fileURLToPath(new URL('tests', import.meta.url));
const files = readdirSync(tests, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.test.ts'))
  .map((file) => `tests/${file.replaceAll('\\', '/')}`);
const mocksModules = (file: string): boolean => readFileSync(`${tests}/../${file}`, 'utf8').includes('vi.mock(');

export default defineConfig({
  plugins: [
    {
      name: 'wgsl',
      // As the build has it.
      load: (id) =>
        id.endsWith('.wgsl') ? `export default ${JSON.stringify(minifyWgsl(readFileSync(id, 'utf8')))}` : null,
    },
    { name: 'kernels', load: (id) => (id.endsWith('.as') ? kernelModule(id) : null) },
  ],
  // The thread under test runs the source. Workers and child processes run the build that globalSetup makes.
  resolve: {
    alias: [
      { find: /^heddle$/, replacement: `${source}/index.ts` },
      { find: /^heddle\/(.*)$/, replacement: `${source}/$1.ts` },
      { find: /^#host\/(.*)$/, replacement: `${source}/$1-node.ts` },
    ],
  },
  test: {
    // Loading the source anew for every file would take longer than most files' tests.
    projects: [
      { extends: true, test: { name: 'shared', include: files.filter((file) => !mocksModules(file)), isolate: false } },
      { extends: true, test: { name: 'isolated', include: files.filter(mocksModules) } },
    ],
    globalSetup: 'tests/support/build.ts',
    // Dawn's addon has crashed in vitest's thread pool.
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
