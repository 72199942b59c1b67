import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ASSET_TYPES, type AssetInfo } from '../../assets/catalog.js';
import { needsOf } from '../../assets/formats/prefab-data.js';
import { type AssetProcessor, createAssetProcessor } from '../../assets/processor/asset-processor.js';
import type { AssetProcessorOptions } from '../../assets/processor/options.js';
import { type Assets, openAssets } from '../../assets/runtime/assets.js';
import type { App } from '../../engine/app.js';
import { launch } from '../../engine/launcher/launch.js';
import { readPrefab } from '../../engine/prefabs/prefab-loader.js';
import type { Renderer } from '../../render/renderer.js';
import type { Simulator } from '../../render/simulator.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail, messageOf } from '../../shared/errors.js';
import { printWarning } from '../terminal.js';
import { buildCode } from './build-code.js';
import { Bundler } from './bundle.js';
import type { Project } from './read-project.js';

/** The scripts that the prefabs among these products name. */
export async function scriptsOf(assets: Assets, products: readonly AssetInfo[]): Promise<Set<string>> {
  const prefabs = products.filter(({ type }) => type === ASSET_TYPES.Prefab).map(({ id }) => readPrefab(assets, id));
  return new Set((await Promise.all(prefabs)).flatMap((data) => [...needsOf(data).scripts.keys()]));
}

/** Builds a project under its `.heddle` folder, and starts it in Node. The assets stay; the code is for this process. */
export class Workshop {
  readonly cache: string;
  private readonly codeFolder: string;
  private readonly cleanUps: (() => unknown)[] = [];

  constructor(readonly project: Project) {
    const folder = join(project.folder, '.heddle');
    this.cache = join(folder, 'assets');
    try {
      mkdirSync(folder, { recursive: true });
      this.codeFolder = mkdtempSync(join(folder, 'code-'));
    } catch (error) {
      fail('io-error', `cannot build in ${folder}: ${messageOf(error)}`, error);
    }
    process.once('exit', () => rmSync(this.codeFolder, { recursive: true, force: true }));
  }

  /** With the gems' builders. */
  async createProcessor(): Promise<AssetProcessor> {
    const { project, cache } = this;
    const modules = project.parts.flatMap(({ builders }) => builders);
    const bundler = new Bundler(project.folder, 'node');
    const sources = modules.map((module, index) => [
      `builder${index}`,
      `export { default } from ${JSON.stringify(module)};`,
    ]);
    const names = modules.length > 0 ? Object.values(await bundler.add(Object.fromEntries(sources))) : [];
    const folder = this.write(bundler.files);
    const builders = names.map((name) => new URL(name, folder));
    const set: Partial<AssetProcessorOptions> = readOptions(globalSettings(), 'asset-processor');
    // A project has one platform, and its own files say what is built, and by what.
    for (const name of ['scanFolders', 'builders', 'platforms'] as const)
      if (set[name]) printWarning(`"/Heddle/Assets/${name}" is for "heddle assets", and does nothing in a project`);
    const processor = await createAssetProcessor({
      ...set,
      scanFolders: project.scanFolders,
      cache,
      builders,
      platforms: undefined,
      onWarning: printWarning,
    });
    this.cleanUps.push(() => processor.dispose());
    return processor;
  }

  /** Fails if any source does, since the cache would then hold an older version of it. */
  async buildAssets(): Promise<Assets> {
    const processor = await this.createProcessor();
    const { failures } = await processor.build();
    await processor.dispose();
    if (failures.length > 0) fail('invalid-file', failures.map(({ message }) => message).join(' | '));
    return openAssets(this.cache);
  }

  /** An app with no entities yet. `createHost` gets the options that the settings and the gems' jobs call for. */
  async launch(
    assets: Assets,
    scripts: Iterable<string>,
    createHost: (options: object) => Promise<Renderer | Simulator>,
  ): Promise<App> {
    const { code, files } = await buildCode(this.project, scripts, 'node');
    const folder = this.write(files);
    const settings = globalSettings();
    const host = await createHost({
      ...readOptions(settings),
      worker: new URL(code.worker, folder),
      onWarning: printWarning,
    });
    this.cleanUps.push(() => host.dispose());
    const app = await launch(host, { code, folder, assets, settings, onWarning: printWarning });
    this.cleanUps.push(() => app.dispose());
    return app;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
  }

  private write(files: ReadonlyMap<string, Uint8Array>): URL {
    for (const [name, contents] of files) writeFileSync(join(this.codeFolder, name), contents);
    return pathToFileURL(`${this.codeFolder}/`);
  }
}
