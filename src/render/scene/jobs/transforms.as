// AssemblyScript. The columns, flags and block size are those of columns.ts; every array is given by its address.

const VISIBLE = 1;
const OWN_MATRIX = 2;
const OWN_SPHERE = 4;
const MIRRORED = 16;
const DRAWN = 32;
const BLOCK_SHIFT = 6;
const STALE_ALL: u8 = 3;
const STALE_BOUNDS: u8 = 2;

// One row of the parent's matrix times the matrix with the rows a, b and c.
@inline function combine(parent: usize, a: v128, b: v128, c: v128): v128 {
  const moved = f32x4.replace_lane(f32x4.splat(0), 3, load<f32>(parent, 12));
  const xy = f32x4.add(f32x4.mul(v128.load32_splat(parent), a), f32x4.mul(v128.load32_splat(parent, 4), b));
  return f32x4.add(xy, f32x4.add(f32x4.mul(v128.load32_splat(parent, 8), c), moved));
}

@inline function yzx(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 2, 0, 3);
}

@inline function sum3(v: v128): f32 {
  return f32x4.extract_lane(v, 0) + f32x4.extract_lane(v, 1) + f32x4.extract_lane(v, 2);
}

@inline function max3(v: v128): f32 {
  const rolled = yzx(v);
  return f32x4.extract_lane(f32x4.pmax(f32x4.pmax(v, rolled), yzx(rolled)), 0);
}

// For each row in the range that changed, or whose parent did: its world matrix, bounding sphere and state.
// With `rows` the range is of that list of children. With 0 it is of all rows, and takes those with no parent.
export function compose(
  first: usize, end: usize, rows: usize,
  positions: usize, rotations: usize, scales: usize, changed: usize, parents: usize, flags: usize, links: usize,
  worlds: usize, spheres: usize, states: usize, localMatrices: usize, localSpheres: usize,
  partSpheres: usize, staleBlocks: usize,
): void {
  let lastBlock: usize = -1;
  for (let item = first; item < end; item++) {
    let row = item;
    let parent: usize = 0;
    if (rows == 0) {
      if (load<u8>(changed + row) == 0 || load<i32>(parents + 4 * row) >= 0) continue;
    } else {
      row = load<u32>(rows + 4 * item);
      parent = load<u32>(parents + 4 * row);
      if ((load<u8>(changed + row) | load<u8>(changed + parent)) == 0) continue;
      store<u8>(changed + row, 1);
    }
    let state = load<i32>(flags + 4 * row);
    const world = worlds + 48 * row;
    // The most that the matrix lengthens any vector.
    let stretch: f32 = 0;
    let determinant: f32 = 0;

    if ((state & OWN_MATRIX) == 0) {
      const x = load<f32>(rotations + 16 * row);
      const y = load<f32>(rotations + 16 * row, 4);
      const z = load<f32>(rotations + 16 * row, 8);
      const w = load<f32>(rotations + 16 * row, 12);
      const sx = load<f32>(scales + 12 * row);
      const sy = load<f32>(scales + 12 * row, 4);
      const sz = load<f32>(scales + 12 * row, 8);
      const two = <f32>2 / (x * x + y * y + (z * z + w * w));
      const x2 = x * two, y2 = y * two, z2 = z * two;
      store<f32>(world, (1 - y * y2 - z * z2) * sx);
      store<f32>(world, (x * y2 - w * z2) * sy, 4);
      store<f32>(world, (x * z2 + w * y2) * sz, 8);
      store<f32>(world, load<f32>(positions + 12 * row), 12);
      store<f32>(world, (x * y2 + w * z2) * sx, 16);
      store<f32>(world, (1 - x * x2 - z * z2) * sy, 20);
      store<f32>(world, (y * z2 - w * x2) * sz, 24);
      store<f32>(world, load<f32>(positions + 12 * row, 4), 28);
      store<f32>(world, (x * z2 - w * y2) * sx, 32);
      store<f32>(world, (y * z2 + w * x2) * sy, 36);
      store<f32>(world, (1 - x * x2 - y * y2) * sz, 40);
      store<f32>(world, load<f32>(positions + 12 * row, 8), 44);
      stretch = max3(f32x4.abs(f32x4.replace_lane(v128.load64_zero(scales + 12 * row), 2, sz)));
      determinant = sx * sy * sz;
    } else {
      v128.store(world, v128.load(localMatrices + 48 * row));
      v128.store(world, v128.load(localMatrices + 48 * row, 16), 16);
      v128.store(world, v128.load(localMatrices + 48 * row, 32), 32);
    }

    if (rows != 0 || (state & OWN_MATRIX) != 0) {
      let a = v128.load(world), b = v128.load(world, 16), c = v128.load(world, 32);
      if (rows != 0) {
        const above = worlds + 48 * parent;
        v128.store(world, combine(above, a, b, c));
        v128.store(world, combine(above + 16, a, b, c), 16);
        c = combine(above + 32, a, b, c);
        v128.store(world, c, 32);
        a = v128.load(world);
        b = v128.load(world, 16);
        state &= load<i32>(states + 4 * parent) | ~VISIBLE;
      }
      // Under shear the longest column is no bound. Gershgorin's theorem on the products of the columns gives one.
      const squares = f32x4.add(f32x4.add(f32x4.mul(a, a), f32x4.mul(b, b)), f32x4.mul(c, c));
      const mixed = f32x4.abs(f32x4.add(f32x4.add(f32x4.mul(a, yzx(a)), f32x4.mul(b, yzx(b))), f32x4.mul(c, yzx(c))));
      stretch = sqrt<f32>(max3(f32x4.add(squares, f32x4.add(mixed, yzx(yzx(mixed))))));
      determinant = sum3(f32x4.mul(a, yzx(f32x4.sub(f32x4.mul(b, yzx(c)), f32x4.mul(yzx(b), c)))));
    }

    const part = load<u32>(links + 12 * row);
    if (part != 0 && (state & VISIBLE) != 0) {
      const local = (state & OWN_SPHERE) == 0 ? partSpheres + 16 * part : localSpheres + 16 * row;
      const x = load<f32>(local), y = load<f32>(local, 4), z = load<f32>(local, 8);
      const worldX = load<f32>(world) * x + load<f32>(world, 4) * y + (load<f32>(world, 8) * z + load<f32>(world, 12));
      const worldY = load<f32>(world, 16) * x + load<f32>(world, 20) * y + (load<f32>(world, 24) * z + load<f32>(world, 28));
      const worldZ = load<f32>(world, 32) * x + load<f32>(world, 36) * y + (load<f32>(world, 40) * z + load<f32>(world, 44));
      const radius = load<f32>(local, 12) * stretch;
      store<f32>(spheres + 16 * row, worldX);
      store<f32>(spheres + 16 * row, worldY, 4);
      store<f32>(spheres + 16 * row, worldZ, 8);
      store<f32>(spheres + 16 * row, radius, 12);
      // False for NaN too.
      if (abs<f32>(worldX + worldY + worldZ) + radius < 1e38) state |= DRAWN;
    }
    store<i32>(states + 4 * row, state | (<i32>(determinant < 0) * MIRRORED));
    if (row >> BLOCK_SHIFT != lastBlock) {
      lastBlock = row >> BLOCK_SHIFT;
      store<u8>(staleBlocks + lastBlock, STALE_ALL);
    }
  }
}

// For each block in the range that has changed: the least and then the greatest x, y and z of its drawn rows, four floats each.
export function box(first: usize, end: usize, spheres: usize, states: usize, staleBlocks: usize, blockBounds: usize): void {
  for (let block = first; block < end; block++) {
    const stale = load<u8>(staleBlocks + block);
    if ((stale & STALE_BOUNDS) == 0) continue;
    store<u8>(staleBlocks + block, stale & ~STALE_BOUNDS);
    let least = f32x4.splat(Infinity);
    let greatest = f32x4.splat(-Infinity);
    for (let row = block << BLOCK_SHIFT; row < (block + 1) << BLOCK_SHIFT; row++) {
      if ((load<i32>(states + 4 * row) & DRAWN) == 0) continue;
      const centre = v128.load(spheres + 16 * row);
      const radius = v128.load32_splat(spheres + 16 * row, 12);
      least = f32x4.pmin(least, f32x4.sub(centre, radius));
      greatest = f32x4.pmax(greatest, f32x4.add(centre, radius));
    }
    v128.store(blockBounds + 32 * block, least);
    v128.store(blockBounds + 32 * block, greatest, 16);
  }
}
