#include "heddle/full-screen"
#include "heddle/color"

@srg(pass) var source: texture_2d<f32>;
@srg(pass) var linear: sampler;
// Only light above this is kept. With 0, all of it is.
@srg(pass) var threshold: f32;

// One pixel of the sun must not flood the picture, or flicker as it moves between pixels.
const MOST_THRESHOLDS = 32.0;

fn tap(uv: vec2f) -> vec4f {
  let light = finiteLight(textureSampleLevel(source, linear, uv, 0.0));
  if (threshold == 0.0) {
    return light;
  }
  let peak = max(peakOf(light.rgb), threshold);
  let excess = min(peak - threshold, MOST_THRESHOLDS * threshold);
  // Starts with a slope of 0, so that the threshold draws no outline.
  return light * (excess / peak) * (excess / (excess + 0.5 * threshold));
}

// Five bilinear taps cover 4×4 texels, with most weight on the middle four.
@fragment
fn downsample(input: FullScreen) -> @location(0) vec4f {
  let texel = 1.0 / vec2f(textureDimensions(source));
  let mirrored = vec2f(texel.x, -texel.y);
  let corners = tap(input.uv - texel) + tap(input.uv + texel) + tap(input.uv - mirrored) + tap(input.uv + mirrored);
  return 0.5 * tap(input.uv) + 0.125 * corners;
}
