// The lights of a view, and which of them reach a point.

#include "heddle/view"

// Written by light-rows.ts. Directional lights come first.
struct Light {
  position: vec3f,
  inverseRangeSquared: f32,
  color: vec3f,
  coneScale: f32,
  direction: vec3f,
  coneOffset: f32,
  firstShadow: u32,
  shadowCount: u32,
}

struct LightList {
  directionalCount: u32,
  lights: array<Light>,
}

// Written by light-clusters.ts. `words` holds where each cluster's list starts, where the last ends, then the lists.
struct LightClusters {
  depthStart: f32,
  depthUnit: f32,
  sliceScale: f32,
  words: array<u32>,
}

const CLUSTER_COUNTS = vec3f(16.0, 12.0, 24.0);

@srg(view) var<storage, read> lightList: LightList;
@srg(view, optional) var<storage, read> lightClusters: LightClusters;

// The first word of the list of the point and spot lights near `position`, and its length.
fn clusterAt(position: vec3f) -> vec2u {
  let clip = view.worldToClip * vec4f(position, 1.0);
  let depth = dot(position - view.position, view.forward) - lightClusters.depthStart;
  let slice = log2(1.0 + max(depth, 0.0) / lightClusters.depthUnit) * lightClusters.sliceScale;
  let tile = (clip.xy / clip.w * 0.5 + 0.5) * CLUSTER_COUNTS.xy;
  let cell = floor(clamp(vec3f(tile, slice), vec3f(0.0), CLUSTER_COUNTS - 1.0));
  let cluster = u32((cell.z * CLUSTER_COUNTS.y + cell.y) * CLUSTER_COUNTS.x + cell.x);
  let first = lightClusters.words[cluster];
  return vec2u(first, lightClusters.words[cluster + 1u] - first);
}

// The direction to a point or spot light, and the lux that each of its candela gives at `position`.
fn localIncidence(light: Light, position: vec3f) -> vec4f {
  let offset = light.position - position;
  let squared = max(dot(offset, offset), 1e-6);
  let toLight = offset * inverseSqrt(squared);
  let reach = squared * light.inverseRangeSquared;
  let cone = saturate(dot(light.direction, -toLight) * light.coneScale + light.coneOffset);
  return vec4f(toLight, saturate(1.0 - reach * reach) * cone * cone / squared);
}
