import { Flag } from '../render/scene/jobs/columns.js';
import type { RigInstance, RigRows } from '../render/scene/model.js';
import type { ObjectStore } from '../render/scene/object-store.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import type { ActorInstance } from './actor-instance.js';
import type { AnimationProcessor } from './animation-processor.js';
import { Coast } from './coast.js';
import {
  ACTOR_LAYERS,
  LAYER_BLEND,
  LAYER_CLIP,
  LAYER_SIZE,
  LAYER_TIME,
  LAYER_WEIGHT,
  MATRIX_SIZE,
} from './jobs/layout.js';
import type { MotionSystem } from './motion-system.js';
import type { Deformation, Rig } from './rig.js';
import type { RigMirror } from './rig-mirror.js';

/** Two motions and a cross-fade fit without moving the record. */
const LEAST_LAYERS = 4;

/** An actor instance in a scene: the objects that show its pose, and the record from which a job poses them. */
export class SceneActor implements RigInstance {
  readonly instance: ActorInstance;
  readonly motions: MotionSystem;
  /** While it is on, the record is up to date but for its times. */
  readonly coast: Coast;
  /** What posing it costs, roughly. */
  readonly nodeCount: number;
  /** Whether the scene has yet to get its latest pose. */
  hasNewPose = true;
  /** The row of one of its meshes, or -1 if it has none or more than its meshes depend on its pose. */
  meshRow = -1;
  /** Whether the processor has it on the list that it goes through each frame. */
  isAwake = false;
  /** Whether frames may pose it. Like its objects, it comes and goes only when the scene's gate is open. */
  isLive = false;
  private readonly store: ObjectStore;
  private readonly mirror: RigMirror;
  private readonly root: SceneObject;
  readonly meshes = new Map<SceneObject, Deformation>();
  private readonly followers = new Map<SceneObject, number>();
  private joints: Map<number, SceneObject> | undefined;
  private readonly floats: number;
  private readonly poses: number;
  /** Indices in the heap. */
  private record = 0;
  private firstLayer = 0;
  /** How many layers the record has room for, or -1 if it must be written anew. */
  private room = -1;

  constructor(
    private readonly processor: AnimationProcessor,
    rig: Rig,
    { root, meshes, followers }: RigRows,
  ) {
    // A geometry may have been updated since it was rigged.
    for (const deformation of rig.deformations.flat()) rig.shapeOf(deformation);
    this.instance = rig.actor.createInstance();
    this.instance.watcher = this;
    this.motions = this.instance.motions;
    this.coast = new Coast(this.motions);
    this.nodeCount = rig.actor.nodeNames.length;
    this.root = root;
    this.store = root.scene.store;
    this.floats = rig.floats;
    this.poses = rig.floats > 0 ? this.store.poses.allocate(rig.floats) : 0;
    this.mirror = processor.enter(this, rig);
    for (const { node, object } of followers) this.follow(object, node);
    for (const { node, object, geometry } of meshes) {
      const deformation = rig.deformations[node].find((candidate) => candidate.geometry === geometry);
      if (deformation) this.deform(object, deformation);
    }
    this.store.gate.whenEditable(() => {
      this.isLive = true;
      this.wake();
      // So that it can be measured and picked before its first frame.
      processor.poseNow(this);
    });
  }

  joint(node: string | number): SceneObject {
    const { actor } = this.instance;
    const index = actor.findNode(node);
    this.joints ??= new Map();
    let object = this.joints.get(index);
    if (object && !object.isRemoved) return object;
    object = this.root.scene.add({ name: actor.nodeNames[index], parent: this.root });
    this.joints.set(index, object);
    this.follow(object, index);
    this.store.gate.whenEditable(() => this.processor.poseNow(this));
    return object;
  }

  wake(): void {
    if (!this.isAwake) this.processor.wake(this);
  }

  poseChanged(): void {
    this.hasNewPose = true;
    this.wake();
  }

  /** Gives its motions a frame's time step. */
  advance(deltaTime: number): void {
    const { coast } = this;
    if (coast.covers(deltaTime)) this.hasNewPose = coast.advance(deltaTime) || this.hasNewPose;
    else if (this.motions.autoUpdate) this.motions.update(deltaTime);
  }

  /** Has its record written anew, and its pose worked out again. */
  invalidate(): void {
    this.room = -1;
    this.coast.end();
    this.poseChanged();
  }

  /** Puts its layers in its record, says that its poses will be written, and returns the record's index. */
  publish(): number {
    const { heap, poses } = this.store;
    if (this.coast.isOn) this.coast.writeTimes(heap.f32, this.firstLayer);
    else this.writeLayers();
    if (this.floats > 0) poses.markStale(this.poses, this.floats);
    this.hasNewPose = false;
    return this.record;
  }

  dispose(): void {
    if (!this.instance.watcher) return;
    this.coast.end();
    this.instance.watcher = undefined;
    // An object that was moved out from under the root outlives the actor, and must not read another's pose.
    for (const object of this.meshes.keys()) if (!this.holds(object)) this.undeform(object);
    this.store.gate.whenEditable(() => {
      this.isLive = false;
      if (this.record !== 0) this.store.heap.freeBytes(this.record << 2);
      if (this.floats > 0) this.store.poses.free(this.poses, this.floats);
      this.processor.leave(this, this.mirror);
    });
  }

  private holds(object: SceneObject | undefined): boolean {
    while (object && object !== this.root) object = object.parent;
    return object !== undefined;
  }

  private follow(object: SceneObject, node: number): void {
    object.setFlags(Flag.ownMatrix, Flag.ownMatrix);
    this.bind(this.followers, object, node);
  }

  private deform(object: SceneObject, deformation: Deformation): void {
    const { palette, weights } = deformation;
    const details = object.detailed();
    details.palette = palette && this.poses + palette.offset;
    details.morphWeights = weights && this.poses + weights.offset;
    if (palette?.isMirrored) object.setScale(-1, 1, 1);
    object.setLook({ isDeformed: true });
    object.setFlags(Flag.ownSphere, Flag.ownSphere);
    this.bind(this.meshes, object, deformation);
  }

  private undeform(object: SceneObject): void {
    if (object.isRemoved) return;
    Object.assign(object.detailed(), { palette: undefined, morphWeights: undefined });
    object.setLook({ isDeformed: false });
    object.setFlags(Flag.ownSphere, 0);
  }

  /** Both edits wait for the gate, so that a job writes only rows that exist and are still this object's. */
  private bind<Value>(map: Map<SceneObject, Value>, object: SceneObject, value: Value): void {
    const edit = (change: () => void): void =>
      this.store.gate.whenEditable(() => {
        change();
        this.meshRow = this.followers.size > 0 ? -1 : (this.meshes.keys().next().value?.index ?? -1);
        this.invalidate();
      });
    edit(() => map.set(object, value));
    object.onRemove(() => edit(() => map.delete(object)));
  }

  private writeLayers(): void {
    const { layers, watcher } = this.instance;
    const { heap } = this.store;
    if (layers.length > this.room) this.writeRecord(Math.max(layers.length, LEAST_LAYERS));
    for (let index = 0, at = this.firstLayer; index < layers.length; index++, at += LAYER_SIZE) {
      const layer = layers[index];
      // First, since copying a clip may give the heap new views.
      const clip = this.mirror.indexOfClip(layer.clip);
      heap.i32[at + LAYER_CLIP] = clip;
      heap.i32[at + LAYER_BLEND] = layer.blend;
      heap.f32[at + LAYER_TIME] = layer.time;
      heap.f32[at + LAYER_WEIGHT] = layer.weight;
    }
    heap.i32[this.record + ACTOR_LAYERS] = layers.length;
    // Once it has been disposed of, nothing would end a coast.
    if (watcher) this.coast.begin();
  }

  private writeRecord(room: number): void {
    const { heap } = this.store;
    const mirror = this.mirror;
    const words = [mirror.index, this.poses, this.meshes.size, this.followers.size, 0];
    for (const [{ index }, deformation] of this.meshes) {
      const { palette, weights } = deformation;
      words.push(index, mirror.indexOfShape(deformation));
      words.push(this.poses + (palette?.offset ?? 0), this.poses + (weights?.offset ?? 0));
    }
    for (const [{ index }, node] of this.followers) words.push(index, node * MATRIX_SIZE);
    const record = heap.allocateBytes(4 * (words.length + room * LAYER_SIZE)) >> 2;
    heap.i32.set(words, record);
    if (this.record !== 0) heap.freeBytes(this.record << 2);
    this.record = record;
    this.firstLayer = record + words.length;
    this.room = room;
  }
}
