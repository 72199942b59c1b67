#include "heddle/full-screen"

@srg(pass) var source: texture_2d<f32>;
@srg(pass) var linear: sampler;

// Alpha is the share that the wider blur takes from the level that it is blended into, so no light is gained or lost.
const SCATTER = 0.65;

fn tap(uv: vec2f) -> vec3f {
  return textureSampleLevel(source, linear, uv, 0.0).rgb;
}

// Four bilinear taps, half a texel out, make a 3×3 tent.
@fragment
fn upsample(input: FullScreen) -> @location(0) vec4f {
  let offset = 0.5 / vec2f(textureDimensions(source));
  let mirrored = vec2f(offset.x, -offset.y);
  let sum = tap(input.uv - offset) + tap(input.uv + offset) + tap(input.uv - mirrored) + tap(input.uv + mirrored);
  return SCATTER * vec4f(0.25 * sum, 1.0);
}
