// Filtered shadows. Depth is reversed: greater is nearer the light.

#include "heddle/lights"

// Written by shadow-plan.ts.
struct ShadowView {
  // To (u, v, depth) after the division by w.
  worldToMap: mat4x4f,
  // The width of a texel in the world where w is 1.
  texelWidth: f32,
  layer: u32,
  size: f32,
}

@srg(view, optional) var<storage, read> shadowViews: array<ShadowView>;
@srg(scene) var shadowSampler: sampler_comparison;
@srg(pass, optional) var sunShadowMap: texture_depth_2d_array;
@srg(pass, optional) var localShadowMap: texture_depth_2d_array;

// Where a point lies in a map, and how its surface's depth changes with u and v.
struct ShadowPoint {
  place: vec3f,
  slope: vec2f,
}

fn shadowPoint(shadow: ShadowView, position: vec3f, normal: vec3f, toLight: vec3f) -> ShadowPoint {
  let texel = shadow.texelWidth * (shadow.worldToMap * vec4f(position, 1.0)).w;
  let facing = dot(normal, toLight);
  // The slope accounts for a flat surface. This lift covers curved ones and the texel that the hardware filters over.
  let lift = normal * (0.4 + 1.3 * sqrt(saturate(1.0 - facing * facing))) + toLight * 0.5;
  let center = shadow.worldToMap * vec4f(position + lift * texel, 1.0);
  let place = center.xyz / center.w;

  let across = normalize(cross(normal, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(normal.x) > 0.7)));
  let a = shadow.worldToMap * vec4f(across, 0.0);
  let b = shadow.worldToMap * vec4f(cross(normal, across), 0.0);
  let plane = cross(a.xyz - place * a.w, b.xyz - place * b.w);
  // Seen edge-on the slope is unbounded, and would let light through whatever stands in front.
  let slope = select(vec2f(0.0), -plane.xy / plane.z, plane.z != 0.0) * saturate(facing * 8.0);
  return ShadowPoint(place, slope);
}

// A tent six texels wide. Each bilinear tap is placed to weigh two texels each way, so nine taps serve.
fn filterShadow(map: texture_depth_2d_array, shadow: ShadowView, point: ShadowPoint) -> f32 {
  let texels = point.place.xy * shadow.size - 0.5;
  let part = fract(texels);
  var lit = 0.0;
  for (var tap = 0u; tap < 9u; tap++) {
    let first = vec2f(vec2u(tap % 3u, tap / 3u)) * 2.0 - 2.0 - part;
    let second = 3.0 - abs(first + 1.0);
    let weights = 3.0 - abs(first) + second;
    let offset = (first + second / weights) / shadow.size;
    // Beyond the map's far plane a point still lies behind every caster, and in front of the cleared depth.
    let depth = max(point.place.z + max(dot(point.slope, offset), 0.0), 0.0);
    lit += weights.x * weights.y * textureSampleCompareLevel(map, shadowSampler, point.place.xy + offset, shadow.layer, depth);
  }
  return lit / 81.0;
}

// The finest cascade that holds the point shades it, and hands over to the next towards its border.
fn sunVisibility(light: Light, position: vec3f, normal: vec3f) -> f32 {
  var lit = 0.0;
  var unclaimed = 1.0;
  for (var cascade = 0u; cascade < light.shadowCount && unclaimed > 0.0; cascade++) {
    let shadow = shadowViews[light.firstShadow + cascade];
    let fromCenter = abs((shadow.worldToMap * vec4f(position, 1.0)).xy - 0.5);
    let share = unclaimed * saturate((0.5 - 5.0 / shadow.size - max(fromCenter.x, fromCenter.y)) * 25.0);
    if (share > 0.0) {
      lit += share * filterShadow(sunShadowMap, shadow, shadowPoint(shadow, position, normal, -light.direction));
      unclaimed -= share;
    }
  }
  return lit + unclaimed;
}

// A light with six views has one for each of +X, -X, +Y, -Y, +Z and -Z.
fn localVisibility(light: Light, position: vec3f, normal: vec3f, toLight: vec3f) -> f32 {
  var face = 0u;
  if (light.shadowCount == 6u) {
    let size = abs(toLight);
    let axis = select(select(2u, 1u, size.y >= size.z), 0u, size.x >= max(size.y, size.z));
    face = axis * 2u + u32(toLight[axis] > 0.0);
  }
  let shadow = shadowViews[light.firstShadow + face];
  return filterShadow(localShadowMap, shadow, shadowPoint(shadow, position, normal, toLight));
}
