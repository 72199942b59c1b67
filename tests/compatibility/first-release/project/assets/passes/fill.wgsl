#include "heddle/full-screen"

@srg(pass) var source: texture_2d<f32>;
@srg(pass) var gain: f32;

@fragment fn fill(input: FullScreen) -> @location(0) vec4f {
  return vec4f(textureLoad(source, vec2i(0), 0).rgb * gain, 1.0);
}
