import { type Command, Option } from 'commander';
import { DEMOS, type DemoName } from '../../demos/demo.js';
import { checkPictureSize } from '../../render/picture/render-picture.js';
import type { ToneMapping } from '../../render/post/tone-mapping-pass.js';
import type { RendererOptions } from '../../render/renderer-options.js';
import { messageOf } from '../../shared/errors.js';
import { MAX_WORKERS } from '../../workers/task-ring.js';
import * as values from '../flag-values.js';

/** The flags that say what a picture shows and how it is drawn, as commander parses them. */
export interface PictureFlags {
  demo?: DemoName;
  count?: number;
  scene?: string;
  variant?: string;
  animation?: string;
  time: number;
  loop?: boolean;
  fps: number;
  turntable?: boolean;
  turnSeconds: number;
  allow?: string[];
  skipBrokenImages?: boolean;
  size: [width: number, height: number];
  samples: '1' | '4';
  background?: 'transparent' | 'environment' | `#${string}`;
  show: 'lit' | 'base-color' | 'normal';
  camera?: string;
  cameraPosition?: values.Vector;
  cameraTarget?: values.Vector;
  fov?: number;
  sun?: values.Vector;
  sunIntensity?: number;
  environment: string;
  toneMapping: ToneMapping;
  exposure: number;
  shadows: boolean;
  workers?: number;
  policy?: 'serial' | 'parallel';
  assets?: string;
  /** No flag: what the settings registry says. It wins over the defaults of the flags. */
  settings?: RendererOptions;
}

const MODEL_ONLY = ['scene', 'variant', 'animation', 'camera', 'allow', 'assets'] as const;

const choice = (flag: string, description: string, ...choices: string[]): Option =>
  new Option(flag, description).choices(choices);

export const workersOption = (): Option =>
  new Option('--workers <n>', 'worker threads (default: one fewer than the cores, from 1 to 8)').argParser(
    values.wholeNumber(0, MAX_WORKERS),
  );

export function addPictureFlags(command: Command): Command {
  const angle = values.numberThat((value) => value > 0 && value < 180, 'degrees, above 0 and below 180');
  const factor = values.numberThat((value) => value > 0, 'a number above 0');
  const positive = values.numberThat((value) => value >= 0.001 && value <= 10_000, 'a number from 0.001 to 10000');
  return command
    .optionsGroup('Subject:')
    .addOption(choice('--demo <name>', 'a scene built in code, in place of a model', ...Object.keys(DEMOS)))
    .option('--count <n>', 'how many objects the demo has', values.wholeNumber(1, 1_000_000))
    .option('--scene <name|index>', "one of the model's scenes")
    .option('--variant <name>', "one of the model's material variants")
    .option('--animation <name|index>', 'the motion to show; without it the model is at rest')
    .option('--time <seconds>', 'the moment of the motion or the demo', values.notNegative, 0)
    .option('--loop', 'repeat the motion; without it the last pose holds')
    .option('--fps <n>', 'frames a second: frame N shows --time plus N over this', positive, 30)
    .option('--allow <folder|url>', 'a place outside its folder that the model may read; repeatable', values.repeated)
    .option('--skip-broken-images', 'warn of a missing or damaged image, and draw without it')
    .addOption(
      new Option('--assets <cache|bundle>', 'take the model, by its path or id, from built assets').conflicts([
        'scene',
        'allow',
        'skipBrokenImages',
      ]),
    )
    .optionsGroup('Picture:')
    .addOption(new Option('--size <WxH>', 'in pixels').argParser(values.size).default([1280, 720], '1280x720'))
    .addOption(choice('--samples <n>', 'samples a pixel', '1', '4').default('4'))
    .option('--background <color>', "transparent, environment or '#rrggbb' (default: a dark grey)", values.background)
    .addOption(choice('--show <what>', 'what the pixels hold', 'lit', 'base-color', 'normal').default('lit'))
    .optionsGroup('Camera (the model is framed unless these say otherwise):')
    .addOption(
      new Option('--camera <name|index>', "one of the model's cameras").conflicts(['cameraPosition', 'cameraTarget']),
    )
    .option('--camera-position <x,y,z>', 'where the camera is; Y is up', values.vector)
    .option('--camera-target <x,y,z>', 'what it looks at', values.vector)
    .option('--fov <degrees>', 'its vertical field of view', angle)
    .addOption(
      new Option('--turntable', 'go round the target; one whole turn unless --frames says otherwise').conflicts(
        'camera',
      ),
    )
    .option('--turn-seconds <n>', 'how long a turn takes', positive, 4)
    .optionsGroup('Light:')
    .option('--sun <x,y,z>', 'towards a white light, which replaces the default lights', values.direction)
    .option('--sun-intensity <lux>', 'of that light (default: π), or of the default sun', values.notNegative)
    .option('--environment <studio|none|FILE.hdr>', 'the light from all around', 'studio')
    .addOption(
      choice('--tone-mapping <name>', 'none also turns off bloom', 'neutral', 'aces', 'agx', 'none').default('neutral'),
    )
    .option('--exposure <factor>', 'at 1, a white matte surface facing π lux is white', factor, 1)
    .option('--no-shadows', 'cast no shadows')
    .optionsGroup('Threads:')
    .addOption(workersOption())
    .addOption(
      choice('--policy <name>', 'how groups are recorded (default: parallel with workers)', 'serial', 'parallel'),
    );
}

/** Why no picture can be drawn with these flags, if none can. */
export function conflictIn(flags: PictureFlags, hasModel: boolean): string | undefined {
  try {
    checkPictureSize(...flags.size);
  } catch (error) {
    return `--size: ${messageOf(error)}`;
  }
  if (hasModel && flags.demo) return '--demo takes the place of a model; give one or the other';
  if (hasModel && flags.count) return '--count is for a demo, and not for a model';
  const misplaced = !hasModel && MODEL_ONLY.find((name) => flags[name] !== undefined);
  if (misplaced) return `--${misplaced} needs a model`;
  if (!hasModel && flags.skipBrokenImages) return '--skip-broken-images needs a model';
  if (flags.loop && flags.animation === undefined) return '--loop needs --animation';
  if (flags.cameraPosition && String(flags.cameraPosition) === String(flags.cameraTarget)) {
    return '--camera-position and --camera-target are the same point';
  }
  if (flags.background === 'environment' && flags.environment === 'none') {
    return '--background environment has nothing to show with --environment none';
  }
}
