import { Geometry } from '../render/geometry/geometry.js';
import { addScaled, cross, normalize, subtract } from '../render/scene/vectors.js';

type Point = readonly number[];

const TURN = 2 * Math.PI;

/** A sheet of quads through `pointAt(u, v)`, both from 0 to 1. It faces along ∂u × ∂v. */
function createSheet(name: string, columns: number, rows: number, pointAt: (u: number, v: number) => Point): Geometry {
  const step = 1e-5;
  const positions: number[] = [];
  const normals: number[] = [];
  const indices: number[] = [];
  for (let column = 0; column <= columns; column++) {
    for (let row = 0; row <= rows; row++) {
      const [u, v] = [column / columns, row / rows];
      const point = pointAt(u, v);
      positions.push(...point);
      normals.push(...normalize(cross(subtract(pointAt(u + step, v), point), subtract(pointAt(u, v + step), point))));
      const here = column * (rows + 1) + row;
      const next = here + rows + 1;
      if (column < columns && row < rows) indices.push(here, next, next + 1, here, next + 1, here + 1);
    }
  }
  return new Geometry({ name, positions, normals, indices });
}

export interface Braid {
  /** Of the ring, and of its tube. */
  radius: number;
  tubeRadius: number;
  /** How many strands run each way, and how often each circles the tube. They must have no common factor. */
  strands: number;
  windings: number;
}

/**
 * One ribbon of a ring that is woven about Z. The others of its hand are copies, turned by equal steps.
 * It meets a ribbon of the other hand at every π / (strands × windings), and there goes over and under in turn.
 */
export function createStrand({ radius, tubeRadius, strands, windings }: Braid, hand: 1 | -1): Geometry {
  const crossings = 2 * strands * windings;
  const outwardAt = (angle: number): Point => {
    const twist = hand * windings * angle;
    return [Math.cos(twist) * Math.cos(angle), Math.cos(twist) * Math.sin(angle), Math.sin(twist)];
  };
  const centreAt = (angle: number): Point => {
    const lift = hand * 0.075 * tubeRadius * Math.cos((crossings / 2) * angle);
    return addScaled([radius * Math.cos(angle), radius * Math.sin(angle), 0], outwardAt(angle), tubeRadius + lift);
  };
  const halfWidth = (2 * tubeRadius) / strands;
  return createSheet('strand', 8, crossings * 4, (u, v) => {
    const centre = centreAt(v * TURN);
    const along = normalize(subtract(centreAt(v * TURN + 1e-3), centre));
    const across = normalize(cross(along, outwardAt(v * TURN)));
    const edge = addScaled(centre, across, halfWidth * Math.sin(u * TURN));
    return addScaled(edge, cross(across, along), 0.06 * tubeRadius * Math.cos(u * TURN));
  });
}

/** A six-sided column of radius 1 that hangs down from a bevelled top at the origin. */
export function createColumn(length: number): Geometry {
  const profile = [
    [0, 0],
    [0.86, 0],
    [0.95, -0.09],
    [0.95, -length],
  ];
  const corner = (ring: number, side: number): number[] => {
    const [radius, y] = profile[ring];
    return [radius * Math.sin((side * TURN) / 6), y, radius * Math.cos((side * TURN) / 6)];
  };
  const positions: number[] = [];
  const indices: number[] = [];
  for (let ring = 0; ring < profile.length; ring++) {
    for (let side = 0; side < 6; side++) {
      positions.push(...corner(ring, side));
      const [here, beside] = [ring * 6 + side, ring * 6 + ((side + 1) % 6)];
      if (ring > 0) indices.push(here - 6, here, beside);
      if (ring > 1) indices.push(here - 6, beside, beside - 6);
    }
  }
  return new Geometry({ name: 'column', positions, indices });
}
