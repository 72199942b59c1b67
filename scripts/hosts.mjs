import { fileURLToPath } from 'node:url';

/**
 * For esbuild: `#host/a/b` is `src/a/b-node.ts` or `src/a/b-browser.ts`, by the platform. The manifest's `imports` could
 * say the same, but would then name files that the package does not hold.
 */
export const hosts = {
  name: 'hosts',
  setup(build) {
    const host = build.initialOptions.platform === 'node' ? 'node' : 'browser';
    build.onResolve({ filter: /^#host\// }, ({ path }) => ({
      path: fileURLToPath(new URL(`../src/${path.slice('#host/'.length)}-${host}.ts`, import.meta.url)),
      sideEffects: false,
    }));
  },
};
