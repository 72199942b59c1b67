// Shadows of surfaces that let light through. Partial cover is a pattern of holes, which the shadow filter evens out.

#include "heddle/stages"

// A 4×4 ordered dither, in (0, 1).
fn coverThreshold(pixel: vec2u) -> f32 {
  let mixed = pixel.x ^ pixel.y;
  let rank = ((mixed & 1u) << 3u) | ((pixel.y & 1u) << 2u) | (mixed & 2u) | ((pixel.y & 2u) >> 1u);
  return (f32(rank) + 0.5) / 16.0;
}

@fragment
fn fragmentMain(varyings: Varyings, @builtin(front_facing) frontFacing: bool) {
  let input = fragmentOf(varyings, frontFacing);
  let result = surface(input);
  // Clear glass keeps a quarter of its shadow, standing in for the light that it bends away.
  let passed = 0.75 * result.transmission * (1.0 - result.metallic) * dot(result.baseColor, vec3f(1.0 / 3.0));
  let cover = select(1.0, result.alpha, alphaBlended) * (1.0 - passed);
  if ((alphaMasked && result.alpha < result.alphaCutoff) || cover < coverThreshold(vec2u(input.pixel))) {
    discard;
  }
}
