import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { kernelModule } from './scripts/kernels.mjs';
import { minifyWgsl } from './scripts/minify-wgsl.mjs';

const source = fileURLToPath(new URL('src', import.meta.url));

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
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/build.ts',
    // Dawn's addon has crashed in vitest's thread pool.
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
