struct Constants { tick: u32, side: u32 }
@group(1) @binding(0) var<uniform> constants: Constants;

struct Point { @builtin(position) position: vec4f, @location(0) @interpolate(flat) word: u32 }

@vertex fn place(@builtin(instance_index) word: u32) -> Point {
  let pixel = word & 63u;
  let at = (vec2f(vec2u(pixel % constants.side, pixel / constants.side)) + 0.5) / f32(constants.side);
  return Point(vec4f(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, f32((word >> 6u) & 3u) / 4.0, 1.0), word);
}

@fragment fn paint(point: Point) -> @location(0) u32 {
  return scramble(point.word + constants.tick, input(point.word & 63u));
}
