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

@inline function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline function lows(a: v128, b: v128): v128 { return v128.shuffle<f32>(a, b, 0, 4, 1, 5); }
@inline function highs(a: v128, b: v128): v128 { return v128.shuffle<f32>(a, b, 2, 6, 3, 7); }
@inline function firsts(a: v128, b: v128): v128 { return v128.shuffle<f64>(a, b, 0, 2); }
@inline function seconds(a: v128, b: v128): v128 { return v128.shuffle<f64>(a, b, 1, 3); }

// Stores lane i of the four vectors at `to` + i × `stride`.
@inline function storeLanes(to: usize, stride: usize, x: v128, y: v128, z: v128, w: v128): void {
  v128.store(to, firsts(lows(x, y), lows(z, w)));
  v128.store(to + stride, seconds(lows(x, y), lows(z, w)));
  v128.store(to + 2 * stride, firsts(highs(x, y), highs(z, w)));
  v128.store(to + 3 * stride, seconds(highs(x, y), highs(z, w)));
}

// Four rows with no parent, matrix or sphere of their own, one in each lane. It does the operations of `compose` in the same
// order, so a row gets the same bits either way. Its loads of three floats take a fourth along, which is not used.
@inline function composeFour(
  row: usize, state: v128, positions: usize, rotations: usize, scales: usize, links: usize,
  worlds: usize, spheres: usize, states: usize, partSpheres: usize,
): void {
  let at = rotations + 16 * row;
  let p = v128.load(at), q = v128.load(at, 16), r = v128.load(at, 32), s = v128.load(at, 48);
  const x = firsts(lows(p, q), lows(r, s)), y = seconds(lows(p, q), lows(r, s));
  const z = firsts(highs(p, q), highs(r, s)), w = seconds(highs(p, q), highs(r, s));
  at = scales + 12 * row;
  p = v128.load(at), q = v128.load(at, 12), r = v128.load(at, 24), s = v128.load(at, 32);
  s = v128.shuffle<f32>(s, s, 1, 2, 3, 3);
  const sx = firsts(lows(p, q), lows(r, s)), sy = seconds(lows(p, q), lows(r, s)), sz = firsts(highs(p, q), highs(r, s));
  at = positions + 12 * row;
  p = v128.load(at), q = v128.load(at, 12), r = v128.load(at, 24), s = v128.load(at, 32);
  s = v128.shuffle<f32>(s, s, 1, 2, 3, 3);
  const a3 = firsts(lows(p, q), lows(r, s)), b3 = seconds(lows(p, q), lows(r, s)), c3 = firsts(highs(p, q), highs(r, s));
  at = links + 12 * row;
  const part0 = load<u32>(at), part1 = load<u32>(at, 12), part2 = load<u32>(at, 24), part3 = load<u32>(at, 36);
  p = v128.load(partSpheres + 16 * part0), q = v128.load(partSpheres + 16 * part1);
  r = v128.load(partSpheres + 16 * part2), s = v128.load(partSpheres + 16 * part3);
  const cx = firsts(lows(p, q), lows(r, s)), cy = seconds(lows(p, q), lows(r, s)), cz = firsts(highs(p, q), highs(r, s));
  const radius = mul(seconds(highs(p, q), highs(r, s)), f32x4.pmax(f32x4.pmax(f32x4.abs(sx), f32x4.abs(sy)), f32x4.abs(sz)));

  const one = f32x4.splat(1);
  const two = f32x4.div(add(one, one), add(add(mul(x, x), mul(y, y)), add(mul(z, z), mul(w, w))));
  const x2 = mul(x, two), y2 = mul(y, two), z2 = mul(z, two);
  const world = worlds + 48 * row;
  p = mul(sub(sub(one, mul(y, y2)), mul(z, z2)), sx), q = mul(sub(mul(x, y2), mul(w, z2)), sy), r = mul(add(mul(x, z2), mul(w, y2)), sz);
  storeLanes(world, 48, p, q, r, a3);
  const worldX = add(add(mul(p, cx), mul(q, cy)), add(mul(r, cz), a3));
  p = mul(add(mul(x, y2), mul(w, z2)), sx), q = mul(sub(sub(one, mul(x, x2)), mul(z, z2)), sy), r = mul(sub(mul(y, z2), mul(w, x2)), sz);
  storeLanes(world + 16, 48, p, q, r, b3);
  const worldY = add(add(mul(p, cx), mul(q, cy)), add(mul(r, cz), b3));
  p = mul(sub(mul(x, z2), mul(w, y2)), sx), q = mul(add(mul(y, z2), mul(w, x2)), sy), r = mul(sub(sub(one, mul(x, x2)), mul(y, y2)), sz);
  storeLanes(world + 32, 48, p, q, r, c3);
  const worldZ = add(add(mul(p, cx), mul(q, cy)), add(mul(r, cz), c3));
  storeLanes(spheres + 16 * row, 16, worldX, worldY, worldZ, radius);

  const isFinite = f32x4.lt(add(f32x4.abs(add(add(worldX, worldY), worldZ)), radius), f32x4.splat(1e38));
  const hasNoPart = i32x4.eq(i32x4(part0, part1, part2, part3), i32x4.splat(0));
  const drawn = v128.and(v128.andnot(isFinite, hasNoPart), i32x4.shl(v128.and(state, i32x4.splat(VISIBLE)), 5));
  const mirrored = v128.and(f32x4.lt(mul(mul(sx, sy), sz), f32x4.splat(0)), i32x4.splat(MIRRORED));
  v128.store(states + 4 * row, v128.or(state, v128.or(drawn, mirrored)));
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
      if ((row & 3) == 0 && row + 4 <= end) {
        const marks = load<u32>(changed + row);
        if (marks == 0) {
          item += row + 16 <= end && !v128.any_true(v128.load(changed + row)) ? 15 : 3;
          continue;
        }
        const four = v128.load(flags + 4 * row);
        const isPlain =
          marks == 0x01010101 &&
          i32x4.bitmask(v128.load(parents + 4 * row)) == 15 &&
          !v128.any_true(v128.and(four, i32x4.splat(OWN_MATRIX | OWN_SPHERE)));
        if (isPlain) {
          composeFour(row, four, positions, rotations, scales, links, worlds, spheres, states, partSpheres);
          if (row >> BLOCK_SHIFT != lastBlock) store<u8>(staleBlocks + (lastBlock = row >> BLOCK_SHIFT), STALE_ALL);
          item += 3;
          continue;
        }
      }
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
    if (row >> BLOCK_SHIFT != lastBlock) store<u8>(staleBlocks + (lastBlock = row >> BLOCK_SHIFT), STALE_ALL);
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
