import type { FrameGraph } from '../main/graph/frame-graph.js';
import type { Scope } from '../main/graph/scope.js';
import type { Runtime } from '../main/runtime.js';
import type { BufferPool } from '../rhi/buffers/buffer-pool.js';
import type { FrameArena } from '../shared/arena.js';
import type { DeviceResources } from './device-resources.js';
import type { DrawList } from './drawing/draw-list-context.js';
import type { SortOrder } from './drawing/jobs/packet-layout.js';
import type { View } from './drawing/view.js';
import type { MaterialSystem } from './materials/material-system.js';
import type { SlotBinding } from './passes/slot-binding.js';
import type { Scene } from './scene/scene.js';
import type { ShaderResourceGroup } from './shaders/shader-resource-group.js';
import type { ShaderSystem } from './shaders/shader-system.js';

/** What a feature processor's `simulate` gets: the part of a frame that needs no GPU. Main thread only. */
export interface SimulationFrame extends Pick<RenderFrame, 'scene' | 'time' | 'deltaTime' | 'arena'> {
  readonly runtime: Pick<Runtime, 'jobs'>;
}

/** One frame of one scene, as feature processors and passes get it. Do not keep it past the frame. Main thread only. */
export class RenderFrame {
  readonly shaders: ShaderSystem;
  /** @internal */
  readonly materials: MaterialSystem;
  /** For per-frame data that shaders read as storage. */
  readonly storageBuffers: BufferPool;
  readonly sceneSrg: ShaderResourceGroup;
  /** Give it to `parallelFor` for jobs that add packets, or whose scratch memory must last the frame. */
  readonly arena: FrameArena;
  /** Every view that a pass draws, the shadow views too. Complete from the feature processors' `render` on. */
  readonly views: readonly View[] = [];

  /** @internal */
  constructor(
    readonly runtime: Runtime,
    resources: DeviceResources,
    readonly scene: Scene,
    /** In seconds. */
    readonly time: number,
    /** Since the scene's last frame, and never below 0. */
    readonly deltaTime: number,
    /** Whether the frame waits for pipelines and textures, as against drawing what is ready. */
    readonly waitForResources: boolean,
  ) {
    this.shaders = resources.shaders;
    this.materials = resources.materials;
    this.storageBuffers = resources.storageBuffers;
    this.sceneSrg = scene.srg;
    this.arena = runtime.jobs.acquireArena();
  }

  /** Has the view culled, and one of its lists sorted. Call it in a pass's `update`. */
  requestDrawList(view: View, name: string, sort: SortOrder, filterMask = -1): DrawList {
    if (!this.views.includes(view)) {
      view.drawLists.begin(this.arena, this.scene.drawPackets);
      (this.views as View[]).push(view);
    }
    return view.drawLists.request(name, sort, filterMask);
  }

  /** @internal */
  graph: FrameGraph | undefined;

  /** @internal Tells the graph that a scope's materials may show what pipelines draw, unless the scope draws it itself. */
  declareSampledOutputs(scope: Scope, slots: readonly SlotBinding[]): void {
    for (const [index, image] of this.materials.outputs.entries()) {
      if (slots.some(({ attachment, slot }) => attachment.resource === image && slot.usage)) continue;
      scope.useShaderAttachment((this.graph as FrameGraph).attachments.importImage(`sampled output ${index}`, image));
    }
  }

  /** @internal */
  end(): void {
    for (const view of this.views) view.drawLists.end();
    this.arena.release();
  }
}
