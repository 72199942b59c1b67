import { type BoxField, createBoxField } from '../../src/demos/box-field.js';
import type { Setup } from '../trial.js';

export const NEAR = 0.1;
export const FAR = 1000;

const COUNTS: Record<string, number> = { swarm: 50_000, city: 20_000, tiny: 10 };

export function fieldOf({ scene, count = COUNTS[scene] }: Setup): BoxField & { count: number; isMoving: boolean } {
  return { ...createBoxField(count, scene === 'city' ? count : 16), count, isMoving: scene !== 'city' };
}

/** The vector of three at an index. */
export const vectorAt = (values: Float32Array, index: number): [number, number, number] => [
  values[3 * index],
  values[3 * index + 1],
  values[3 * index + 2],
];

/** Boxes of one mesh, to be drawn as instances. */
export class Batch {
  readonly count: number;
  /** Column-major, `stride` floats apart. */
  readonly matrices: Float32Array;
  /** Linear RGB and 1. */
  readonly colors: Float32Array;
  readonly roughnesses: Float32Array;
  private readonly heights: Float32Array;

  constructor(
    { positions, materials, materialOf }: BoxField,
    readonly mesh: number,
    private readonly boxes: Uint32Array,
    private readonly stride: number,
  ) {
    this.count = boxes.length;
    this.matrices = new Float32Array(stride * this.count);
    this.colors = new Float32Array(4 * this.count);
    this.roughnesses = Float32Array.from(boxes, (box) => materials[materialOf[box]].roughness);
    this.heights = Float32Array.from(boxes, (box) => positions[3 * box + 1]);
    for (const [at, box] of boxes.entries()) {
      this.matrices.set([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...vectorAt(positions, box), 1], stride * at);
      this.colors.set([...materials[materialOf[box]].baseColor, 1], 4 * at);
    }
  }

  /** One sine and one cosine a box, as our job has, and only the five numbers that change. */
  move(time: number): void {
    const { boxes, matrices, heights, stride } = this;
    for (let index = 0, at = 0; index < boxes.length; index++, at += stride) {
      const sine = Math.sin(time + boxes[index]);
      const cosine = Math.cos(time + boxes[index]);
      matrices[at] = cosine;
      matrices[at + 2] = -sine;
      matrices[at + 8] = sine;
      matrices[at + 10] = cosine;
      matrices[at + 13] = heights[index] + sine;
    }
  }
}

/** As few batches as there can be: one a mesh, or, where an instance cannot have a roughness, one for each of those. */
export function batchesOf(field: BoxField, { byRoughness = false, stride = 16 } = {}): Batch[] {
  const { meshOf, materialOf, materials } = field;
  const groups = new Map<string, number[]>();
  for (const [box, mesh] of meshOf.entries()) {
    const key = `${mesh} ${byRoughness && materials[materialOf[box]].roughness}`;
    if (!groups.get(key)?.push(box)) groups.set(key, [box]);
  }
  return Array.from(groups.values(), (boxes) => new Batch(field, meshOf[boxes[0]], Uint32Array.from(boxes), stride));
}
