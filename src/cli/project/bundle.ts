import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Plugin } from 'esbuild';
import { fail, HeddleError } from '../../shared/errors.js';
import { decodeText } from '../../shared/json/decode-text.js';

/** `'live'` and `'node'` import Heddle from where it is. `'site'` holds the parts of it that are used. */
export type Target = 'node' | 'live' | 'site';

export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('heddle/package.json'));

/** For npm packages that are CommonJS. */
const NODE_BANNER =
  "import { createRequire as __heddleRequire } from 'node:module'; const require = __heddleRequire(import.meta.url);";

/** Modules of one folder. A file's name holds a hash of it and of all that it imports. */
export class Bundler {
  readonly files = new Map<string, Uint8Array>();

  constructor(
    private readonly folder: string,
    private readonly target: Target,
    /** Gets each source that it reads, also in a build that fails. */
    private readonly inputs = new Set<string>(),
  ) {}

  /** Bundles modules given as text, by name, and gives the name of each one's file. They share what they both import. */
  async add(sources: Readonly<Record<string, string>>): Promise<Record<string, string>> {
    const esbuild = await import('esbuild').catch((error) =>
      fail('missing-dependency', `a project's code is built with esbuild; run "npm install esbuild"`, error),
    );
    const { folder, target } = this;
    const names = Object.keys(sources);
    const { outputFiles } = await esbuild
      .build({
        entryPoints: names.map((name) => ({ in: `entry:${name}`, out: name })),
        absWorkingDir: folder,
        outdir: 'code',
        write: false,
        bundle: true,
        splitting: true,
        format: 'esm',
        target: 'es2022',
        entryNames: '[name].[hash]',
        outExtension: { '.js': target === 'node' ? '.mjs' : '.js' },
        platform: target === 'node' ? 'node' : 'browser',
        banner: { js: target === 'node' ? NODE_BANNER : '' },
        minify: target === 'site',
        sourcemap: target === 'live' && 'inline',
        loader: { '.wgsl': 'text' },
        logLevel: 'silent',
        plugins: [this.plugin(sources)],
      })
      .catch((error: BuildFailure) => {
        const [{ location, text }] = error.errors ?? [{ text: error.message }];
        // The entries are ours, and no place that a user could look at.
        const place =
          location && !location.file.startsWith('entry:')
            ? `${resolve(folder, location.file)}:${location.line}:${location.column + 1}: `
            : '';
        throw new HeddleError('invalid-file', place + text, { cause: error });
      });
    const written = outputFiles.map(({ path }) => basename(path));
    for (const [index, name] of written.entries()) this.files.set(name, outputFiles[index].contents);
    return Object.fromEntries(
      names.map((name) => [name, written.find((file) => file.startsWith(`${name}.`)) as string]),
    );
  }

  /** `heddle` is always the copy that runs the command, so a project runs before anything is installed in it. */
  private plugin(sources: Readonly<Record<string, string>>): Plugin {
    const { folder, target, inputs } = this;
    const { exports } = createRequire(import.meta.url)('heddle/package.json');
    const entries = { ...exports, './launcher': { browser: './dist/browser/launcher.js' } };
    return {
      name: 'heddle',
      setup(build) {
        build.onResolve({ filter: /^entry:/ }, ({ path }) => ({
          path: path.slice('entry:'.length),
          namespace: 'entry',
        }));
        build.onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => ({
          contents: sources[path],
          resolveDir: folder,
        }));
        build.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
          inputs.add(path);
          const bytes = await readFile(path);
          // esbuild reads only UTF-8, and PowerShell and Notepad write others.
          return isUtf8(bytes) ? undefined : { contents: decodeText(bytes), loader: 'default' };
        });
        build.onResolve({ filter: /^heddle(\/|$)/ }, ({ path }) => {
          const entry = entries[path.replace('heddle', '.')]?.[target === 'node' ? 'default' : 'browser'];
          if (!entry) return { errors: [{ text: `there is no module "${path}" for this host` }] };
          const file = join(PACKAGE_ROOT, entry);
          if (target === 'site') return { path: file, sideEffects: false };
          return { path: target === 'node' ? pathToFileURL(file).href : `/heddle/${basename(file)}`, external: true };
        });
      },
    };
  }
}
