import { ASSET_TYPES } from '../../assets/catalog.js';
import { BUILT_PREFAB_VERSION, needsOf, type PrefabData } from '../../assets/formats/prefab-data.js';
import type { Assets } from '../../assets/runtime/assets.js';
import { loadEnvironment } from '../../render/lighting/load-environment.js';
import { Model } from '../../render/scene/model.js';
import { fail } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import { checkVersion } from '../../shared/versions.js';
import type { App } from '../app.js';
import { placed } from '../within.js';
import { Spawnable } from './spawnable.js';

export async function readPrefab(assets: Assets, path: string): Promise<PrefabData> {
  if (assets.catalog.get(path).type !== ASSET_TYPES.Prefab) fail('invalid-argument', `"${path}" is not a prefab`);
  const text = new TextDecoder().decode(await assets.read(path));
  let data: PrefabData | undefined;
  try {
    data = JSON.parse(text);
  } catch {
    // Reported below.
  }
  if (data) checkVersion(`the built "${path}"`, data.version, BUILT_PREFAB_VERSION);
  return Array.isArray(data?.entities) ? data : fail('invalid-file', `"${path}" is damaged; build it again`);
}

/** What `{ "$asset": path }` stands for, unless that is a prefab. */
async function loadByType(assets: Assets, path: string): Promise<unknown> {
  const { type, source } = assets.catalog.get(path);
  if (type === ASSET_TYPES.Model) return assets.loadModel(path);
  if (type === ASSET_TYPES.Material) return (await assets.loadMaterial(path)).findOrCreate();
  if (type === ASSET_TYPES.Texture || type === ASSET_TYPES.Ktx2) return assets.loadTexture(path);
  const bytes = await assets.read(path);
  return /\.hdr$/i.test(source) ? loadEnvironment(bytes) : bytes;
}

/** Loads prefabs with the assets and scripts that they name. Each asset is loaded once for each version of it. */
export class PrefabLoader {
  private readonly turns = new Turns();
  private readonly loaded = new Map<string, unknown>();

  constructor(private readonly app: App) {}

  /** Prefabs may name each other as assets, so they are found in a list and not by recursion. */
  load(prefab: string | PrefabData): Promise<Spawnable> {
    return this.turns.take(async () => {
      const values = new Map<string, unknown>();
      const first = typeof prefab === 'string' ? await readPrefab(this.assets, prefab) : prefab;
      const spawnable = new Spawnable(this.app, first, values);
      const list = [first];
      const loadAsset = async (path: string): Promise<void> => {
        if (values.has(path)) return;
        if (this.assets.catalog.get(path).type !== ASSET_TYPES.Prefab)
          return void values.set(path, await this.shared(path));
        const data = await readPrefab(this.assets, path);
        values.set(path, new Spawnable(this.app, data, values));
        list.push(data);
      };
      for (const data of list) {
        const { assets, scripts } = needsOf(data);
        const loads = [
          ...[...assets].map(([path, place]) => ({ place, load: loadAsset(path) })),
          ...[...scripts].map(([path, place]) => ({ place, load: this.app.scripts.load(path) })),
        ];
        for (const [index, result] of (await Promise.allSettled(loads.map(({ load }) => load))).entries())
          if (result.status === 'rejected') throw placed(loads[index].place, result.reason);
      }
      return spawnable;
    });
  }

  dispose(): void {
    for (const value of this.loaded.values()) if (value instanceof Model) value.dispose();
    this.loaded.clear();
  }

  private get assets(): Assets {
    return this.app.assets ?? fail('invalid-operation', 'the app has no assets; give createApp some');
  }

  private async shared(path: string): Promise<unknown> {
    const key = `${path} ${this.assets.catalog.closureOf([path]).map(({ hash }) => hash)}`;
    if (!this.loaded.has(key)) this.loaded.set(key, await loadByType(this.assets, path));
    return this.loaded.get(key);
  }
}
