/** What lighting needs of a view. The matrices are column-major, and `worldToView` does not scale. */
export interface Lens {
  worldToView: ArrayLike<number>;
  viewToClip: ArrayLike<number>;
  near: number;
  far: number;
}

export type Sphere = [x: number, y: number, z: number, radius: number];

/** A world sphere as x, y and depth in the view, or undefined if none of it can be seen. */
export function sphereInView({ worldToView: m, viewToClip: p, near, far }: Lens, sphere: Sphere): Sphere | undefined {
  const radius = sphere[3];
  const x = m[0] * sphere[0] + m[4] * sphere[1] + m[8] * sphere[2] + m[12];
  const y = m[1] * sphere[0] + m[5] * sphere[1] + m[9] * sphere[2] + m[13];
  const z = m[2] * sphere[0] + m[6] * sphere[1] + m[10] * sphere[2] + m[14];
  if (radius - z < near || -z - radius > far) return undefined;
  for (let plane = 0; plane < 4; plane++) {
    const axis = plane >> 1;
    const side = plane & 1 ? -1 : 1;
    const across = side * p[axis * 5];
    const along = p[11] + side * p[8 + axis];
    const distance = across * (axis ? y : x) + along * z + p[15] + side * p[12 + axis];
    if (distance < -radius * Math.sqrt(across * across + along * along)) return undefined;
  }
  return [x, y, -z, radius];
}
