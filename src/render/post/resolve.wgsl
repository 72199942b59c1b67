#include "heddle/full-screen"
#include "heddle/color"

@srg(pass, unfilterable) var source: texture_multisampled_2d<f32>;
// The light that exposure brings to 1.
@srg(pass) var white: f32;

// One sample far above white would outweigh the other three, and the edge would come out of tone mapping as jagged as
// with one sample. So no sample counts for more than white, or for much more than the dimmest of its pixel. Inside a
// bright surface all four are alike, and keep their light for bloom.
@fragment
fn resolveSamples(input: FullScreen) -> @location(0) vec4f {
  let pixel = vec2i(input.position.xy);
  let a = finiteLight(textureLoad(source, pixel, 0));
  let b = finiteLight(textureLoad(source, pixel, 1));
  let c = finiteLight(textureLoad(source, pixel, 2));
  let d = finiteLight(textureLoad(source, pixel, 3));
  let dimmest = min(min(peakOf(a.rgb), peakOf(b.rgb)), min(peakOf(c.rgb), peakOf(d.rgb)));
  let limit = vec4f(vec3f(max(white, 1.25 * dimmest)), 1.0);
  return 0.25 * (min(a, limit) + min(b, limit) + min(c, limit) + min(d, limit));
}
