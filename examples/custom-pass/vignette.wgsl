#include "heddle/full-screen"

@srg(pass) var source: texture_2d<f32>;
@srg(pass) var strength: f32;

@fragment
fn vignette(input: FullScreen) -> @location(0) vec4f {
  let light = textureLoad(source, vec2i(input.position.xy), 0);
  let shade = strength * smoothstep(0.3, 0.7, distance(input.uv, vec2f(0.5)));
  // Black over the picture, so that it also darkens the background, which goes behind at the very end.
  return mix(light, vec4f(0.0, 0.0, 0.0, 1.0), shade);
}
