struct FullScreen {
  @builtin(position) position: vec4f,
  // From 0 at the top left to 1 at the bottom right.
  @location(0) uv: vec2f,
}

// One counter-clockwise triangle that covers the target, on the far plane.
@vertex
fn fullScreenVertex(@builtin(vertex_index) index: u32) -> FullScreen {
  let uv = 2.0 * vec2f(vec2u(index >> 1u, index & 1u));
  return FullScreen(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}
