import type { Connection } from '../shared/connection.js';
import { fail } from '../shared/errors.js';
import type { MotionReference } from './actor.js';
import type { ActorInstance } from './actor-instance.js';
import { type MotionEvent, MotionEvents, type MotionListener } from './motion-events.js';
import { MotionInstance } from './motion-instance.js';
import { checkFinite, checkNotNegative, type PlayOptions, resolvePlayOptions } from './play-options.js';

/**
 * Plays motions on one actor instance, as layers that fade, mix and queue. It needs no GPU. Main thread only.
 *
 * @example
 * ```ts
 * fox.motions.playMotion('Walk', { numLoops: 2 });
 * fox.motions.playMotion('Run', { playNow: false });
 * ```
 */
export class MotionSystem {
  readonly type = 'layer';
  readonly typeString = 'MotionLayerSystem';
  /** @internal The top layer is first. */
  readonly layers: MotionInstance[] = [];
  private queue: MotionInstance[] = [];
  private events: MotionEvents | undefined;
  private isAutomatic = true;
  /** Whether it is as its last update left it, with the pose taken. */
  private isUntouched = false;

  /** @internal */
  constructor(readonly actorInstance: ActorInstance) {}

  /** Whether rendering the actor's scene calls `update` with the frame's time step. Default true. */
  get autoUpdate(): boolean {
    return this.isAutomatic;
  }

  set autoUpdate(isAutomatic: boolean) {
    this.touch();
    this.isAutomatic = isAutomatic;
  }

  /** How many layers there are. The queue does not count. */
  get numMotionInstances(): number {
    return this.layers.length;
  }

  /** Whether there is any layer, paused or not. The queue does not count. */
  get isPlaying(): boolean {
    return this.layers.length > 0;
  }

  /** The instances that wait their turn, next first. Setting it discards those that were there. */
  get motionQueue(): readonly MotionInstance[] {
    return [...this.queue];
  }

  set motionQueue(instances: readonly MotionInstance[]) {
    this.enqueue([], instances);
  }

  /** @internal Whether anything plays or waits. */
  get isBusy(): boolean {
    return this.layers.length > 0 || this.queue.length > 0;
  }

  /** @internal Whether all its layers are in the pose, and frames will move nothing but their times until a loop ends. */
  get isSteady(): boolean {
    const { layers } = this;
    if (!this.isUntouched || !this.isAutomatic || this.queue.length > 0 || this.events?.hasPending) return false;
    return layers.length === this.actorInstance.layers.length && layers.every((instance) => instance.isSteady);
  }

  /** @internal Call it before reading a layer's time, or changing anything. */
  touch(): void {
    this.isUntouched = false;
    this.actorInstance.watcher?.coast.end();
  }

  /** Starts a motion at weight 0 and fades it in, or queues it if `playNow` is false. */
  playMotion(motion: MotionReference, options?: PlayOptions): MotionInstance;
  playMotion(motion: MotionReference | null, options?: PlayOptions): MotionInstance | null;
  playMotion(motion: MotionReference | null, options?: PlayOptions): MotionInstance | null {
    if (motion === null) return null;
    const instance = this.createMotionInstance(motion, options);
    if (instance.options.playNow) this.addMotionInstance(instance);
    else this.addMotionQueue([instance]);
    return instance;
  }

  /** Replaces all layers and the queue with one motion, paused at `time` seconds, at full weight. */
  showMotion(motion: MotionReference, time: number): MotionInstance {
    checkFinite('time', time);
    const instance = this.createMotionInstance(motion, { blendInTime: 0 });
    instance.time = time;
    this.queue = [];
    this.removeFrom(0);
    this.start(instance);
    instance.paused = true;
    this.update(0);
    return instance;
  }

  /** Makes a paused instance that neither plays nor waits, for `addMotionInstance` or the queue. */
  createMotionInstance(motion: MotionReference, options?: PlayOptions): MotionInstance {
    return new MotionInstance(this, this.actorInstance.actor.clipOf(motion), resolvePlayOptions(options));
  }

  /** Starts an instance at once, taking it out of the queue if it is there. */
  addMotionInstance(instance: MotionInstance): void {
    this.checkFree(instance);
    this.queue = this.queue.filter((other) => other !== instance);
    this.start(instance);
    this.events?.deliver();
  }

  /** Appends instances to the queue. */
  addMotionQueue(instances: readonly MotionInstance[]): void {
    this.enqueue(this.queue, instances);
  }

  /** Fades out all layers, or all that play `motion`. The queue stays. */
  stopAllMotions(motion?: MotionReference): void {
    const only = motion === undefined ? undefined : this.actorInstance.actor.findMotion(motion);
    for (const instance of this.layers) if (!only || instance.motion === only) instance.stop();
  }

  /** Removes a layer at once. False if the instance is not one. */
  removeMotionInstance(instance: MotionInstance): boolean {
    const index = this.layers.indexOf(instance);
    if (index < 0) return false;
    this.remove(index);
    this.events?.deliver();
    return true;
  }

  /** Removes a layer at once, given its index or its instance. */
  removeMotion(layer: number | MotionInstance): void {
    this.removeMotionInstance(typeof layer === 'number' ? this.getMotionInstance(layer) : layer);
  }

  /** Index 0 is the top layer. */
  getMotionInstance(index: number): MotionInstance {
    const layers = this.layers;
    return layers[index] ?? fail('invalid-argument', `there is no layer ${index}; ${layers.length} are playing`);
  }

  /** The highest layer that does not mix, or null. */
  findFirstNonMixingMotionInstance(): MotionInstance | null {
    return this.layers.find((instance) => !instance.options.mix) ?? null;
  }

  /** Whether a layer plays `motion`. A paused one counts, unless `ignorePaused`. */
  checkIfIsPlayingMotion(motion: MotionReference, ignorePaused = false): boolean {
    const wanted = this.actorInstance.actor.findMotion(motion);
    return this.layers.some((instance) => instance.motion === wanted && !(ignorePaused && instance.paused));
  }

  /** Whether the instance is one of this system's layers. */
  checkIfIsValidMotionInstance(instance: MotionInstance): boolean {
    return this.layers.includes(instance);
  }

  /** Calls `listener` at the end of each call in which `event` happens, until the connection is disposed of. */
  on(event: MotionEvent, listener: MotionListener): Connection {
    this.events ??= new MotionEvents();
    return this.events.on(event, listener);
  }

  /** Moves on by `deltaTime` seconds: times and weights, layers, the queue, and the pose unless `updateNodes` is false. */
  update(deltaTime: number, updateNodes = true): void {
    checkNotNegative('the time step', deltaTime);
    this.touch();
    const { layers } = this;
    for (let index = 0; index < layers.length; index++) {
      const event = layers[index].advance(deltaTime);
      if (event) this.events?.post(event, layers[index]);
    }
    for (let index = 0; index < layers.length; index++) {
      const instance = layers[index];
      instance.stopIfDue();
      if (instance.isStopping && instance.weight === 0 && instance.options.deleteOnZeroWeight) this.remove(index--);
      else if (instance.weight === 1 && instance.overwrites) this.removeFrom(index + 1);
    }
    if (this.queue.length > 0) this.serveQueue();
    if (updateNodes) this.actorInstance.setLayers(layers);
    this.isUntouched = updateNodes;
    this.events?.deliver();
  }

  private serveQueue(): void {
    const head = this.queue[0];
    if (this.isPlaying && !this.findFirstNonMixingMotionInstance()?.givesWay(head.options.blendInTime)) return;
    this.queue.shift();
    this.start(head);
  }

  private enqueue(kept: MotionInstance[], added: readonly MotionInstance[]): void {
    if (!Array.isArray(added)) fail('invalid-argument', 'a motion queue is an array of motion instances');
    for (const instance of added) this.checkFree(instance);
    const queue = [...kept, ...added];
    if (new Set(queue).size < queue.length) {
      fail('invalid-operation', 'a motion instance can be in the queue only once; create another');
    }
    this.touch();
    for (const instance of added) instance.paused = true;
    this.queue = queue;
    this.actorInstance.wake();
  }

  private checkFree(instance: MotionInstance): void {
    if (instance?.system !== this) {
      fail('invalid-argument', "that is not a motion instance of this actor's; make one with its createMotionInstance");
    }
    if (this.layers.includes(instance)) {
      fail('invalid-operation', `that instance of ${JSON.stringify(instance.motion.name)} is playing; create another`);
    }
  }

  private start(instance: MotionInstance): void {
    this.touch();
    const { priorityLevel, targetWeight, blendInTime } = instance.options;
    const below = this.layers.findIndex((other) => other.options.priorityLevel <= priorityLevel);
    this.layers.splice(below < 0 ? this.layers.length : below, 0, instance);
    instance.paused = false;
    instance.setWeight(targetWeight, blendInTime);
    this.events?.post('start', instance);
    this.actorInstance.wake();
  }

  private remove(index: number): void {
    this.touch();
    const [instance] = this.layers.splice(index, 1);
    this.events?.post('remove', instance);
  }

  private removeFrom(index: number): void {
    while (this.layers.length > index) this.remove(index);
  }
}
