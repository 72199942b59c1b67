import type { MotionInstance } from '../../animation/motion-instance.js';
import type { Demo } from '../../demos/demo.js';
import type { FrameStatistics } from '../../main/statistics.js';
import { STUDIO_SUN } from '../../render/lighting/studio.js';
import { type Picture, renderPicture } from '../../render/picture/render-picture.js';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../render/post/pipeline-settings.js';
import type { Pixels } from '../../render/read-pixels.js';
import type { Renderer } from '../../render/renderer.js';
import { pipelineSettingsIn } from '../../render/renderer-options.js';
import { type Box, emptyBox, growBox, isEmptyBox } from '../../render/scene/box.js';
import type { Camera } from '../../render/scene/camera.js';
import { Model } from '../../render/scene/model.js';
import type { ModelInstance } from '../../render/scene/model-instance.js';
import type { Scene } from '../../render/scene/scene.js';
import { fail } from '../../shared/errors.js';
import { blaming } from './blaming.js';
import { aimCamera, findCamera, turnCamera } from './choose-camera.js';
import type { PictureFlags } from './picture-flags.js';
import { recordFrameTimes } from './picture-settings.js';
import type { Subject } from './subject.js';

/** Dark enough for white lines, and light enough for black paint. */
const BACKGROUND = '#33373e';
const FRAMED_POSES = 16;

/** A subject in its scene. */
export interface Stage {
  /** The picture depends on the frame's number and the flags, and on nothing else. */
  draw(frame?: number): Promise<Picture>;
  /** Plays on from `--time`, if the settings ask for frame times. */
  recordFrameTimes(): Promise<void>;
  dispose(): void;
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
    ...pipelineSettingsIn(flags.settings ?? {}),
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
  if (!demo || environment !== 'studio') scene.environment = environment;
  // Making the studio takes time, and these pictures have no use for it.
  if (flags.show !== 'lit' && flags.background !== 'environment') scene.environment = 'none';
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
