import { TransientAttachmentPool } from '../../rhi/attachments/transient-attachment-pool.js';
import type { TransientAttachmentPoolOptions } from '../../rhi/attachments/transient-options.js';
import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Image } from '../../rhi/images/image.js';
import type { Rhi } from '../../rhi/rhi.js';
import { wrapBuffer, wrapTexture } from '../../rhi/wrap.js';
import type { Shape } from '../compiler/declarations.js';
import type { Plan, Slot } from '../compiler/plan.js';
import type { AttachmentDatabase, GraphHost } from '../graph/attachment-database.js';
import { imageDescriptorOf } from '../graph/shapes.js';
import { HistoryStore } from './history-store.js';
import { IdleCache } from './idle-cache.js';

const WRAPPER_IDLE_FRAMES = 32;

/** The transients that a plan was given. */
interface Lending {
  readonly plan: Plan;
  /** By slot. */
  readonly resources: readonly (Image | Buffer)[];
  readonly bytes: number;
}

/** The resources that the graph owns, from frame to frame: transients, histories, and wrappers of native imports. */
export class AttachmentStore implements GraphHost {
  readonly transients: TransientAttachmentPool;
  private readonly histories: HistoryStore;
  private readonly wrappers = new IdleCache<object, Image | Buffer>(WRAPPER_IDLE_FRAMES, (wrapper) =>
    wrapper.dispose(),
  );
  private lending: Lending | undefined;

  constructor(
    readonly rhi: Rhi,
    options: TransientAttachmentPoolOptions | undefined,
  ) {
    this.transients = new TransientAttachmentPool(rhi, options);
    this.histories = new HistoryStore(rhi);
  }

  wrap(native: GPUTexture | GPUBuffer): Image | Buffer {
    const { rhi, wrappers } = this;
    return (
      wrappers.get(native) ??
      wrappers.set(native, 'createView' in native ? wrapTexture(rhi, native) : wrapBuffer(rhi, native))
    );
  }

  hasHistory(id: string, shape: Shape): boolean {
    return this.histories.has(id, shape);
  }

  /** Gives the attachments that the graph owns their resources, and returns how many bytes the transients take. */
  attach(attachments: AttachmentDatabase, plan: Plan): number {
    const { declarations, resources } = attachments;
    const lending =
      this.lending?.plan === plan && this.transients.repeat() ? this.lending : this.lend(attachments, plan);
    this.histories.attach(attachments, plan);
    for (let index = 0; index < resources.length; index++) {
      if (plan.slotOf[index] >= 0) resources[index] = lending.resources[plan.slotOf[index]];
      const resource = resources[index];
      if (resource) resource.frameAttachment ??= declarations[index].id;
    }
    return lending.bytes;
  }

  /** Call it once the attachments are detached. */
  endFrame(hasSucceeded: boolean): void {
    this.histories.endFrame(hasSucceeded);
    this.wrappers.endFrame();
  }

  /** The plan has done the aliasing, so to the pool the frame is one scope with one attachment for each slot. */
  private lend({ declarations }: AttachmentDatabase, plan: Plan): Lending {
    const { transients } = this;
    this.lending = undefined;
    transients.begin();
    try {
      transients.beginScope('frame');
      const resources = plan.slots.map((slot) => this.activate(declarations[slot.attachments[0]].id, slot));
      this.lending = { plan, resources, bytes: resources.reduce((sum, { byteSize }) => sum + byteSize, 0) };
      return this.lending;
    } finally {
      transients.end();
    }
  }

  private activate(id: string, { shape, deviceMask, viewFormat }: Slot): Image | Buffer {
    if (!shape.format)
      return this.transients.activateBuffer(id, { size: shape.extent, usage: shape.usage, deviceMask });
    const viewFormats = viewFormat && [viewFormat];
    return this.transients.activateImage(id, Object.assign(imageDescriptorOf(shape), { deviceMask, viewFormats }));
  }
}
