import type { Heap } from '../shared/heap.js';
import type { Clip } from './clip.js';
import type { Words } from './jobs/layout.js';
import type { Deformation, Rig } from './rig.js';
import type { SceneActor } from './scene-actor.js';

/** How many clips, beyond twice those last needed, stay on the heap in case they are played again. */
const SPARE_CLIPS = 64;

/** Blocks that were copied to the heap, each once. */
class Copies {
  private readonly indices = new Map<Words, number>();

  constructor(readonly heap: Heap) {}

  get size(): number {
    return this.indices.size;
  }

  /** The index in the heap of the copy's first word. */
  indexOf(words: Words): number {
    let index = this.indices.get(words);
    if (index === undefined) {
      index = this.heap.allocateBytes(words.i32.byteLength) >> 2;
      this.heap.i32.set(words.i32, index);
      this.indices.set(words, index);
    }
    return index;
  }

  clear(): void {
    for (const index of this.indices.values()) this.heap.freeBytes(index << 2);
    this.indices.clear();
  }
}

/** A rig's data on the heap, which all its actors in one scene share. Only touched while no job reads it. */
export class RigMirror {
  readonly actors = new Set<SceneActor>();
  private readonly fixed: Copies;
  private readonly shapes: Copies;
  private readonly clips: Copies;
  private readonly geometries: Set<Deformation['geometry']>;
  private blockIndex = 0;
  private clipLimit: number;
  private hasOldShapes = false;

  constructor(
    readonly rig: Rig,
    heap: Heap,
  ) {
    [this.fixed, this.shapes, this.clips] = [new Copies(heap), new Copies(heap), new Copies(heap)];
    this.clipLimit = rig.actor.motions.length + SPARE_CLIPS;
    this.geometries = new Set(rig.deformations.flat().map(({ geometry }) => geometry));
    for (const geometry of this.geometries) geometry.watchers.push(this);
  }

  /** Of the block that `jobs/layout.ts` calls a rig. */
  get index(): number {
    if (this.blockIndex !== 0) return this.blockIndex;
    const { actor, palettes, morphs } = this.rig;
    const i32 = new Int32Array([
      this.fixed.indexOf(actor.skeleton.words),
      palettes.size,
      morphs.length,
      ...[...palettes.values()].flatMap(({ skin, offset, isMirrored }) => [
        this.fixed.indexOf(skin),
        offset,
        +isMirrored,
      ]),
      ...morphs.flatMap(({ source, offset, count }) => [source, offset, count]),
    ]);
    this.blockIndex = this.fixed.indexOf({ i32, f32: new Float32Array(i32.buffer) });
    return this.blockIndex;
  }

  indexOfClip(clip: Clip): number {
    return this.clips.indexOf(clip.words);
  }

  indexOfShape(deformation: Deformation): number {
    return this.shapes.indexOf(this.rig.shapeOf(deformation));
  }

  geometryChanged(): void {
    this.hasOldShapes = true;
    for (const actor of this.actors) actor.invalidate();
  }

  /** Frees copies that may be of no more use. An actor looks its clips up each time that it is posed, unless it coasts. */
  tidy(): void {
    if (this.hasOldShapes) {
      this.shapes.clear();
      for (const actor of this.actors) actor.invalidate();
    }
    this.hasOldShapes = false;
    if (this.clips.size <= this.clipLimit) return;
    const needed = new Set([...this.actors].flatMap(({ instance }) => instance.layers.map(({ clip }) => clip)));
    this.clipLimit = this.rig.actor.motions.length + 2 * needed.size + SPARE_CLIPS;
    this.clips.clear();
    for (const { coast } of this.actors) coast.end();
  }

  dispose(): void {
    for (const copies of [this.fixed, this.shapes, this.clips]) copies.clear();
    for (const { watchers } of this.geometries) watchers.splice(watchers.indexOf(this), 1);
  }
}
