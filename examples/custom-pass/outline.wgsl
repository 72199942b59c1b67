#include "heddle/full-screen"

@srg(pass) var depth: texture_depth_multisampled_2d;
@srg(pass) var ink: vec3f;

fn depthAt(pixel: vec2i, sample: i32) -> f32 {
  return textureLoad(depth, clamp(pixel, vec2i(0), vec2i(textureDimensions(depth)) - 1), sample);
}

// Depth changes evenly across a flat surface, so where it does not, there is an edge.
@fragment
fn outline(input: FullScreen) -> @location(0) vec4f {
  let pixel = vec2i(input.position.xy);
  var coverage = 0.0;
  for (var sample = 0; sample < 4; sample++) {
    let middle = depthAt(pixel, sample);
    let across = depthAt(pixel - vec2i(1, 0), sample) + depthAt(pixel + vec2i(1, 0), sample);
    let down = depthAt(pixel - vec2i(0, 1), sample) + depthAt(pixel + vec2i(0, 1), sample);
    let bend = abs(across - 2.0 * middle) + abs(down - 2.0 * middle);
    coverage += select(0.0, 0.25, bend > 0.04 * middle);
  }
  return coverage * vec4f(ink, 1.0);
}
