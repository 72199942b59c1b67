import type { SimulationFrame } from '../render/frame.js';
import type { FeatureProcessor } from '../render/scene/feature-processor.js';
import type { ObjectStore } from '../render/scene/object-store.js';
import type { Scene } from '../render/scene/scene.js';
import { HiddenActors } from './hidden-actors.js';
import { type PoseData, poseActors, poseRange } from './jobs/pose-actors.js';
import type { Rig } from './rig.js';
import { RigMirror } from './rig-mirror.js';
import type { SceneActor } from './scene-actor.js';

/** Some 70 µs of work, which is more than it costs to wake a thread. */
const NODES_WORTH_A_THREAD = 800;

/** Updates the motion systems of a scene's actors, and has jobs pose those whose layers changed. */
export class AnimationProcessor implements FeatureProcessor {
  private readonly store: ObjectStore;
  private readonly mirrors = new Map<Rig, RigMirror>();
  /** The actors that play something or have a pose to show. The rest cost a frame nothing. */
  private readonly awake: SceneActor[] = [];
  private readonly hidden: HiddenActors;

  constructor(scene: Scene) {
    this.store = scene.store;
    this.hidden = new HiddenActors(this.store, (actor) => {
      actor.wake();
      if (actor.hasNewPose) this.poseNow(actor);
      else this.hidden.forget(actor);
    });
  }

  enter(actor: SceneActor, rig: Rig): RigMirror {
    const mirror = this.mirrors.get(rig) ?? new RigMirror(rig, this.store.heap);
    this.mirrors.set(rig, mirror);
    mirror.actors.add(actor);
    return mirror;
  }

  leave(actor: SceneActor, mirror: RigMirror): void {
    this.hidden.forget(actor);
    mirror.actors.delete(actor);
    if (mirror.actors.size > 0) return;
    this.mirrors.delete(mirror.rig);
    mirror.dispose();
  }

  wake(actor: SceneActor): void {
    actor.isAwake = true;
    this.awake.push(actor);
  }

  simulate(frame: SimulationFrame): Promise<void> | undefined {
    if (this.awake.length === 0) return undefined;
    this.updateMotions(frame.deltaTime);
    for (const mirror of this.mirrors.values()) mirror.tidy();
    try {
      return this.pose(frame)?.catch((error) => this.failFrame(error));
    } catch (error) {
      return this.failFrame(error);
    }
  }

  /** Poses one actor on this thread. Only while the scene's gate is open. */
  poseNow(actor: SceneActor): void {
    const { heap } = this.store;
    this.hidden.forget(actor);
    const record = actor.publish();
    const list = heap.allocateBytes(4);
    heap.i32[list >> 2] = record;
    poseRange(0, 1, this.jobData(list >> 2), heap);
    heap.freeBytes(list);
  }

  /** If a listener throws, the frame fails, but only once every actor has had its time step. */
  private updateMotions(deltaTime: number): void {
    const awake = this.awake;
    let errors: unknown[] | undefined;
    // Listeners may wake more actors, whose time starts with the next frame.
    for (let index = 0, count = awake.length; index < count; index++) {
      try {
        if (awake[index].isLive) awake[index].advance(deltaTime);
      } catch (error) {
        errors ??= [error];
      }
    }
    if (errors) throw errors[0];
  }

  private pose({ runtime, arena }: SimulationFrame): Promise<void> | undefined {
    const { awake, hidden } = this;
    const { heap } = this.store;
    const list = arena.allocate(4 * awake.length) >> 2;
    let count = 0;
    let nodes = 0;
    for (const actor of awake) {
      if (!actor.isLive || !actor.hasNewPose || hidden.holds(actor)) continue;
      const record = actor.publish();
      heap.i32[list + count++] = record;
      nodes += actor.nodeCount + 1;
    }
    this.dropIdle();
    if (count === 0) return undefined;
    const grain = Math.ceil((NODES_WORTH_A_THREAD * count) / nodes);
    return runtime.jobs.run(poseActors, count, this.jobData(list), { grain, arena, isBuiltIn: true });
  }

  /** Some poses were not written, so the next frame writes them all. */
  private failFrame(error: unknown): never {
    for (const { actors } of this.mirrors.values()) for (const actor of actors) actor.invalidate();
    throw error;
  }

  private dropIdle(): void {
    const awake = this.awake;
    let kept = 0;
    for (const actor of awake) {
      actor.isAwake = actor.isLive && (actor.coast.isOn || actor.instance.needsUpdate);
      if (actor.isAwake) awake[kept++] = actor;
    }
    awake.length = kept;
  }

  private jobData(list: number): PoseData {
    const { localMatrices, localSpheres, changed } = this.store.columns;
    this.store.hasChanges = true;
    return { list, poses: this.store.poses.values, localMatrices, localSpheres, changed };
  }
}
