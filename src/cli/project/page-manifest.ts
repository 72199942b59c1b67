import type { CodeFiles } from '../../engine/launcher/launch.js';
import { MANIFEST_VERSION, type Manifest } from '../../engine/launcher/manifest.js';
import { SettingsRegistry } from '../../settings/settings-registry.js';
import type { Project } from './read-project.js';

/** The settings lose `/O3DE/Runtime`, which holds the command line and this machine's paths. */
export function manifestOf(
  { name, level }: Project,
  code: CodeFiles,
  registry: SettingsRegistry,
  assets: string,
): Manifest {
  const copy = new SettingsRegistry();
  copy.mergeSettings(registry.dumpSettings() ?? '{}');
  copy.removeKey('/O3DE/Runtime');
  return { version: MANIFEST_VERSION, name, level, assets, code, settings: copy.dumpSettings() ?? '{}' };
}
