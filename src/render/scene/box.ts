/** x, y and z. */
export type Vector3 = readonly number[];

/** An axis-aligned box. It is empty if `min` is above `max`. */
export interface Box {
  min: number[];
  max: number[];
}

export const emptyBox = (): Box => ({ min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] });

export const isEmptyBox = ({ min, max }: Box): boolean => !(min[0] <= max[0]);

/** Makes the box hold a point, or the sphere of that radius around it. */
export function growBox({ min, max }: Box, x: number, y: number, z: number, radius = 0): void {
  if (x - radius < min[0]) min[0] = x - radius;
  if (y - radius < min[1]) min[1] = y - radius;
  if (z - radius < min[2]) min[2] = z - radius;
  if (x + radius > max[0]) max[0] = x + radius;
  if (y + radius > max[1]) max[1] = y + radius;
  if (z + radius > max[2]) max[2] = z + radius;
}

export function cornersOf({ min, max }: Box): number[][] {
  return Array.from({ length: 8 }, (_, corner) => min.map((least, axis) => ((corner >> axis) & 1 ? max[axis] : least)));
}
