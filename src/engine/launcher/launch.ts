import type { Assets } from '../../assets/runtime/assets.js';
import type { Renderer } from '../../render/renderer.js';
import type { Simulator } from '../../render/simulator.js';
import { followSettings } from '../../settings/options.js';
import type { SettingsRegistry } from '../../settings/settings-registry.js';
import type { WarningHandler } from '../../shared/errors.js';
import type { App } from '../app.js';
import { createApp } from '../create-app.js';
import { checkGem, type Gem } from '../gem.js';
import { within } from '../within.js';

/** Seconds. What `--frames` steps by on every host. */
export const FIXED_STEP = 1 / 60;

/** A project's built code, as the names of files in one folder. A name changes when its code does. */
export interface CodeFiles {
  /** Exports `gems`, each as its name and its module's default export, dependencies first. */
  gems: string;
  /** Serves Heddle's jobs and the gems'. */
  worker: string;
  /** By their paths among the assets. */
  scripts: Record<string, string>;
}

export interface LaunchOptions {
  code: CodeFiles;
  /** Where the code is. Ends with a slash. */
  folder: URL;
  assets: Assets;
  settings: SettingsRegistry;
  onWarning: WarningHandler;
}

/** Gives the app those scripts that `known` lacks or has in another version. */
export async function setScripts(
  app: App,
  { scripts }: CodeFiles,
  folder: URL,
  known: CodeFiles['scripts'] = {},
): Promise<void> {
  for (const [path, file] of Object.entries(scripts))
    if (known[path] !== file) await app.scripts.set(path, () => import(new URL(file, folder).href));
}

/** What every host does to start a project, short of spawning its level. */
export async function launch(host: Renderer | Simulator, { code, folder, ...options }: LaunchOptions): Promise<App> {
  const { gems }: { gems: [string, Gem][] } = await import(new URL(code.gems, folder).href);
  const named = gems.map(([name, gem]) => ({ ...within(name, () => checkGem(gem)), name }));
  const app = await createApp(host, { ...options, gems: named });
  if (app.renderer) app.defer(followSettings(app.settings, app.renderer).dispose);
  app.defer(followSettings(app.settings, options.assets, 'assets').dispose);
  await setScripts(app, code, folder);
  return app;
}
