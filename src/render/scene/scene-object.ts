import { fail } from '../../shared/errors.js';
import type { Geometry } from '../geometry/geometry.js';
import type { Material } from '../materials/material.js';
import type { Box, Vector3 } from './box.js';
import { ALL_LAYERS, Flag, LAYER_SHIFT, WORLD_SIZE } from './jobs/columns.js';
import { measureObjects } from './measure.js';
import type { RigInstance } from './model.js';
import type { ModelInstance } from './model-instance.js';
import { checkLayers, checkLook, refuseTransform } from './object-checks.js';
import type { TransformColumn } from './object-store.js';
import type { Look, Part } from './part-table.js';
import type { Scene } from './scene.js';
import { quaternionOfAngles } from './vectors.js';

/** What only some objects have. It is apart so that the rest stay small. */
export interface ObjectDetails {
  name?: string;
  children?: Set<SceneObject>;
  /** Offsets into the scene's pose table. */
  palette?: number;
  morphWeights?: number;
  levelRange?: readonly [least: number, greatest: number];
  model?: ModelInstance;
  onRemove?: (() => void)[];
}

const REMOVED = -1;

/** A transform in a scene's hierarchy, which may draw one geometry with one material. Made by `scene.add`. Main thread only. */
export class SceneObject {
  /** @internal `Flag` bits and layers. */
  flags: number = Flag.visible | (1 << LAYER_SHIFT);
  /** @internal */
  part: Part | undefined = undefined;
  /** @internal */
  details: ObjectDetails | undefined = undefined;
  private above: SceneObject | undefined = undefined;

  /** @internal */
  constructor(
    readonly scene: Scene,
    /** Its place in the scene's arrays, which stays the same until it is removed. */
    readonly index: number,
  ) {}

  get name(): string {
    return this.details?.name ?? '';
  }

  set name(name: string) {
    this.detailed().name = name;
  }

  get isRemoved(): boolean {
    return this.flags === REMOVED;
  }

  /** Setting it leaves its position, rotation and scale as they are, so they count from the new parent. */
  get parent(): SceneObject | undefined {
    return this.above;
  }

  set parent(parent: SceneObject | undefined) {
    this.checkAlive();
    if (parent === this.above) return;
    const subtree = this.subtree();
    if (parent) this.checkParent(parent, subtree[subtree.length - 1].depth - this.depth);
    this.attach(parent);
    for (const object of subtree) this.scene.store.sync(object);
  }

  get children(): SceneObject[] {
    return [...(this.details?.children ?? [])];
  }

  /** Its children, their children and so on, nearest first. */
  get descendants(): SceneObject[] {
    return this.subtree().slice(1);
  }

  /** A frozen copy. Change it with `setPosition`. */
  get position(): readonly [x: number, y: number, z: number] {
    return this.read('positions', 3);
  }

  /** A frozen copy of its quaternion. Change it with `setRotation`. */
  get rotation(): readonly [x: number, y: number, z: number, w: number] {
    return this.read('rotations', 4);
  }

  /** A frozen copy. Change it with `setScale`. */
  get scale(): readonly [x: number, y: number, z: number] {
    return this.read('scales', 3);
  }

  setPosition(x: number, y: number, z: number): this {
    return this.write3('positions', this.scene.store.columns.positions, x, y, z);
  }

  /** One number scales it evenly. */
  setScale(x: number, y = x, z = x): this {
    return this.write3('scales', this.scene.store.columns.scales, x, y, z);
  }

  /** A quaternion, which need not have length 1. */
  setRotation(x: number, y: number, z: number, w: number): this {
    const { store } = this.scene;
    const squared = x * x + y * y + z * z + w * w;
    if (!(squared > 0 && squared < Infinity) || this.flags === REMOVED)
      refuseTransform(this, 'rotations', [x, y, z, w]);
    if (this.mustStage()) store.stage(this, 'rotations', [x, y, z, w].map(Math.fround));
    else {
      const { rotations, changed } = store.columns;
      const at = this.index * 4;
      rotations[at] = x;
      rotations[at + 1] = y;
      rotations[at + 2] = z;
      rotations[at + 3] = w;
      changed[this.index] = 1;
      store.hasChanges = true;
    }
    return this;
  }

  /** Sets its rotation to so many radians about an axis. */
  setRotationAbout(axis: Vector3, angle: number): this {
    const factor = Math.sin(angle / 2) / Math.hypot(axis[0], axis[1], axis[2]);
    return this.setRotation(axis[0] * factor, axis[1] * factor, axis[2] * factor, Math.cos(angle / 2));
  }

  /** Sets its rotation in radians. It rolls about Z, then pitches about X, then turns about Y. */
  setRotationFromEuler(x: number, y: number, z: number): this {
    return this.setRotation(...quaternionOfAngles(x, y, z));
  }

  /** Column-major 4×4. While a frame is being prepared, it does not yet show the edits made meanwhile. */
  get worldMatrix(): Float32Array {
    this.checkAlive();
    this.scene.transforms.updateNow();
    const { worlds } = this.scene.store.columns;
    const matrix = new Float32Array(16);
    for (let at = 0; at < WORLD_SIZE; at++)
      matrix[(at % 4) * 4 + (at >> 2)] = worlds[this.index * WORLD_SIZE + at] ?? 0;
    matrix[15] = 1;
    return matrix;
  }

  /** The world box around all that it and its descendants draw. */
  measure(): Box {
    this.checkAlive();
    return measureObjects(this.scene, this.subtree());
  }

  /** Hiding it hides its descendants too. */
  get visible(): boolean {
    return !this.isRemoved && (this.flags & Flag.visible) !== 0;
  }

  set visible(visible: boolean) {
    this.setFlags(Flag.visible, visible ? Flag.visible : 0);
  }

  /** 24 bits. A camera draws it if their layers share one. Default 1. Setting it sets its descendants' too. */
  get layers(): number {
    return (this.flags >> LAYER_SHIFT) & ALL_LAYERS;
  }

  set layers(layers: number) {
    checkLayers(layers);
    for (const object of this.subtree()) object.setFlags(ALL_LAYERS << LAYER_SHIFT, layers << LAYER_SHIFT);
  }

  get geometry(): Geometry | undefined {
    return this.part?.geometry;
  }

  set geometry(geometry: Geometry) {
    this.setLook({ geometry });
  }

  get material(): Material | undefined {
    return this.part?.material;
  }

  set material(material: Material) {
    this.setLook({ material });
  }

  /** Whether it or a descendant casts shadows. Setting it sets its descendants' too. */
  get castsShadow(): boolean {
    return this.subtree().some(({ part }) => part?.castsShadow);
  }

  set castsShadow(castsShadow: boolean) {
    for (const object of this.subtree()) if (object.part) object.setLook({ castsShadow });
  }

  /** Whether shadows fall on it or a descendant. Setting it sets its descendants' too. */
  get receivesShadow(): boolean {
    return this.subtree().some(({ part }) => part?.receivesShadow);
  }

  set receivesShadow(receivesShadow: boolean) {
    for (const object of this.subtree()) if (object.part) object.setLook({ receivesShadow });
  }

  /** For the root of a model, its cameras and material variants. */
  get model(): ModelInstance | undefined {
    return this.details?.model;
  }

  /** For the root of an animated model, what plays its motions. */
  get motions(): RigInstance['motions'] {
    return this.rig().motions;
  }

  /**
   * For the root of an animated model, a child that follows one of its nodes, given by name or index.
   *
   * @example
   * ```ts
   * scene.add(sword, { parent: knight.joint('right hand') });
   * ```
   */
  joint(node: string | number): SceneObject {
    return this.rig().joint(node);
  }

  /** The nearest descendant with that name. */
  find(name: string): SceneObject | undefined {
    return this.descendants.find((object) => object.name === name);
  }

  /** Takes it and its descendants out of the scene for good. GPU memory that only they used is freed with the next frame. */
  remove(): void {
    if (this.isRemoved) return;
    // Callbacks first, since they may still edit the objects or rescue some of them.
    for (const object of this.subtree()) for (const callback of object.details?.onRemove?.splice(0) ?? []) callback();
    if (this.isRemoved) return;
    const subtree = this.subtree();
    this.attach(undefined);
    for (const object of subtree.reverse()) {
      object.flags = REMOVED;
      object.part = object.above = undefined;
      object.details = object.name ? { name: object.name } : undefined;
      this.scene.store.freeRow(object.index);
    }
  }

  /** @internal */
  get depth(): number {
    let depth = 0;
    for (let object = this.above; object; object = object.above) depth++;
    return depth;
  }

  /** @internal It and its descendants, by depth. */
  subtree(): SceneObject[] {
    const objects: SceneObject[] = [this];
    for (const { details } of objects) if (details?.children) for (const child of details.children) objects.push(child);
    return objects;
  }

  /** @internal */
  detailed(): ObjectDetails {
    this.details ??= {};
    return this.details;
  }

  /** @internal */
  onRemove(callback: () => void): void {
    const details = this.detailed();
    // Most objects have one, and a push onto an empty array would reserve room for 17.
    if (details.onRemove) details.onRemove.push(callback);
    else details.onRemove = [callback];
  }

  /** @internal Replaces the bits of `mask`. */
  setFlags(mask: number, bits: number): void {
    this.checkAlive();
    this.flags = (this.flags & ~mask) | bits;
    this.scene.store.sync(this);
  }

  /** @internal */
  setLook(changes: Partial<Look>): void {
    this.checkAlive();
    this.part = this.scene.store.parts.find(checkLook({ ...this.part, ...changes }));
    this.scene.store.sync(this);
  }

  /** @internal Makes it draw nothing again. */
  clearLook(): void {
    if (this.isRemoved) return;
    this.part = undefined;
    this.scene.store.sync(this);
  }

  /** @internal Links it to a parent that has been checked. */
  attach(parent: SceneObject | undefined): void {
    this.above?.details?.children?.delete(this);
    this.above = parent;
    if (!parent) return;
    const details = parent.detailed();
    details.children ??= new Set();
    details.children.add(this);
  }

  /** @internal */
  checkAlive(): void {
    if (this.isRemoved) fail('disposed', `object "${this.name}" was removed from its scene`);
  }

  private rig(): RigInstance {
    this.checkAlive();
    const what = this.model ? 'a model with no motions, skins or morph targets, or no rig' : 'not the root of a model';
    return this.model?.rig ?? fail('invalid-operation', `object "${this.name}" cannot be animated: it is ${what}`);
  }

  private checkParent(parent: SceneObject, height: number): void {
    this.scene.checkParent(parent, height);
    for (let object: SceneObject | undefined = parent; object; object = object.above) {
      if (object === this) fail('invalid-argument', `object "${this.name}" cannot be its own ancestor`);
    }
  }

  private mustStage(): boolean {
    const { gate, staged } = this.scene.store;
    return gate.isLocked || (staged.size > 0 && staged.has(this));
  }

  private write3(column: TransformColumn, array: Float32Array, x: number, y: number, z: number): this {
    const { store } = this.scene;
    if (x * 0 + y * 0 + z * 0 !== 0 || this.flags === REMOVED) refuseTransform(this, column, [x, y, z]);
    if (this.mustStage()) store.stage(this, column, [x, y, z].map(Math.fround));
    else {
      const at = this.index * 3;
      array[at] = x;
      array[at + 1] = y;
      array[at + 2] = z;
      store.columns.changed[this.index] = 1;
      store.hasChanges = true;
    }
    return this;
  }

  private read<Values extends readonly number[]>(column: TransformColumn, size: Values['length']): Values {
    this.checkAlive();
    const { staged, columns } = this.scene.store;
    const values = staged.get(this)?.[column] ?? columns[column].subarray(this.index * size, (this.index + 1) * size);
    return Object.freeze([...values]) as Values;
  }
}
