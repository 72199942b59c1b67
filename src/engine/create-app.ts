import type { Renderer } from '../render/renderer.js';
import type { Simulator } from '../render/simulator.js';
import { fail, messageOf } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { App, type AppOptions } from './app.js';
import { checkGem, type Gem } from './gem.js';
import { placed } from './within.js';

const OPTIONS: OptionNames<AppOptions> = { gems: 0, assets: 0, settings: 0, onWarning: 0 };

async function activateGem(app: App, gem: Gem): Promise<void> {
  checkGem(gem);
  for (const type of gem.components ?? []) app.componentTypes.register(type);
  for (const [name, type] of Object.entries(gem.passes ?? {})) app.passes.registerClass(name, type);
  for (const type of gem.featureProcessors ?? []) app.scene.enableFeatureProcessor(type);
  await gem.activate?.(app);
  app.defer(() => {
    try {
      gem.deactivate?.(app);
    } catch (error) {
      app.onWarning(`${gem.name ?? 'a gem'} failed to deactivate: ${messageOf(error)}`);
    }
  });
}

/**
 * Makes an app in a new scene of a renderer, or of a simulator to be headless. If a gem fails, those before it are
 * deactivated. Main thread only.
 *
 * @example
 * ```ts
 * const app = await createApp(await createRenderer({ canvas }), { assets: await openAssets('cache') });
 * (await app.loadPrefab('levels/main.prefab')).spawn();
 * await app.frame(1 / 60);
 * ```
 */
export async function createApp(host: Renderer | Simulator, options: AppOptions = {}): Promise<App> {
  if (typeof host?.createScene !== 'function')
    fail('invalid-argument', 'createApp takes a renderer or a simulator; await it first');
  checkOptions('createApp', options, OPTIONS);
  const app = new App(host, options);
  for (const gem of options.gems ?? []) {
    await activateGem(app, gem).catch((error) => {
      app.dispose();
      throw placed(gem?.name ?? 'a gem', error);
    });
  }
  return app;
}
