import { fail } from '../../../shared/errors.js';
import { RasterPass } from '../../drawing/raster-pass.js';
import type { View } from '../../drawing/view.js';
import type { RenderFrame } from '../../frame.js';
import { ParentPass } from '../../passes/parent-pass.js';
import type { PassOptions } from '../../passes/pass-options.js';
import type { ShadowLens } from './shadow-lens.js';
import { ShadowView } from './shadow-view.js';

/** What a {@link ShadowPass} is made from. */
export interface ShadowPassOptions extends Pick<PassOptions, 'name' | 'enabled' | 'executeAfter' | 'executeBefore'> {
  /** The view whose shadows it draws. Default: the pipeline's main view. */
  viewTag?: string;
}

const NO_LENSES: readonly ShadowLens[] = [];

/** An array of maps in one of a shadow pass's outputs, with a child pass for each layer. */
class ShadowMaps {
  private readonly passes: RasterPass[] = [];
  private lenses = NO_LENSES;
  private size = 0;

  constructor(
    private readonly owner: ParentPass,
    private readonly slot: string,
  ) {}

  show(lenses: readonly ShadowLens[], size: number, camera: View): void {
    const { owner, slot, passes } = this;
    if (lenses.length !== this.lenses.length || (lenses.length > 0 && size !== this.size)) {
      if (lenses.length > 0) {
        // Layers are never given back: a moving camera needs now more and now fewer, and each change would be a new image.
        owner.setImage({
          name: `${slot}Map`,
          format: 'depth32float',
          width: size,
          height: size,
          arraySize: Math.max(lenses.length, passes.length),
        });
      }
      owner.connect(slot, lenses.length > 0 ? `This.${slot}Map` : undefined);
      while (passes.length < lenses.length) passes.push(owner.addChild(this.createPass(passes.length)));
      for (const [layer, pass] of passes.entries()) pass.enabled = layer < lenses.length;
      this.size = size;
    }
    for (let layer = 0; layer < lenses.length; layer++) {
      const view = passes[layer].view as View;
      if (lenses !== this.lenses) view.setMatrices(lenses[layer].worldToView, lenses[layer].viewToClip);
      view.width = view.height = size;
      // What the camera does not draw, or draws at another level of detail, must not cast on what it does.
      view.layers = camera.layers;
      view.levelOrigin = camera.levelOrigin;
    }
    this.lenses = lenses;
  }

  private createPass(layer: number): RasterPass {
    const name = `${this.slot}${layer}`;
    const view = { dimension: '2d', baseArrayLayer: layer, arrayLayerCount: 1 } as const;
    return new RasterPass({
      name,
      drawList: 'shadow',
      view: new ShadowView(name),
      sort: 'key',
      slots: [{ name: 'Depth', type: 'output', usage: 'depthStencil', clear: 0, view }],
      connections: { Depth: `Parent.${this.slot}` },
    });
  }
}

/**
 * Draws the `shadow` list from each light that needs it, with one `RasterPass` for each map. Connect its outputs
 * `SunShadows` and `LocalShadows`, which are empty when nothing casts, to optional inputs with the shader names
 * `sunShadowMap` and `localShadowMap` and `'2d-array'` views. Main thread only.
 */
export class ShadowPass extends ParentPass {
  /** The view whose shadows it draws. Undefined for the main one. */
  viewTag: string | undefined;
  private readonly sun = new ShadowMaps(this, 'SunShadows');
  private readonly local = new ShadowMaps(this, 'LocalShadows');

  constructor(options: ShadowPassOptions) {
    super({
      ...options,
      slots: ['SunShadows', 'LocalShadows'].map((name) => ({ name, type: 'output', optional: true })),
    });
    this.viewTag = options.viewTag;
  }

  /** @internal */
  override update(frame: RenderFrame): void {
    const camera = this.pipeline?.findView(this.viewTag);
    if (!camera) {
      const tag = this.viewTag ?? this.pipeline?.mainViewTag;
      fail('not-found', `pass "${this.path}" needs the view "${tag}"; give addRenderPipeline a camera for that tag`);
    }
    const plan = frame.scene.lighting.planShadows(frame, camera);
    this.sun.show(plan?.sun ?? NO_LENSES, plan?.sunMapSize ?? 0, camera);
    this.local.show(plan?.local ?? NO_LENSES, plan?.localMapSize ?? 0, camera);
  }
}
