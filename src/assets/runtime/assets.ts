import { toUrl } from '#host/shared/files';
import type { MaterialAsset } from '../../render/materials/material-asset.js';
import type { MaterialType } from '../../render/materials/material-type.js';
import type { PassTemplate } from '../../render/passes/pass-template.js';
import type { Model } from '../../render/scene/model.js';
import type { Shader } from '../../render/shaders/shader.js';
import { Texture } from '../../render/textures/texture.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { Turns } from '../../shared/turns.js';
import { type AssetCatalog, type AssetInfo, type BuiltInType, checkPlatform, DEFAULT_PLATFORM } from '../catalog.js';
import { unpack } from '../formats/packed.js';
import { SOURCE, type SourceProduct } from '../formats/products.js';
import type { Shelf, SourceLibrary } from './source-library.js';
import { findTyped, openStore, readProduct, type Store } from './store.js';
import { TextureStreamer } from './texture-streamer.js';

/** For {@link openAssets}. */
export interface AssetsOptions {
  /** Which of a cache's platforms to read. A bundle has only one. Default `'pc'`. */
  platform?: string;
  /** The bytes of GPU memory that each renderer may give to streamed textures: at least 16 MiB. Default 0: no limit. */
  textureBudget?: number;
}

const OPTIONS: OptionNames<AssetsOptions> = { platform: 0, textureBudget: 0 };

interface SharedTexture {
  product: AssetInfo;
  srgb: boolean | undefined;
  texture: Promise<Texture>;
}

/**
 * The built assets of a cache or a bundle. Made by {@link openAssets}. Each is named by its source's path, its own path
 * or its id. What it loads belongs to no renderer. Main thread only.
 */
export class Assets {
  private store: Store;
  private readonly reopen: () => Promise<Store>;
  private readonly streamer = new TextureStreamer();
  private readonly textures = new Map<string, SharedTexture>();
  private readonly refreshes = new Turns();
  private library: SourceLibrary | undefined;

  /** @internal */
  constructor(store: Store, reopen: () => Promise<Store>) {
    this.store = store;
    this.reopen = reopen;
  }

  /** As of the last `refresh`. */
  get catalog(): AssetCatalog {
    return this.store.catalog;
  }

  /** The GPU memory that its streamed textures hold, in all renderers. */
  get textureBytes(): number {
    return this.streamer.reservedBytes;
  }

  /** A lower budget takes the finest levels off the largest textures. A higher one serves textures that load later. */
  configure(options: Pick<AssetsOptions, 'textureBudget'>): void {
    checkOptions('assets.configure', options, { textureBudget: 0 });
    const { textureBudget } = options;
    if (textureBudget !== undefined) this.streamer.setBudget(textureBudget);
  }

  /** A product's bytes, for a type of your own. */
  async read(reference: string): Promise<Uint8Array<ArrayBuffer>> {
    return readProduct(this.store, this.catalog.get(reference));
  }

  /** A new model at each call, which the caller disposes of. Its textures stream in once a renderer draws it. */
  async loadModel(reference: string): Promise<Model> {
    const store = this.store;
    return (await import('./load-model.js')).loadModel(store, this.streamer, reference);
  }

  /** Shared by all who ask for it in the same way. The default colour space is the one that it was built in. */
  async loadTexture(reference: string, options: { colorSpace?: 'srgb' | 'linear' } = {}): Promise<Texture> {
    checkOptions('loadTexture', options, { colorSpace: 0 });
    const { colorSpace } = options;
    if (colorSpace !== undefined && colorSpace !== 'srgb' && colorSpace !== 'linear') {
      fail('invalid-argument', `colorSpace must be 'srgb' or 'linear', not "${colorSpace}"`);
    }
    const product = findTyped(this.store, reference, 'Texture', 'Ktx2');
    const key = `${product.id} ${colorSpace}`;
    let shared = this.textures.get(key);
    if (!shared) {
      const srgb = colorSpace && colorSpace === 'srgb';
      const source = this.streamer.sourceOf(this.store, product, srgb);
      shared = { product, srgb, texture: source.then((loaded) => new Texture(loaded, { name: product.source })) };
      shared.texture.catch(() => this.textures.delete(key));
      this.textures.set(key, shared);
    }
    const texture = await shared.texture;
    if (texture.source) return texture;
    // It was disposed of.
    if (this.textures.get(key) === shared) this.textures.delete(key);
    return this.loadTexture(reference, { colorSpace });
  }

  /** From a `.shader` or a `.shadervariantlist`. */
  async loadShader(reference: string): Promise<Shader> {
    const [{ loader }, url] = await this.shelve(reference, 'Shader');
    return loader.loadShader(url);
  }

  /** From a `.materialtype`. Built materials of this type share it. */
  async loadMaterialType(reference: string): Promise<MaterialType> {
    const [{ loader }, url] = await this.shelve(reference, 'MaterialType');
    return loader.loadMaterialType(url);
  }

  /** From a `.material`. Its `findOrCreate()` gives the material to draw with. */
  async loadMaterial(reference: string): Promise<MaterialAsset> {
    const [{ loader }, url] = await this.shelve(reference, 'Material');
    return loader.loadMaterial(url);
  }

  /** The templates of a `.pass` file, for `PassLibrary.addTemplate`. */
  async loadPassTemplates(reference: string): Promise<PassTemplate[]> {
    const [{ options }, url] = await this.shelve(reference, 'Pass');
    return (await import('../../render/passes/json/load-pass-file.js')).loadPassFile(url, options);
  }

  /**
   * Reads the catalog again, after a build, and gives the products that are new or have changed. Shared textures show
   * their new pixels by themselves. Load anything else again to get it as it is now.
   */
  refresh(): Promise<AssetInfo[]> {
    return this.refreshes.take(async () => {
      const before = this.catalog;
      const store = await this.reopen();
      this.store = store;
      const updates = [...this.textures.values()].map(async (shared) => {
        const product = store.catalog.find(shared.product.id);
        const texture = await shared.texture.catch(() => undefined);
        if (!product || product.hash === shared.product.hash) return;
        const source = await this.streamer.sourceOf(store, product, shared.srgb);
        if (texture?.source) texture.update(source);
        shared.product = product;
      });
      await Promise.all(updates);
      return store.catalog.products.filter(({ id, hash }) => before.find(id)?.hash !== hash);
    });
  }

  private async shelve(reference: string, type: BuiltInType): Promise<[Shelf, URL]> {
    const product = findTyped(this.store, reference, type);
    const [bytes, { SourceLibrary }] = await Promise.all([
      readProduct(this.store, product),
      import('./source-library.js'),
    ]);
    this.library ??= new SourceLibrary((path, colorSpace) => this.loadTexture(path, { colorSpace }));
    return this.library.shelve(product.source, unpack<SourceProduct>(SOURCE, bytes, product.path));
  }
}

/**
 * Opens a cache's folder or a bundle's file, by path or URL. A URL whose last part has an extension is a bundle's.
 * Main thread only.
 *
 * @example
 * ```ts
 * const assets = await openAssets('cache');
 * scene.add(await assets.loadModel('models/Fox.glb'));
 * ```
 */
export async function openAssets(location: string | URL, options: AssetsOptions = {}): Promise<Assets> {
  checkOptions('openAssets', options, OPTIONS);
  const url = toUrl(location);
  const platform = checkPlatform(options.platform ?? DEFAULT_PLATFORM);
  const open = (): Promise<Store> => openStore(url, platform);
  const assets = new Assets(await open(), open);
  assets.configure({ textureBudget: options.textureBudget });
  return assets;
}
