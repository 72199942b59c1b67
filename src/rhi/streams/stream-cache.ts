import type { FrameArena } from '../../shared/arena.js';
import { Owned } from '../../shared/disposable.js';
import type { Heap } from '../../shared/heap.js';
import { BufferPool } from '../buffers/buffer-pool.js';
import type { Device } from '../device.js';
import type { Rhi } from '../rhi.js';
import { BufferUsage } from '../usage.js';
import { CommandStream } from './command-stream.js';
import type { Predication } from './predication.js';
import { ReplayState } from './replay-state.js';

/** Long enough that apps which draw several scenes in turn keep their bundles. */
const IDLE_FRAMES = 32;

/** The command streams of recent frames, by a key that names their scope and context. Main thread only. */
export class StreamCache extends Owned {
  /** Whether a stream that stays the same is replayed from a render bundle. */
  bundles: boolean;
  /** @internal */
  readonly state = new ReplayState();
  /** @internal */
  readonly constantsPool: BufferPool;
  /** @internal Pipelines use immediates only if every device has them. */
  readonly hasImmediates: boolean;
  private readonly streams = new Map<string, CommandStream>();
  private frame = 0;
  private predication: typeof Predication | undefined;

  constructor(
    readonly rhi: Rhi,
    readonly heap: Heap,
    options: { bundles?: boolean } = {},
  ) {
    super();
    this.bundles = options.bundles ?? true;
    this.constantsPool = new BufferPool(rhi, { name: 'stream constants', usage: BufferUsage.UNIFORM });
    this.hasImmediates = rhi.devices.every((device) => device.capabilities.rootConstants === 'immediates');
  }

  /** Readies the stream with that key to be recorded, once a frame. Its last record job must have ended. */
  open(key: string, arena: FrameArena, device: Device, isRenderPass: boolean): CommandStream {
    let stream = this.streams.get(key);
    if (stream?.device !== device) {
      stream?.dispose();
      stream = new CommandStream(this, key, device);
      this.streams.set(key, stream);
    }
    stream.lastFrame = this.frame;
    stream.open(arena, isRenderPass);
    return stream;
  }

  /** Frees the streams that have not been opened lately. */
  endFrame(): void {
    if (++this.frame % 8 !== 0) return;
    this.state.forget();
    for (const [key, stream] of this.streams) {
      if (this.frame - stream.lastFrame <= IDLE_FRAMES) continue;
      stream.dispose();
      this.streams.delete(key);
    }
  }

  /** Few apps use predication, so its code comes with the first frame that does. */
  async loadPredication(): Promise<void> {
    this.predication ??= (await import('./predication.js')).Predication;
  }

  /** After `loadPredication`. */
  createPredication(device: Device, name: string): Predication {
    return new (this.predication as typeof Predication)(this.rhi, device, name);
  }

  dispose(): void {
    for (const stream of this.streams.values()) stream.dispose();
    this.streams.clear();
    this.constantsPool.dispose();
  }
}
