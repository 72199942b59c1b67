#include "heddle/full-screen"
#include "heddle/color"

@srg(pass) var source: texture_2d<f32>;
// Premultiplied, and before exposure.
@srg(pass) var background: vec4f;

@fragment
fn overBackground(input: FullScreen) -> @location(0) vec4f {
  let light = finiteLight(textureLoad(source, vec2i(input.position.xy), 0));
  return light + (1.0 - light.a) * background;
}
