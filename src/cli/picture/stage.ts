import { DEMOS, type Demo, type DemoFactory } from '../../demos/demo.js';
import { loadGltf } from '../../gltf/load-gltf.js';
import type { FrameStatistics } from '../../main/statistics.js';
import type { Environment } from '../../render/lighting/environment.js';
import { loadEnvironment } from '../../render/lighting/load-environment.js';
import { STUDIO_SUN } from '../../render/lighting/studio.js';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../render/post/pipeline-settings.js';
import type { Pixels } from '../../render/read-pixels.js';
import type { Renderer } from '../../render/renderer.js';
import { Model, type ModelInstance } from '../../render/scene/model.js';
import type { Scene } from '../../render/scene/scene.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail, HeddleError, messageOf, type WarningHandler } from '../../shared/errors.js';
import { aimCamera, findCamera } from './choose-camera.js';
import type { PictureFlags } from './picture-flags.js';
import { recordFrameTimes } from './picture-settings.js';

/** Dark enough for white lines, and light enough for black paint. */
const BACKGROUND = '#33373e';

/** What is drawn. Loading it needs no GPU, so it can go on while the renderer starts. */
export interface Subject {
  content: Model | DemoFactory;
  environment: 'studio' | 'none' | Environment;
}

/** Runs an action whose failure is a flag's fault. */
async function blaming<T>(flag: string, action: () => T): Promise<T> {
  try {
    return await action();
  } catch (error) {
    return fail(error instanceof HeddleError ? error.code : 'invalid-argument', `${flag}: ${messageOf(error)}`, error);
  }
}

async function loadBuiltModel(location: string, reference: string): Promise<Model> {
  const { openAssets } = await import('../../assets/runtime/assets.js');
  const { platforms, textureBudget }: { platforms?: string[]; textureBudget?: number } = readOptions(
    globalSettings(),
    'assets',
  );
  return (await openAssets(location, { platform: platforms?.[0], textureBudget })).loadModel(reference);
}

export async function loadSubject(
  path: string | undefined,
  flags: PictureFlags,
  onWarning: WarningHandler,
): Promise<Subject> {
  const { demo = 'weave', allow, environment: name } = flags;
  const scene = /^\d+$/.test(flags.scene ?? '') ? Number(flags.scene) : flags.scene;
  const brokenImages = flags.skipBrokenImages ? 'warn' : 'fail';
  const [content, environment] = await Promise.all([
    path === undefined
      ? DEMOS[demo]()
      : flags.assets !== undefined
        ? loadBuiltModel(flags.assets, path)
        : loadGltf(path, { scene, allow, brokenImages, onWarning }),
    name === 'studio' || name === 'none'
      ? (name as Subject['environment'])
      : blaming('--environment', () => loadEnvironment(name)),
  ]);
  if (content instanceof Model && !content.data.nodes.some(({ meshes }) => meshes?.length)) {
    onWarning(`${content.name}: its scene has nothing to draw`);
  }
  return { content, environment };
}

async function addModel(scene: Scene, model: Model, flags: PictureFlags): Promise<undefined> {
  const root = scene.add(model);
  const instance = root.model as ModelInstance;
  await blaming('--variant', () => {
    instance.variant = flags.variant;
  });
  const { animation, time } = flags;
  if (animation !== undefined) {
    const { motions = [] } = model.data;
    if (motions.length === 0) fail('not-found', `--animation: ${model.name} has no animations`);
    const isIndex = /^\d+$/.test(animation) && !motions.some(({ name }) => name === animation);
    await blaming('--animation', () => root.motions.showMotion(isIndex ? Number(animation) : animation, time));
  }
  if (flags.camera !== undefined) scene.camera = findCamera(instance, flags.camera);
}

function addSun(scene: Scene, { sun, sunIntensity }: PictureFlags, isDemo: boolean): void {
  if (!sun && sunIntensity === undefined) return;
  // A demo's lights are default ones. A model's are part of it.
  if (isDemo) for (const light of scene.lighting.lights) light.dispose();
  const light = sun ? { direction: sun.map((value) => -value), intensity: Math.PI } : STUDIO_SUN;
  scene.addLight({ type: 'directional', ...light, intensity: sunIntensity ?? light.intensity });
}

function settingsFor(flags: PictureFlags, demo?: Demo): PipelineSettings {
  const { shadows, toneMapping, exposure, show } = flags;
  const base: PipelineSettings = { ...DEFAULT_SETTINGS, background: BACKGROUND, ...demo?.settings };
  const samples = flags.samples === '1' ? 1 : 4;
  const background = flags.background ?? base.background;
  return {
    ...base,
    samples,
    shadows: shadows && base.shadows,
    toneMapping,
    exposure,
    show,
    background,
    ...flags.settings,
  };
}

/** Draws one picture in a scene of its own. The renderer and the subject can be used again. */
export async function drawPicture(
  renderer: Renderer,
  { content, environment }: Subject,
  flags: PictureFlags,
): Promise<{ pixels: Pixels; statistics: FrameStatistics }> {
  await blaming('--size', () => renderer.resize(...flags.size));
  using scene = renderer.createScene();
  const demo = await (content instanceof Model
    ? addModel(scene, content, flags)
    : content(scene, { count: flags.count }));
  if (!demo || environment !== 'studio') scene.lighting.environment = environment;
  // Making the studio takes time, and these pictures have no use for it.
  if (flags.show !== 'lit' && flags.background !== 'environment') scene.lighting.environment = 'none';
  addSun(scene, flags, demo !== undefined);
  renderer.configure(settingsFor(flags, demo));
  demo?.update(flags.time);
  const camera = await aimCamera(scene, flags);
  const statistics = await renderer.render(scene, { time: flags.time, camera });
  const pixels = await renderer.readPixels();
  await recordFrameTimes(renderer, (frame) => {
    const time = flags.time + frame / 60;
    demo?.update(time);
    return renderer.render(scene, { time, camera });
  });
  return { pixels, statistics };
}
