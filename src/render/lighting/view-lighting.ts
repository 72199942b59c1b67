import type { Buffer } from '../../rhi/buffers/buffer.js';
import { Owned } from '../../shared/disposable.js';
import type { View } from '../drawing/view.js';
import type { RenderFrame } from '../frame.js';
import type { Box } from '../scene/box.js';
import { LightClusters } from './light-clusters.js';
import { type LightSet, packLights } from './light-rows.js';
import { packShadowViews, planShadows, type ShadowPlan } from './shadows/shadow-plan.js';
import { type ShadowSettings, sunMapSizeFor } from './shadows/shadow-settings.js';

/** The system options of lighting.wgsl. */
const OPTIONS = ['localLights', 'sunShadows', 'localShadows', 'environmentLight', 'fog'];

/** What something was worked out from. */
class Basis {
  private objects: readonly unknown[] = [];
  private readonly worldToClip = new Float64Array(16);

  /** Whether the view or one of the objects differs from that of the last call. */
  changed({ worldToClip }: View, objects: readonly unknown[]): boolean {
    let isSame = true;
    for (let at = 0; isSame && at < objects.length; at++) isSame = objects[at] === this.objects[at];
    for (let at = 0; isSame && at < 16; at++) isSame = worldToClip[at] === this.worldToClip[at];
    if (isSame) return false;
    this.objects = objects;
    this.worldToClip.set(worldToClip);
    return true;
  }
}

/** A view goes with its pipeline to another scene, whose lighting then fills the same resource group. */
const lightingByView = new WeakMap<View, ViewLighting>();

/** The lights, clusters and shadow plan of one camera's view. Each is made again only when its inputs change. */
export class ViewLighting extends Owned {
  /** The last frame that drew the view. */
  frame: RenderFrame | undefined;
  private readonly planBasis = new Basis();
  private plan: ShadowPlan | undefined;
  private plannedFrame: RenderFrame | undefined;
  private packed: [LightSet?, ShadowPlan?] = [];
  private optionBits = -1;
  private clusterBasis = new Basis();
  private clusters: LightClusters | undefined;
  private clusterBuffer: Buffer | undefined;

  constructor(private readonly view: View) {
    super();
    lightingByView.get(view)?.dispose();
    lightingByView.set(view, this);
  }

  get isDisposed(): boolean {
    return lightingByView.get(this.view) !== this;
  }

  /** Also says that the maps will be drawn in this frame. */
  planShadows(
    frame: RenderFrame,
    set: LightSet,
    bounds: Box | undefined,
    settings: Required<ShadowSettings>,
  ): ShadowPlan | undefined {
    const view = this.view.whole ?? this.view;
    const sunMapSize = sunMapSizeFor(settings, view.width, view.height);
    if (this.planBasis.changed(view, [set, bounds, settings, sunMapSize])) {
      this.plan = planShadows(view, set.lights, bounds, { ...settings, sunMapSize });
    }
    this.plannedFrame = frame;
    return this.plan;
  }

  /** Fills the view's resource group and options. A promise only if it must wait for workers to build clusters. */
  update(frame: RenderFrame, set: LightSet, hasEnvironment: boolean, hasFog: boolean): Promise<void> | undefined {
    const { view } = this;
    const drawsShadows = this.plannedFrame === frame;
    const plan = drawsShadows ? this.plan : undefined;
    if (set !== this.packed[0] || plan !== this.packed[1]) {
      view.srg.set('lightList', packLights(set, plan?.spans)).set('shadowViews', plan && packShadowViews(plan));
      this.packed = [set, plan];
    }

    // They follow the scene and not what the camera sees, so that turning round compiles nothing.
    const hasLocalLights = set.lights.length > set.sunCount;
    const shadowBits = drawsShadows ? (+set.hasSunShadows << 1) | (+set.hasLocalShadows << 2) : 0;
    const bits = +hasLocalLights | shadowBits | (+hasEnvironment << 3) | (+hasFog << 4);
    if (bits !== this.optionBits) {
      const options = OPTIONS.map((name, bit) => [name, ((bits >> bit) & 1) === 1]);
      view.shaderOptions = { ...view.shaderOptions, ...Object.fromEntries(options) };
      this.optionBits = bits;
    }
    return hasLocalLights && this.clusterBasis.changed(view, [set]) ? this.buildClusters(frame, set) : undefined;
  }

  dispose(): void {
    if (this.isDisposed) return;
    lightingByView.delete(this.view);
    this.view.srg.set('lightClusters', undefined);
    this.clusters?.dispose();
    this.clusterBuffer?.dispose();
    this.clusters = this.clusterBuffer = undefined;
  }

  private buildClusters(frame: RenderFrame, set: LightSet): Promise<void> | undefined {
    // Put back only on success, so that a failed frame leaves the clusters to be built again.
    const basis = this.clusterBasis;
    this.clusterBasis = new Basis();
    const finish = (words: Uint32Array): undefined => {
      this.uploadClusters(frame, words);
      this.clusterBasis = basis;
    };
    this.clusters ??= new LightClusters(frame.runtime.jobs);
    const words = this.clusters.build(this.view, set.lights, set.sunCount, frame.arena);
    return words instanceof Promise ? words.then(finish) : finish(words);
  }

  private uploadClusters({ storageBuffers }: RenderFrame, words: Uint32Array): void {
    if (!this.clusterBuffer || this.clusterBuffer.size < words.byteLength) {
      const size = 2 ** Math.ceil(Math.log2(words.byteLength));
      const larger = storageBuffers.createBuffer({ name: `${this.view.name} light clusters`, size });
      this.clusterBuffer?.dispose();
      this.clusterBuffer = larger;
      this.view.srg.set('lightClusters', larger);
    }
    this.clusterBuffer.write(0, words);
  }
}
