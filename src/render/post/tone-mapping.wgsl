#include "heddle/full-screen"
#include "heddle/color"
#include "heddle/tone-curves"

@srg(pass) var source: texture_2d<f32>;
@srg(pass, optional) var bloom: texture_2d<f32>;
@srg(pass) var linear: sampler;
@srg(pass) var exposure: f32;
@srg(pass) var bloomStrength: f32;
// The part of `bloom` that lies over `source`, as in the view's constants.
@srg(pass) var tile: vec4f;
// Premultiplied display light.
@srg(pass) var background: vec4f;

@option(neutral, aces, agx, none) const curve: u32 = curve_neutral;
@option const blooms: bool = true;
@option const encodes: bool = true;

// A glow much below this fades out, so that one highlight does not tint the whole background.
const FAINT_GLOW = 0.01;

fn toDisplay(light: vec3f) -> vec3f {
  if (curve == curve_neutral) {
    return neutralCurve(light);
  }
  if (curve == curve_aces) {
    return acesCurve(light);
  }
  if (curve == curve_agx) {
    return agxCurve(light);
  }
  return min(light, vec3f(1.0));
}

@fragment
fn toneMap(input: FullScreen) -> @location(0) vec4f {
  let scene = finiteLight(textureLoad(source, vec2i(input.position.xy), 0));
  var light = exposure * scene.rgb;
  if (blooms) {
    let glow = exposure * bloomStrength * textureSampleLevel(bloom, linear, tile.xy + input.uv * tile.zw, 0.0).rgb;
    light += glow * (peakOf(glow) / (peakOf(glow) + FAINT_GLOW));
  }

  // A curve applies to a surface's own colour, not to colour times coverage. Light beyond the coverage, such as a glow
  // or a reflection on glass, is taken to cover as much as it needs.
  let share = clamp(max(scene.a, peakOf(light)), 1e-8, 1.0);
  let behind = (1.0 - scene.a) * background;
  let color = saturate(share * toDisplay(light / share) + behind.rgb);
  // A premultiplied colour above its alpha is undefined on a canvas.
  let alpha = max(scene.a + behind.a, peakOf(color));
  if (encodes) {
    return vec4f(alpha * encodeSrgb(color / max(alpha, 1e-8)), alpha);
  }
  return vec4f(color, alpha);
}
