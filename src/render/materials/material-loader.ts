import { checkOptions } from '../../shared/options.js';
import type { Shader } from '../shaders/shader.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import type { Texture } from '../textures/texture.js';
import type { Functor } from './functor.js';
import type { MaterialAsset } from './material-asset.js';
import type { MaterialType } from './material-type.js';

/** Makes a functor from the `args` that a `.materialtype` file gives it. */
export type FunctorFactory = (args: Readonly<Record<string, unknown>>) => Functor;

/** Where a {@link MaterialLoader} may read, and what its files may name. */
export interface MaterialLoaderOptions {
  /**
   * The folder that files may refer within, and where a reference is looked for if it is not beside its file.
   * Default: the working directory for a path, and the host for a URL; the folder of the file asked for is allowed too.
   */
  root?: string | URL;
  /** Folders by the prefix that stands for each in a reference, such as `'@shared@'`. */
  aliases?: Readonly<Record<string, string | URL>>;
  /** Modules that `#include` finds by name, besides Heddle's. */
  imports?: readonly ShaderModule[];
  /** Types that a material can name in place of a file, besides `heddle/StandardPBR`. */
  types?: Readonly<Record<string, MaterialType>>;
  /** Functor types by name, besides `UseTexture` and `Script`. */
  functors?: Readonly<Record<string, FunctorFactory>>;
  /** Whether a `Script` functor may import, and so run, the module that it names. Default false. */
  allowScripts?: boolean;
  signal?: AbortSignal;
  /** In place of reading by URL, for built assets. @internal */
  files?: {
    read(url: URL, maxBytes: number): Promise<{ name: string; bytes: Uint8Array }>;
    texture(url: URL, colorSpace: 'srgb' | 'linear'): Promise<Texture>;
  };
}

/**
 * Reads shader and material files by path or URL. It reads each once, so that materials share their type and its
 * pipelines; make another loader to see edits. A failure lists every fault that was found, each with its place. Main thread only.
 */
export interface MaterialLoader {
  /** From a `.shader` file, or a `.shadervariantlist` that names one. */
  loadShader(location: string | URL): Promise<Shader>;
  loadMaterialType(location: string | URL): Promise<MaterialType>;
  loadMaterial(location: string | URL): Promise<MaterialAsset>;
}

/**
 * The code that reads files is loaded by this call. Main thread only.
 *
 * @example
 * ```ts
 * const loader = await createMaterialLoader({ root: 'assets' });
 * const material = (await loader.loadMaterial('assets/gold.material')).findOrCreate();
 * ```
 */
export async function createMaterialLoader(options: MaterialLoaderOptions = {}): Promise<MaterialLoader> {
  const known = { root: 0, aliases: 0, imports: 0, types: 0, functors: 0, allowScripts: 0, signal: 0 };
  checkOptions('a material loader', options, known);
  return (await import('./files/file-loader.js')).createFileLoader(options);
}
