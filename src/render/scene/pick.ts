import { fail } from '../../shared/errors.js';
import type { Vector3 } from './box.js';
import { ALL_LAYERS, Flag, LAYER_SHIFT, LINK_SIZE, WORLD_SIZE } from './jobs/columns.js';
import type { Part } from './part-table.js';
import { posedPositions } from './posed-positions.js';
import type { Scene } from './scene.js';
import type { SceneObject } from './scene-object.js';
import { addScaled, cross, dot, length, normalize, subtract } from './vectors.js';

/** A half-line in world space. Its direction need not have length 1. */
export interface Ray {
  origin: Vector3;
  direction: Vector3;
  /** Default: all. */
  layers?: number;
}

/** Where a ray meets a triangle. */
export interface Hit {
  /** The object that draws the triangle. */
  object: SceneObject;
  /** The triangle's number in its geometry. */
  triangle: number;
  distance: number;
  /** In world space. */
  point: [x: number, y: number, z: number];
}

/** How far along the ray the triangle is, from either side; Infinity if it is missed. */
function distanceTo(origin: Vector3, direction: Vector3, a: Vector3, b: Vector3, c: Vector3): number {
  const [first, second, offset] = [subtract(b, a), subtract(c, a), subtract(origin, a)];
  const [p, q] = [cross(direction, second), cross(offset, first)];
  const volume = dot(first, p);
  const [u, v, distance] = [dot(offset, p) / volume, dot(direction, q) / volume, dot(second, q) / volume];
  return u >= 0 && v >= 0 && u + v <= 1 && distance >= 0 ? distance : Infinity;
}

/** The rows whose spheres the ray meets, and where it enters each, nearest first. */
function candidates(scene: Scene, origin: Vector3, direction: Vector3, layers: number): [entry: number, row: number][] {
  const { states, spheres, worlds, levelRanges } = scene.store.columns;
  const found: [number, number][] = [];
  for (let row = 0; row < scene.store.rowCount; row++) {
    if (!(states[row] & Flag.drawn) || !((states[row] >> LAYER_SHIFT) & layers)) continue;
    const [x, y, z] = [
      spheres[4 * row] - origin[0],
      spheres[4 * row + 1] - origin[1],
      spheres[4 * row + 2] - origin[2],
    ];
    const radius = spheres[4 * row + 3] * 1.0001;
    const along = x * direction[0] + y * direction[1] + z * direction[2];
    if (along < -radius || x * x + y * y + z * z - along * along > radius * radius) continue;
    if (states[row] & Flag.level) {
      const distance = length(
        subtract(
          [3, 7, 11].map((at) => worlds[row * WORLD_SIZE + at]),
          origin,
        ),
      );
      if (distance < levelRanges[2 * row] || distance >= levelRanges[2 * row + 1]) continue;
    }
    found.push([along - radius, row]);
  }
  return found.sort((a, b) => a[0] - b[0]);
}

export function castRay(scene: Scene, ray: Ray): Hit | undefined {
  const { origin, layers = ALL_LAYERS } = ray;
  const direction = normalize(ray.direction);
  if (!Number.isFinite(dot(origin, direction)))
    fail('invalid-argument', 'a ray needs a finite origin and a direction that is not zero');
  scene.transforms.updateNow();
  const { store } = scene;
  let hit: Hit | undefined;
  for (const [entry, row] of candidates(scene, origin, direction, layers)) {
    if (hit && entry > hit.distance) break;
    const object = store.objects[row] as SceneObject;
    const part = store.parts.parts[store.columns.links[row * LINK_SIZE]] as Part;
    const { topology, indices, drawCount } = part.geometry.checked;
    if (topology !== 'triangle-list' || object.isRemoved) continue;
    const positions = posedPositions(store, row, part);
    const corner = (at: number): number[] => {
      const start = 3 * (indices ? indices[at] : at);
      return [positions[start], positions[start + 1], positions[start + 2]];
    };
    for (let at = 0; at < drawCount; at += 3) {
      const distance = distanceTo(origin, direction, corner(at), corner(at + 1), corner(at + 2));
      if (distance >= (hit?.distance ?? Infinity)) continue;
      hit = { object, triangle: at / 3, distance, point: addScaled(origin, direction, distance) as Hit['point'] };
    }
  }
  return hit;
}
