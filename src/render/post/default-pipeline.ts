import { RasterPass } from '../drawing/raster-pass.js';
import type { RenderFrame } from '../frame.js';
import { BackgroundPass } from '../lighting/background-pass.js';
import { ShadowPass } from '../lighting/shadows/shadow-pass.js';
import { ParentPass } from '../passes/parent-pass.js';
import type { Pass } from '../passes/pass.js';
import type { PipelineOutput } from '../passes/pass-attachment.js';
import type { PassSlot } from '../passes/pass-options.js';
import { srgbViewFormat } from '../passes/pipeline-outputs.js';
import { RenderPipeline, type RenderPipelineOptions } from '../passes/render-pipeline.js';
import { BackdropPass } from './backdrop-pass.js';
import { BloomPass } from './bloom-pass.js';
import { createEdgeResolvePass } from './edge-resolve-pass.js';
import {
  backgroundColor,
  changeSettings,
  DEFAULT_SETTINGS,
  type PipelineSettings,
  SHOWS,
} from './pipeline-settings.js';
import { ToneMappingPass } from './tone-mapping-pass.js';

/** The settings of a default pipeline, and what every pipeline has. Its name is `'default'` unless one is given. */
export interface DefaultPipelineOptions
  extends Partial<PipelineSettings>,
    Partial<Pick<RenderPipelineOptions, 'name' | 'mainViewTag' | 'filterMask'>> {}

const COLOR: PassSlot = { name: 'Color', type: 'inputOutput', usage: 'color' };
const DEPTH: PassSlot = { name: 'Depth', type: 'inputOutput', usage: 'depthStencil' };
const NOTHING = [0, 0, 0, 0];

function imageInput(name: string, shaderInputName: string, dimension: GPUTextureViewDimension): PassSlot {
  return { name, type: 'input', usage: 'shader', shaderInputName, view: { dimension }, optional: true };
}

/** The options of a pass that draws lit surfaces into the `Color` and `Depth` of `previous`. */
function litPass(name: string, previous: string, slots = [COLOR, DEPTH], connections?: Record<string, string>) {
  return {
    name,
    drawList: name.toLowerCase(),
    slots: [
      ...slots,
      imageInput('SunShadows', 'sunShadowMap', '2d-array'),
      imageInput('LocalShadows', 'localShadowMap', '2d-array'),
    ],
    connections: {
      Color: `${previous}.Color`,
      Depth: `${previous}.Depth`,
      SunShadows: 'Shadows.SunShadows',
      LocalShadows: 'Shadows.LocalShadows',
      ...connections,
    },
  };
}

/** The built-in pipeline. Its tree may be edited like any other. Main thread only. */
export class DefaultPipeline extends RenderPipeline {
  private readonly shadows = new ShadowPass({ name: 'Shadows' });
  private readonly forward = new RasterPass({
    ...litPass('Forward', 'Parent', [
      { ...COLOR, clear: NOTHING },
      { ...DEPTH, clear: 0 },
    ]),
    sort: 'key',
  });
  private readonly background = new BackgroundPass({
    name: 'Background',
    connections: { Color: 'Forward.Color', Depth: 'Forward.Depth' },
  });
  private readonly backdrop = new BackdropPass({
    name: 'Backdrop',
    connections: { Input: 'Background.Color' },
    runsWhen: () => this.transmission.hasDraws,
  });
  private readonly transmission: RasterPass = new RasterPass({
    ...litPass('Transmission', 'Background', [COLOR, DEPTH, imageInput('Backdrop', 'transmissionImage', '2d')], {
      Backdrop: 'Backdrop.Output',
    }),
    sort: 'reverseDepthThenKey',
  });
  private readonly transparent = new RasterPass({
    ...litPass('Transparent', 'Transmission'),
    sort: 'reverseDepthThenKey',
  });
  private readonly edgeResolve = createEdgeResolvePass({
    name: 'Resolve',
    connections: { Input: 'Transparent.Color' },
  });
  private readonly bloom = new BloomPass({ name: 'Bloom', connections: { Input: 'Resolve.Output' } });
  private readonly toneMapping = new ToneMappingPass({
    name: 'ToneMapping',
    connections: { Input: 'Resolve.Output', Bloom: 'Bloom.Output' },
  });
  private readonly builtIn: ReadonlySet<Pass>;
  /** A parent replaces its list with each edit. */
  private readonly firstChildren: readonly Pass[];
  private current: PipelineSettings;
  private applied: PipelineSettings | undefined;
  /** The clear colour, if the settings would let `Forward` draw straight to the output. */
  private directClear: readonly number[] | undefined;
  private isDirect = false;

  /** @internal */
  constructor({ name = 'default', mainViewTag, filterMask, ...settings }: DefaultPipelineOptions) {
    const root = new ParentPass({
      name: 'Root',
      images: [
        { name: 'Color', format: 'rgba16float', sampleCount: 'pipeline' },
        { name: 'Depth', format: 'depth32float', sampleCount: 'pipeline' },
      ],
    });
    super({ name, root, mainViewTag, filterMask });
    const { shadows, forward, background, backdrop, transmission, transparent, edgeResolve, bloom, toneMapping } = this;
    this.builtIn = new Set([
      shadows,
      forward,
      background,
      backdrop,
      transmission,
      transparent,
      edgeResolve,
      bloom,
      toneMapping,
    ]);
    for (const pass of this.builtIn) root.addChild(pass);
    this.firstChildren = root.children;
    this.current = changeSettings(DEFAULT_SETTINGS, settings);
    this.applySettings();
  }

  /** Frozen: change them with `configure`. */
  get settings(): PipelineSettings {
    return this.current;
  }

  /** Changes some settings, from the next frame on. */
  configure(changes: Partial<PipelineSettings>): void {
    this.current = changeSettings(this.current, changes);
  }

  /** @internal */
  override update(frame: RenderFrame, output: PipelineOutput): void {
    if (this.current !== this.applied) this.applySettings();
    if (this.isDirect && !(this.directClear && srgbViewFormat(output))) this.drawDirectly(false);
    super.update(frame, output);
  }

  /**
   * Opaque surfaces that need no more than sRGB encoding are drawn straight to an sRGB view of the output, in one render
   * pass. This goes by the frame's own draws alone, so that a picture never depends on the frames before it.
   * @internal
   */
  override prepare(frame: RenderFrame): Promise<unknown> | undefined {
    const isDirect =
      !!this.directClear &&
      this.outputs.get('LinearOutput')?.sampleCount === 1 &&
      !this.transmission.hasDraws &&
      !this.transparent.hasDraws &&
      this.isAsBuilt();
    if (isDirect !== this.isDirect) {
      this.drawDirectly(isDirect);
      this.updatePasses(frame);
    }
    return super.prepare(frame);
  }

  /** Another pass, or one that is gone, may count on the HDR image or on tone mapping. */
  private isAsBuilt(): boolean {
    if (this.root.children === this.firstChildren) return true;
    let builtInCount = 0;
    for (const child of this.root.children) {
      if (this.builtIn.has(child)) builtInCount++;
      else if (child.enabled) return false;
    }
    return builtInCount === this.builtIn.size;
  }

  private drawDirectly(isDirect: boolean): void {
    this.isDirect = isDirect;
    this.toneMapping.enabled = !isDirect;
    this.forward.connect('Color', isDirect ? 'PipelineGlobal.LinearOutput' : 'Parent.Color');
    this.forward.setSlot({ ...COLOR, clear: isDirect ? this.directClear : NOTHING });
  }

  private applySettings(): void {
    const { samples, shadows, bloom, toneMapping, show, background } = this.current;
    const isLit = show === 'lit';
    const exposure = isLit ? this.current.exposure : 1;
    const curve = isLit ? toneMapping : show === 'normal' ? 'data' : 'none';
    const { strength, threshold = 1 } = typeof bloom === 'object' ? bloom : {};
    const color = backgroundColor(background);
    const premultiplied = color.map((value, channel) => (channel < 3 ? value * color[3] : value));

    this.samples = samples;
    this.shadows.enabled = shadows && isLit;
    this.background.enabled = background === 'environment' && isLit;
    this.edgeResolve.enabled = samples > 1;
    this.bloom.enabled = bloom !== false && isLit && curve !== 'none';

    this.backdrop.background = premultiplied.map((value, channel) => (channel < 3 ? value / exposure : value));
    this.edgeResolve.srg.set('white', 1 / exposure);
    this.bloom.threshold = threshold / exposure;
    this.toneMapping.look = { curve, exposure, bloomStrength: strength, background: color };
    if (show !== this.applied?.show) {
      for (const pass of [this.forward, this.transmission, this.transparent]) {
        pass.shaderOptions = { ...pass.shaderOptions, show: SHOWS.indexOf(show) };
      }
      // Shown for their colour or normal, blended surfaces are opaque.
      this.transparent.renderStates = isLit ? undefined : { depthWrite: true };
    }

    const canBeDirect = samples === 1 && curve === 'none' && exposure === 1 && Number.isInteger(color[3]);
    this.directClear = canBeDirect ? premultiplied : undefined;
    if (this.isDirect) this.drawDirectly(canBeDirect);
    this.applied = this.current;
  }
}

/**
 * Shadows, opaque surfaces, the background, transmission and transparency, then bloom and tone mapping. Main thread only.
 *
 * @example
 * ```ts
 * const pipeline = createDefaultPipeline({ toneMapping: 'agx', background: '#202020' });
 * pipeline.configure({ exposure: 2 });
 * ```
 */
export function createDefaultPipeline(options: DefaultPipelineOptions = {}): DefaultPipeline {
  return new DefaultPipeline(options);
}
