// Draws one mip level from the level above it. Loads need no filterable format, and decode sRGB.

@group(0) @binding(0) var finer: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// A box filter. Along an odd axis a texel covers parts of three finer ones, weighted by how much of each.
@fragment
fn average(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let size = textureDimensions(finer);
  let ratio = vec2f(size) / vec2f(max(size / 2u, vec2u(1u)));
  let low = floor(position.xy) * ratio;
  let high = low + ratio;
  let first = vec2u(position.xy) * 2u;
  let end = min(first + 2u + (size & vec2u(1u)), size);
  var sum = vec4f(0.0);
  for (var y = first.y; y < end.y; y++) {
    for (var x = first.x; x < end.x; x++) {
      let corner = vec2f(vec2u(x, y));
      let share = (min(high, corner + 1.0) - max(low, corner)) / ratio;
      sum += textureLoad(finer, vec2u(x, y), 0) * share.x * share.y;
    }
  }
  return sum;
}
