import { checkChoice, checkOptions, type OptionNames } from '../../shared/options.js';
import { WHOLE_PICTURE } from '../drawing/view.js';
import type { RenderFrame } from '../frame.js';
import { FullScreenTrianglePass } from '../passes/full-screen-triangle-pass.js';
import type { PassOptions } from '../passes/pass-options.js';
import { isDrawnTo } from '../passes/slot-binding.js';
import { encodeSrgb } from './color.js';
import { postShader, SOURCE_SLOT, TARGET_SLOT } from './post-shaders.js';
import source from './tone-mapping.wgsl';

/** Khronos PBR Neutral, ACES, AgX, or clipping at white. */
export type ToneMapping = 'neutral' | 'aces' | 'agx' | 'none';

/** How light becomes a picture. */
export interface ToneMappingLook {
  /** Default `'neutral'`. `'data'` is for values that are no colours, which are neither mapped nor encoded. */
  readonly curve?: ToneMapping | 'data';
  /** Default 1. */
  readonly exposure?: number;
  /** How much of the slot `Bloom` is added. Default 0.25. */
  readonly bloomStrength?: number;
  /** Linear RGBA, not premultiplied. It goes behind the picture as it is, with no exposure or curve. Default: none. */
  readonly background?: readonly number[];
}

const LOOK_FIELDS: OptionNames<ToneMappingLook> = { curve: 0, exposure: 0, bloomStrength: 0, background: 0 };

/** What a {@link ToneMappingPass} is made from. */
export interface ToneMappingPassOptions extends Pick<PassOptions, 'name' | 'enabled' | 'connections'> {
  look?: ToneMappingLook;
}

/**
 * Turns the premultiplied light in `Input`, and that in `Bloom` if any, into a picture in `Output`, by default the
 * pipeline's. A canvas or a plain normalised format gets sRGB times alpha, and others linear light. Main thread only.
 */
export class ToneMappingPass extends FullScreenTrianglePass {
  private currentLook: ToneMappingLook = {};
  private appliedLook: ToneMappingLook | undefined;
  private appliedTile: readonly number[] | undefined;

  constructor(options: ToneMappingPassOptions) {
    super({
      ...options,
      shader: postShader('tone-mapping', source),
      slots: [
        SOURCE_SLOT,
        {
          name: 'Bloom',
          type: 'input',
          usage: 'shader',
          shaderInputName: 'bloom',
          optional: true,
          view: { mipLevelCount: 1 },
        },
        TARGET_SLOT,
      ],
      connections: { Output: 'PipelineGlobal.Output', ...options.connections },
    });
    this.look = options.look ?? {};
  }

  /** Frozen: assign a new one. */
  get look(): ToneMappingLook {
    return this.currentLook;
  }

  set look(look: ToneMappingLook) {
    checkOptions(`the look of pass "${this.name}"`, look, LOOK_FIELDS);
    checkChoice(`the curve of pass "${this.name}"`, look.curve ?? 'neutral', [
      'neutral',
      'aces',
      'agx',
      'none',
      'data',
    ]);
    this.currentLook = Object.freeze({ ...look });
  }

  /** @internal */
  override prepare(frame: RenderFrame): void | Promise<void> {
    if (this.look !== this.appliedLook) this.applyLook();
    const tile = this.pipeline?.findView()?.tile ?? WHOLE_PICTURE;
    if (tile !== this.appliedTile) this.srg.set('tile', tile);
    this.appliedTile = tile;
    return super.prepare(frame);
  }

  /** @internal */
  protected override resolved(): void {
    super.resolved();
    this.appliedLook = undefined;
  }

  private applyLook(): void {
    const { curve = 'neutral', exposure = 1, bloomStrength = 0.25, background = [0, 0, 0, 0] } = this.look;
    const [format] = this.formats.colorFormats;
    const isCanvas =
      this.pipeline?.output?.isCanvas && this.slotBindings.find(isDrawnTo)?.attachment.origin === 'output';
    const holdsEncoded = format.endsWith('unorm') || (format.endsWith('float') && !!isCanvas);
    const isData = curve === 'data';
    const [red, green, blue, alpha] = background;
    const color = [red, green, blue].map((value) => alpha * (isData && holdsEncoded ? encodeSrgb(value) : value));

    this.srg.set('exposure', exposure);
    this.srg.set('bloomStrength', bloomStrength);
    this.srg.set('background', [...color, alpha]);
    this.shaderOptions = {
      curve: isData ? 'none' : curve,
      blooms: !!this.attachment('Bloom'),
      encodes: holdsEncoded && !isData,
    };
    this.appliedLook = this.look;
  }
}
