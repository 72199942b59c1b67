#include "heddle/stages"
#include "heddle/lighting"

// Lit, the base colour, or the shading normal in view space.
@option(0, 2) const show: u32 = 0;

@fragment
fn fragmentMain(varyings: Varyings, @builtin(front_facing) frontFacing: bool) -> @location(0) vec4f {
  let input = fragmentOf(varyings, frontFacing);
  var result = surface(input);
  if (alphaMasked && result.alpha < result.alphaCutoff) {
    discard;
  }
  if (show == 1u) {
    return vec4f(result.baseColor, 1.0);
  }
  if (show == 2u) {
    return vec4f(normalize((view.worldToView * vec4f(result.normal, 0.0)).xyz) * 0.5 + 0.5, 1.0);
  }
  result.alpha = select(1.0, saturate(result.alpha), alphaBlended);
  return shade(result, input);
}
