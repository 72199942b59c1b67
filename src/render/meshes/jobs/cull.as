// AssemblyScript. The columns and flags are those of columns.ts, and an entry is as in packet-layout.ts.

const LEVEL = 8;
const MIRRORED = 16;
const DRAWN = 32;

// A sphere's distances from four planes, which are given as their x, y, z and w parts.
@inline function distances(x: v128, y: v128, z: v128, planeX: v128, planeY: v128, planeZ: v128, planeW: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, planeX), f32x4.mul(y, planeY)), f32x4.add(f32x4.mul(z, planeZ), planeW));
}

// Writes an entry for each row in the range that the view sees, and returns how many. There must be room for all.
// `shape` is laid out by cull-view.ts. Every row's entry is written and only some are kept, since a branch on what is in
// view would be guessed wrong about half the time.
export function cull(
  first: usize, end: usize, entries: usize, shape: usize, layers: i32,
  spheres: usize, states: usize, links: usize, worlds: usize, levelRanges: usize, packets: usize,
): i32 {
  const sideX = v128.load(shape), sideY = v128.load(shape, 16), sideZ = v128.load(shape, 32), sideW = v128.load(shape, 48);
  const endX = v128.load(shape, 64), endY = v128.load(shape, 80), endZ = v128.load(shape, 96), endW = v128.load(shape, 112);
  let at = entries;
  for (let row = first; row < end; row++) {
    const state = load<i32>(states + 4 * row);
    if ((state & DRAWN) == 0 || (state & layers) == 0) continue;
    if ((state & LEVEL) != 0) {
      const dx = load<f32>(worlds + 48 * row, 12) - load<f32>(shape, 128);
      const dy = load<f32>(worlds + 48 * row, 28) - load<f32>(shape, 132);
      const dz = load<f32>(worlds + 48 * row, 44) - load<f32>(shape, 136);
      const distance = sqrt<f32>(dx * dx + dy * dy + dz * dz);
      if (distance < load<f32>(levelRanges + 8 * row) || distance >= load<f32>(levelRanges + 8 * row, 4)) continue;
    }
    const sphere = spheres + 16 * row;
    const x = v128.load32_splat(sphere), y = v128.load32_splat(sphere, 4), z = v128.load32_splat(sphere, 8);
    const sides = distances(x, y, z, sideX, sideY, sideZ, sideW);
    // Near, far, and in the last lane the depth, which is no test.
    const ends = distances(x, y, z, endX, endY, endZ, endW);
    const nearest = f32x4.pmin(sides, v128.shuffle<f32>(ends, ends, 0, 1, 0, 1));
    const outside = i32x4.bitmask(f32x4.add(nearest, v128.load32_splat(sphere, 12)));
    const packet = load<i32>(packets + 4 * load<u32>(links + 12 * row));
    store<i32>(at, (packet << 1) | <i32>((state & MIRRORED) != 0));
    store<u32>(at, row, 4);
    v128.store32_lane(at, ends, 3, 8);
    // A part with no packet has −1.
    at += 12 & ((((outside | (packet >>> 31)) - 1) >> 31));
  }
  return <i32>((at - entries) / 12);
}
