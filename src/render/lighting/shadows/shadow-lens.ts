import type { Vector3 } from '../../scene/box.js';
import { dot } from '../../scene/vectors.js';
import type { Lens } from '../lens.js';

/** The view of one layer of a shadow map. */
export interface ShadowLens extends Lens {
  /** The width of a texel in the world: anywhere if orthographic, else one unit from the light. */
  texelWidth: number;
}

/** Texels at each side of a map that are kept for the filter and the bias to reach into. */
export const BORDER_TEXELS = 6;

/** Right, up and back, for looking along a unit vector. */
export function axesFacing([x, y, z]: Vector3): [Vector3, Vector3, Vector3] {
  const ring = Math.hypot(x, z);
  const right = ring > 1e-6 ? [-z / ring, 0, x / ring] : [1, 0, 0];
  return [right, [right[2] * -y, right[2] * x - right[0] * z, right[0] * y], [-x, -y, -z]];
}

/** `eye` is measured along the axes. */
function viewMatrix([right, up, back]: Vector3[], eye: Vector3): number[] {
  return [...[0, 1, 2].flatMap((at) => [right[at], up[at], back[at], 0]), -eye[0], -eye[1], -eye[2], 1];
}

/** Looks from `eye`, which is measured along the axes, through a square of side 2 × `half`. */
export function parallelLens(axes: Vector3[], eye: Vector3, half: number, far: number, size: number): ShadowLens {
  return {
    worldToView: viewMatrix(axes, eye),
    viewToClip: [1 / half, 0, 0, 0, 0, 1 / half, 0, 0, 0, 0, 1 / far, 0, 0, 0, 1, 1],
    near: 0,
    far,
    texelWidth: (2 * half) / size,
  };
}

/** Sees at least the pyramid whose half angle has the tangent `slope`. */
export function pointLens(position: Vector3, direction: Vector3, slope: number, far: number, size: number): ShadowLens {
  const axes = axesFacing(direction);
  const zoom = (1 - (2 * BORDER_TEXELS) / size) / slope;
  const near = Math.min(far / 200, 0.05);
  const depthScale = near / (far - near);
  const eye = axes.map((axis) => dot(axis, position));
  return {
    worldToView: viewMatrix(axes, eye),
    viewToClip: [zoom, 0, 0, 0, 0, zoom, 0, 0, 0, 0, depthScale, -1, 0, 0, depthScale * far, 0],
    near,
    far,
    texelWidth: 2 / (zoom * size),
  };
}

/** The column-major matrix from the world to (u, v, depth) of the map. */
export function worldToMap({ worldToView: m, viewToClip: p }: Lens): number[] {
  return [0, 4, 8, 12].flatMap((at) => {
    const [x, y, z, w] = [0, 1, 2, 3].map(
      (row) => p[row] * m[at] + p[4 + row] * m[at + 1] + p[8 + row] * m[at + 2] + p[12 + row] * m[at + 3],
    );
    return [(w + x) / 2, (w - y) / 2, z, w];
  });
}
