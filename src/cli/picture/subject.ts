import { DEMOS, type DemoFactory } from '../../demos/demo.js';
import { loadGltf } from '../../gltf/load-gltf.js';
import type { Environment } from '../../render/lighting/environment.js';
import { loadEnvironment } from '../../render/lighting/load-environment.js';
import { Model } from '../../render/scene/model.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import type { WarningHandler } from '../../shared/errors.js';
import { blaming } from './blaming.js';
import type { PictureFlags } from './picture-flags.js';

/** What is drawn. Loading it needs no GPU, so it can go on while the renderer starts. */
export interface Subject {
  content: Model | DemoFactory;
  environment: 'studio' | 'none' | Environment;
}

async function loadBuiltModel(location: string, reference: string): Promise<Model> {
  const { openAssets } = await import('../../assets/runtime/assets.js');
  const { platforms, textureBudget }: { platforms?: string[]; textureBudget?: number } = readOptions(
    globalSettings(),
    'assets',
  );
  return (await openAssets(location, { platform: platforms?.[0], textureBudget })).loadModel(reference);
}

export async function loadSurroundings({ environment: name }: PictureFlags): Promise<Subject['environment']> {
  return name === 'studio' || name === 'none' ? name : blaming('--environment', () => loadEnvironment(name));
}

export async function loadSubject(
  path: string | undefined,
  flags: PictureFlags,
  onWarning: WarningHandler,
  surroundings = loadSurroundings(flags),
): Promise<Subject> {
  const { demo = 'weave', allow } = flags;
  const scene = /^\d+$/.test(flags.scene ?? '') ? Number(flags.scene) : flags.scene;
  const brokenImages = flags.skipBrokenImages ? 'warn' : 'fail';
  const [content, environment] = await Promise.all([
    path === undefined
      ? DEMOS[demo]()
      : flags.assets !== undefined
        ? loadBuiltModel(flags.assets, path)
        : loadGltf(path, { scene, allow, brokenImages, onWarning }),
    surroundings,
  ]);
  if (content instanceof Model && !content.data.nodes.some(({ meshes }) => meshes?.length)) {
    onWarning(`${content.name}: its scene has nothing to draw`);
  }
  return { content, environment };
}
