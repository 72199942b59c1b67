import { Owned } from '../shared/disposable.js';
import { fail, messageOf, type WarningHandler, warnOnConsole } from '../shared/errors.js';
import { Turns } from '../shared/turns.js';
import { createJobPool, type JobPool } from '../workers/job-pool.js';
import type { JobPoolOptions } from '../workers/pool-options.js';
import { simulate } from './frame-steps.js';
import { checkRenderOptions } from './renderer-options.js';
import { Scene } from './scene/scene.js';

/** Runs scenes on a job pool alone: their jobs, animations and transforms. It loads no GPU. Main thread only. */
export class Simulator extends Owned {
  private readonly scenes = new Set<Scene>();
  private readonly turns = new Turns();
  private disposal: Promise<void> | undefined;

  /** @internal */
  constructor(
    readonly jobs: JobPool,
    /** @internal */
    readonly onWarning: WarningHandler,
  ) {
    super();
  }

  /** @internal */
  get shaders(): never {
    return fail('invalid-operation', "a simulator's scene draws nothing; make packets in a processor's render");
  }

  createScene(): Scene {
    this.checkAlive();
    const scene = new Scene(this);
    this.scenes.add(scene);
    return scene;
  }

  /** As `Renderer.simulate`. A second call waits its turn. */
  simulate(scene: Scene, options: { time?: number } = {}): Promise<void> {
    const scheduled = this.scenes.has(scene) ? scene.scheduled.splice(0) : [];
    return this.turns.take(async () => {
      this.checkAlive();
      if (scene?.owner !== this) fail('invalid-argument', "the scene must come from this simulator's createScene");
      scene.checkAlive();
      checkRenderOptions(options);
      const { time = scene.time } = options;
      const deltaTime = Math.max(time - scene.time, 0);
      scene.store.gate.lock();
      const arena = this.jobs.acquireArena();
      scene.time = time;
      try {
        await simulate({ runtime: this, scene, time, deltaTime, arena }, scheduled);
      } finally {
        arena.release();
        scene.store.gate.unlock();
      }
    });
  }

  /** Disposes of its scenes, and stops the workers. */
  dispose(): Promise<void> {
    for (const scene of this.scenes) scene.dispose();
    this.disposal ??= this.turns.take(() => this.jobs.dispose());
    return this.disposal;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** @internal Runs a scene's clean-up once no step is under way. */
  retire(scene: Scene, cleanUp: () => void): void {
    this.scenes.delete(scene);
    this.turns.take(cleanUp).catch((error) => this.onWarning(`a scene was not freed: ${messageOf(error)}`));
  }

  private checkAlive(): void {
    if (this.disposal) fail('disposed', 'the simulator was disposed of');
  }
}

/**
 * Starts the workers, for scenes that are never drawn, as on a server. Any thread. The caller is its main thread.
 *
 * @example
 * ```ts
 * const simulator = await createSimulator();
 * const scene = simulator.createScene();
 * await simulator.simulate(scene, { time: 1 });
 * ```
 */
export async function createSimulator(options: JobPoolOptions = {}): Promise<Simulator> {
  return new Simulator(await createJobPool(options), options.onWarning ?? warnOnConsole);
}
