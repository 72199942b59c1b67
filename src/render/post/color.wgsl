fn peakOf(color: vec3f) -> f32 {
  return max(color.r, max(color.g, color.b));
}

// Light that overflowed a half float is infinite, and would turn every sum it enters into NaN.
fn finiteLight(light: vec4f) -> vec4f {
  return min(max(light, vec4f(0.0)), vec4f(65504.0, 65504.0, 65504.0, 1.0));
}

fn encodeSrgb(linear: vec3f) -> vec3f {
  let curved = 1.055 * pow(max(linear, vec3f(0.0031308)), vec3f(1.0 / 2.4)) - 0.055;
  return select(curved, 12.92 * linear, linear <= vec3f(0.0031308));
}
