import { fullScreenModule } from '../../passes/full-screen-triangle-pass.js';
import type { Shader } from '../../shaders/shader.js';
import { stageModules } from '../../standard/modules.js';
import { loadTexture } from '../../textures/load-texture.js';
import type { Texture } from '../../textures/texture.js';
import type { MaterialAsset } from '../material-asset.js';
import type { MaterialLoader, MaterialLoaderOptions } from '../material-loader.js';
import { readMaterial } from './read-material.js';
import { type Library, type LoadedType, readMaterialType } from './read-material-type.js';
import { readShader } from './read-shader.js';
import { remember, SourceFiles } from './source-files.js';

export function createFileLoader(options: MaterialLoaderOptions): MaterialLoader {
  const files = new SourceFiles(options);
  const modules = [...(options.imports ?? []), ...Object.values(stageModules()), fullScreenModule];
  const shaders = new Map<string, Promise<Shader>>();
  const types = new Map<string, Promise<LoadedType>>();
  const materials = new Map<string, Promise<MaterialAsset>>();
  const textures = new Map<string, Promise<Texture>>();

  const library: Library = {
    options,
    files,
    modules,
    shader: (file) => remember(shaders, file.url.href, () => readShader(files, modules, file)),
    type: (file) => remember(types, file.url.href, () => readMaterialType(library, file)),
    async image(place, reference, colorSpace = 'srgb') {
      if (!reference) return null;
      const { url, name, bytes } = await files.followImage(place, reference);
      if (options.files) return options.files.texture(url, colorSpace);
      return remember(textures, `${colorSpace} ${url}`, () => loadTexture(bytes, { name, colorSpace }));
    },
  };
  return {
    loadShader: async (location) => library.shader(await files.open(location)),
    loadMaterialType: async (location) => (await library.type(await files.open(location))).type,
    async loadMaterial(location) {
      const file = await files.open(location);
      return remember(materials, file.url.href, () => readMaterial(library, file));
    },
  };
}
