import type { MotionInstance } from '../../animation/motion-instance.js';
import { DEMOS, type Demo, type DemoFactory } from '../../demos/demo.js';
import { loadGltf } from '../../gltf/load-gltf.js';
import type { FrameStatistics } from '../../main/statistics.js';
import type { Environment } from '../../render/lighting/environment.js';
import { loadEnvironment } from '../../render/lighting/load-environment.js';
import { STUDIO_SUN } from '../../render/lighting/studio.js';
import { checkPictureSize, type Picture, renderPicture } from '../../render/picture/render-picture.js';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../render/post/pipeline-settings.js';
import type { Pixels } from '../../render/read-pixels.js';
import type { Renderer } from '../../render/renderer.js';
import { type Box, emptyBox, growBox, isEmptyBox } from '../../render/scene/box.js';
import type { Camera } from '../../render/scene/camera.js';
import { Model, type ModelInstance } from '../../render/scene/model.js';
import type { Scene } from '../../render/scene/scene.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail, HeddleError, messageOf, type WarningHandler } from '../../shared/errors.js';
import { aimCamera, findCamera, turnCamera } from './choose-camera.js';
import type { PictureFlags } from './picture-flags.js';
import { recordFrameTimes } from './picture-settings.js';

/** Dark enough for white lines, and light enough for black paint. */
const BACKGROUND = '#33373e';
const FRAMED_POSES = 16;

/** What is drawn. Loading it needs no GPU, so it can go on while the renderer starts. */
export interface Subject {
  content: Model | DemoFactory;
  environment: 'studio' | 'none' | Environment;
}

/** A subject in its scene. */
export interface Stage {
  /** The picture depends on the frame's number and the flags, and on nothing else. */
  draw(frame?: number): Promise<Picture>;
  /** Plays on from `--time`, if the settings ask for frame times. */
  recordFrameTimes(): Promise<void>;
  dispose(): void;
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

/** Refuses a size that no picture can have, before any work is done. */
export const checkSize = ({ size }: PictureFlags): Promise<void> => blaming('--size', () => checkPictureSize(...size));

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

/** Gives the motion that the flags name, paused. */
async function addModel(scene: Scene, model: Model, flags: PictureFlags): Promise<MotionInstance | undefined> {
  const root = scene.add(model);
  const instance = root.model as ModelInstance;
  await blaming('--variant', () => {
    instance.variant = flags.variant;
  });
  if (flags.camera !== undefined) scene.camera = findCamera(instance, flags.camera);
  const { animation } = flags;
  if (animation === undefined) return undefined;
  const { motions = [] } = model.data;
  if (motions.length === 0) fail('not-found', `--animation: ${model.name} has no animations`);
  const isIndex = /^\d+$/.test(animation) && !motions.some(({ name }) => name === animation);
  return blaming('--animation', () => root.motions.showMotion(isIndex ? Number(animation) : animation, 0));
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

async function dress(
  scene: Scene,
  { content, environment }: Subject,
  flags: PictureFlags,
  isSequence: boolean,
): Promise<Stage> {
  const { renderer } = scene;
  const motion = content instanceof Model ? await addModel(scene, content, flags) : undefined;
  const demo = content instanceof Model ? undefined : await content(scene, { count: flags.count });
  if (!demo || environment !== 'studio') scene.lighting.environment = environment;
  // Making the studio takes time, and these pictures have no use for it.
  if (flags.show !== 'lit' && flags.background !== 'environment') scene.lighting.environment = 'none';
  addSun(scene, flags, demo !== undefined);
  renderer.configure(settingsFor(flags, demo));

  const duration = motion?.motion.duration ?? 0;
  // Everything is put at the time, and nothing is advanced to it, so that no frame shows a trace of an earlier one.
  const pose = (time: number): void => {
    scene.time = time;
    if (motion) motion.time = flags.loop ? time % duration || 0 : time;
    demo?.seek?.(time);
    demo?.update(time);
  };
  // A sequence is framed round the whole motion, so that the camera stands still and is the same for any range.
  const framedTimes =
    isSequence && motion
      ? Array.from({ length: FRAMED_POSES + 1 }, (_, at) => (duration * at) / FRAMED_POSES)
      : [flags.time];
  const measure = async (): Promise<Box> => {
    const box = emptyBox();
    for (const time of framedTimes) {
      pose(time);
      await renderer.simulate(scene);
      const posed = scene.measure();
      if (!isEmptyBox(posed)) for (const [x, y, z] of [posed.min, posed.max]) growBox(box, x, y, z);
    }
    return box;
  };
  // A demo moves its own camera.
  const still = demo ? undefined : await aimCamera(scene, flags, measure);
  const aim = async (): Promise<Camera> => still ?? aimCamera(scene, flags, async () => scene.measure());
  return {
    async draw(frame = 0) {
      const seconds = frame / flags.fps;
      pose(flags.time + seconds);
      const aimed = await aim();
      const camera = flags.turntable ? turnCamera(aimed, seconds / flags.turnSeconds) : aimed;
      return renderPicture(scene, { width: flags.size[0], height: flags.size[1], camera });
    },
    recordFrameTimes: () =>
      recordFrameTimes(renderer, async (frame) => {
        const time = flags.time + frame / 60;
        renderer.resize(...flags.size);
        demo?.update(time);
        return renderer.render(scene, { time, camera: await aim() });
      }),
    dispose: () => scene.dispose(),
  };
}

/** Sets up the subject in a scene of its own. A renderer serves one stage at a time; it and the subject can be used again. */
export async function openStage(
  renderer: Renderer,
  subject: Subject,
  flags: PictureFlags,
  isSequence: boolean,
): Promise<Stage> {
  await checkSize(flags);
  const scene = renderer.createScene();
  try {
    return await dress(scene, subject, flags, isSequence);
  } catch (error) {
    scene.dispose();
    throw error;
  }
}

export async function drawPicture(
  renderer: Renderer,
  subject: Subject,
  flags: PictureFlags,
): Promise<{ pixels: Pixels; statistics: FrameStatistics }> {
  const stage = await openStage(renderer, subject, flags, false);
  try {
    const { statistics, ...pixels } = await stage.draw();
    await stage.recordFrameTimes();
    return { pixels, statistics };
  } finally {
    stage.dispose();
  }
}
